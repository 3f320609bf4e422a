"""The violations of B as an automaton, which is worked out only as far as it is asked about.

A move *owes* some things, and a loop is a violation if nothing is owed by all of its moves. The atoms count from 0. A
*cube* has a bit for each of its literals, and a literal is twice an atom, plus its value.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator
from typing import Any, NamedTuple, Protocol, TypeAlias
from weakref import WeakKeyDictionary

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.buchi import state_based_buchi
from imc2_plugin.automata.complement import Complement
from imc2_plugin.automata.labels import Label, holds, minterm
from imc2_plugin.automata.safra import NO_EVENT, Tree, first_tree, next_tree
from imc2_plugin.logic.acceptance import Acceptance
from imc2_plugin.logic.memory import with_memory
from imc2_plugin.logic.normal_form import NormalForm, formula_of_literal, literal_of_formula
from imc2_plugin.logic.specification import Specification
from imc2_plugin.logic.tableau import Tableau
from imc2_plugin.support.bitsets import bits, members
from imc2_plugin.support.clock import checkpoint, watched

Cube: TypeAlias = int
Debts: TypeAlias = frozenset[int]

_EDGE_BYTES, _MEMBER_BYTES = 600, 60
_NOTHING, _WAITING = frozenset[int](), frozenset([0])  # what a move can owe if there is only one thing to wait for

_negations: WeakKeyDictionary[Specification, tuple[NormalForm, int, Acceptance]] = WeakKeyDictionary()


class Monitor(Protocol):
    edge_bytes: int  # at most, with its target

    @property
    def start(self) -> Hashable: ...

    def moves(self, state: Any, true: Collection[int]) -> list[tuple[Any, Debts]]:
        """On the letter in which just these atoms hold."""

    def edges(self, state: Any) -> Iterator[tuple[Cube, Any, Debts]]:
        """The moves on all letters, and perhaps more."""


def monitor_of(b: Automaton) -> Monitor:
    if isinstance(b, Complement):
        return ClaimMonitor(b)
    return FormulaMonitor(b) if isinstance(b, Specification) else AutomatonMonitor(b)


def negation_of(b: Specification) -> tuple[NormalForm, int, Acceptance]:
    """It is worked out once, though several searches of one check ask for it."""
    if b not in _negations:
        table = NormalForm(b.propositions, singles_out_fairness=False)
        root = with_memory(table, table.add(b.formula) ^ 1)
        _negations[b] = table, root, Acceptance(table, root)
    return _negations[b]


class FormulaMonitor:
    """The tableau of the negated formula. A move owes the untils that it puts off."""

    def __init__(self, b: Specification) -> None:
        self._atoms, self._tableau = len(b.propositions), Tableau(*negation_of(b))
        self._untils = frozenset(range(len(self._tableau.acceptance.untils)))
        self.start, self.edge_bytes = self._tableau.start, _EDGE_BYTES + _MEMBER_BYTES * len(self._untils)

    def moves(self, state: int, true: Collection[int]) -> list[tuple[int, Debts]]:
        tableau, letter = self._tableau, bits(map(formula_of_literal, minterm(true, self._atoms)))
        if state & tableau.literals & ~letter:
            return []
        return [(tableau.target(term), self._untils - tableau.marks(term)) for term in tableau.terms(state, letter, 0)]

    def edges(self, state: int) -> Iterator[tuple[Cube, int, Debts]]:
        tableau = self._tableau
        for term in watched(tableau.terms(state, 0, tableau.literals)):
            cube = bits(map(literal_of_formula, members(term & tableau.literals)))
            yield cube, tableau.target(term), self._untils - tableau.marks(term)


class ClaimMonitor:
    """The violations are given. A move owes something unless its edge accepts."""

    edge_bytes = _EDGE_BYTES

    def __init__(self, b: Complement) -> None:
        self._claim = b.violations
        (self.start,) = self._claim.initial

    def moves(self, state: int, true: Collection[int]) -> list[tuple[int, Debts]]:
        literals = set(minterm(true, len(self._claim.propositions)))
        return [(target, owed) for label, target, owed in self._leaving(state) if holds(label, literals)]

    def edges(self, state: int) -> Iterator[tuple[Cube, int, Debts]]:
        return ((0, target, owed) for _, target, owed in self._leaving(state))

    def _leaving(self, state: int) -> Iterator[tuple[Label, int, Debts]]:
        for label, target, marks in watched(self._claim.edges.leaving(state)):
            yield self._claim.labels[label], target, _NOTHING if self._claim.mark_sets[marks] else _WAITING


class Guess(NamedTuple):
    states: frozenset[int]  # those that B itself can be in
    tree: Tree
    priority: int | None  # the lowest that is still to occur, once the run has settled on one


class AutomatonMonitor:
    """B rejects if the lowest priority that its Safra trees give infinitely often is odd. A run guesses which."""

    def __init__(self, b: Automaton) -> None:
        self._b, self._buchi = b, state_based_buchi(b)
        self._atoms = len(b.letters or b.propositions)
        self.start = Guess(frozenset(b.initial), first_tree(self._buchi.initial), None)
        self.edge_bytes = _EDGE_BYTES + _MEMBER_BYTES * (b.num_states + self._buchi.num_states)

    def moves(self, state: Guess, true: Collection[int]) -> list[tuple[Guess, Debts]]:
        literals = set(true if self._b.letters is not None else minterm(true, self._atoms))

        def follow(automaton: Automaton, source: int) -> list[tuple[int, bool]]:
            return [
                (target, 0 in automaton.mark_sets[marks])
                for label, target, marks in watched(automaton.edges.leaving(source))
                if (label in literals if automaton.letters is not None else holds(automaton.labels[label], literals))
            ]

        states = frozenset([target for source in watched(state.states) for target, _ in follow(self._b, source)])
        tree, priority = next_tree(state.tree, lambda source: follow(self._buchi, source))
        if not tree:  # B has no run left, so no priority can come any more
            return [(Guess(states, tree, NO_EVENT), _NOTHING)]
        return [(Guess(states, tree, guess), owed) for guess, owed in _guesses(state.priority, priority)]

    def edges(self, state: Guess) -> Iterator[tuple[Cube, Guess, Debts]]:
        for true in self._letters():
            checkpoint()
            cube = bits(minterm(true, self._atoms))
            yield from ((cube, target, owed) for target, owed in self.moves(state, true))

    def _letters(self) -> Iterator[set[int]]:
        """Each as the atoms that hold in it."""
        if self._b.letters is None:
            yield from (set(members(valuation)) for valuation in range(1 << self._atoms))
        else:
            yield set()  # a letter that B lacks
            yield from ({atom} for atom in range(self._atoms))


def _guesses(settled: int | None, priority: int) -> list[tuple[int | None, Debts]]:
    """What a run may guess after a step with this priority, and what that move then owes."""
    if settled is None:
        is_rejecting = priority % 2 == 1
        return [(priority, _NOTHING), (None, _WAITING)] if is_rejecting else [(None, _WAITING)]
    if priority < settled:  # the guess was wrong
        return []
    return [(settled, _NOTHING if priority == settled else _WAITING)]
