"""The violations of B, as an automaton that is worked out only for the states and letters that a search meets."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Sequence
from typing import Generic, NamedTuple, TypeVar

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.buchi import state_based_buchi
from imc2_plugin.automata.labels import holds, minterm
from imc2_plugin.kernel.core import Meter
from imc2_plugin.kernel.formulas import Subformulas, Tableau
from imc2_plugin.logic.acceptance import Acceptance
from imc2_plugin.logic.normal_form import NormalForm
from imc2_plugin.logic.syntax import Ltl
from imc2_plugin.search.systems.safra import NO_EVENT, Tree, first_tree, next_tree
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import Allowance

Key = TypeVar("Key", bound=Hashable)

_ENTRY_BYTES, _MEMBER_BYTES = 400, 60


class Moves(NamedTuple):
    moves: list[tuple[int, int]]  # a state, and what the move owes; the most promising first
    is_certain: bool  # whether every way to go on is a violation


class _Numbering(Generic[Key]):
    def __init__(self, first: Key) -> None:
        self.keys, self._numbers = [first], {first: 0}

    def __call__(self, key: Key) -> int:
        if (number := self._numbers.setdefault(key, len(self.keys))) == len(self.keys):
            self.keys.append(key)
        return number


class Violations:
    """What the kernel's `Monitor` asks. This one finds none, which lets a search see all of a system."""

    def __init__(self) -> None:
        self._debts = _Numbering(frozenset[int]())
        self._room = Allowance("following the property")

    def moves(self, state: int, true: Collection[int]) -> Moves:
        return Moves([(0, self._debts(frozenset([0])))], False)

    def meet(self, one: int, other: int) -> int:
        self._room.take(_ENTRY_BYTES + _MEMBER_BYTES * len(self._debts.keys[one]))
        return self._debts(self._debts.keys[one] & self._debts.keys[other])

    def wishes(self, state: int) -> list[int]:
        """Literals that could bring a violation nearer: twice an atom, plus its value."""
        return []


class FormulaViolations(Violations):
    """The tableau of the negated formula. A move owes the untils that it puts off."""

    def __init__(self, formula: Ltl, atoms: Sequence[str]) -> None:
        super().__init__()
        self._atoms = len(atoms)
        table = self._table = NormalForm(atoms, singles_out_fairness=False)
        root = table.add(formula) ^ 1
        sets = Acceptance(table, root)
        subformulas = Subformulas(table.kinds, table.sorts, table.arguments, sets.wide, range(len(atoms)))
        self._tableau = Tableau(subformulas, sets.untils, (), (), (), Meter(checkpoint))
        self._tableau.state_of(root)

    def moves(self, state: int, true: Collection[int]) -> Moves:
        checkpoint()
        literals = [(literal + 2) ^ 1 for literal in minterm(set(true), self._atoms)]
        moves = sorted(self._tableau.moves_on(state, literals), key=lambda move: (len(move[2]), move[1]))
        self._room.take(_ENTRY_BYTES + _MEMBER_BYTES * (len(true) + len(moves)))
        is_certain = any(formulas == 0 for _, formulas, _ in moves)
        return Moves([(target, self._debts(frozenset(owed))) for target, _, owed in moves], is_certain)

    def wishes(self, state: int) -> list[int]:
        pending = self._tableau.formulas_of(state)
        seen = set(pending)
        for formula in pending:
            checkpoint()
            new = [operand for operand in self._table.operands(formula) if operand not in seen]
            seen.update(new)
            pending += new
        self._room.take(_ENTRY_BYTES + _MEMBER_BYTES * self._atoms)
        return sorted((formula - 2) ^ 1 for formula in seen if 2 <= formula < 2 + 2 * self._atoms)


class _Guess(NamedTuple):
    states: frozenset[int]  # those that B itself can be in
    tree: Tree
    priority: int | None  # the lowest that is still to occur, once the search has settled on one


class AutomatonViolations(Violations):
    """B rejects if the lowest priority that its Safra trees give infinitely often is odd. A run guesses which."""

    def __init__(self, b: Automaton) -> None:
        super().__init__()
        self._b, self._buchi = b, state_based_buchi(b)
        self._guesses = _Numbering(_Guess(frozenset(b.initial), first_tree(self._buchi.initial), None))
        self._waiting = self._debts(frozenset([0]))

    def moves(self, state: int, true: Collection[int]) -> Moves:
        states, tree, settled = self._guesses.keys[state]
        literals = set(true if self._b.letters is not None else minterm(set(true), len(self._b.propositions)))

        def follow(automaton: Automaton, source: int) -> list[tuple[int, bool]]:
            return [
                (target, 0 in automaton.mark_sets[marks])
                for label, target, marks in watched(automaton.edges.leaving(source))
                if (label in literals if automaton.letters is not None else holds(automaton.labels[label], literals))
            ]

        states = frozenset([target for source in watched(states) for target, _ in follow(self._b, source)])
        tree, priority = next_tree(tree, lambda source: follow(self._buchi, source))
        self._room.take(_ENTRY_BYTES + _MEMBER_BYTES * (len(states) + len(true) + sum(len(x) for _, x in tree)))
        if not tree:  # nothing can happen any more
            options: list[tuple[int | None, int]] = [(NO_EVENT, 0)]
        elif settled is None:
            options = [*[(priority, 0)] * (priority % 2), (None, self._waiting)]
        else:
            options = [(settled, 0 if priority == settled else self._waiting)] * (priority >= settled)
        return Moves([(self._guesses(_Guess(states, tree, guess)), owed) for guess, owed in options], not states)

    def wishes(self, state: int) -> list[int]:
        return list(range(2 * len(self._b.letters or self._b.propositions)))
