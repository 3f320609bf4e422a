"""The violations of B, as an automaton that is worked out only for the states and letters that a search meets."""

from __future__ import annotations

from collections.abc import Collection, Hashable
from typing import Generic, NamedTuple, TypeVar

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.complement import Complement
from imc2_plugin.automata.labels import minterm
from imc2_plugin.checker.systems.monitors import AutomatonMonitor, ClaimMonitor, negation_of
from imc2_plugin.kernel.core import Meter
from imc2_plugin.kernel.formulas import Subformulas, Tableau
from imc2_plugin.logic.memory import memory_of
from imc2_plugin.logic.normal_form import FIRST_ATOM, formula_of_literal, literal_of_formula
from imc2_plugin.logic.specification import Specification
from imc2_plugin.support.bitsets import bits
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.memory import Allowance

Key = TypeVar("Key", bound=Hashable)

_ENTRY_BYTES, _MEMBER_BYTES = 400, 60


class MonitorMoves(NamedTuple):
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

    knows_next_letter = True

    def __init__(self) -> None:
        self._debts = _Numbering(frozenset[int]())
        self._room = Allowance("following the property")

    def moves(self, state: int, true: Collection[int]) -> MonitorMoves:
        return MonitorMoves([(0, self._debts(frozenset([0])))], False)

    def meet(self, one: int, other: int) -> int:
        self._room.take(_ENTRY_BYTES + _MEMBER_BYTES * len(self._debts.keys[one]))
        return self._debts(self._debts.keys[one] & self._debts.keys[other])

    def wishes(self, state: int) -> list[int]:
        """Literals that could bring a violation nearer: twice an atom, plus its value."""
        return []

    def key(self, state: int) -> Hashable:
        """The state as the checker's monitor has it."""
        return state


def violations_of(b: Automaton | None, knows_next_letter: bool) -> Violations:
    """If the letter depends on the step, it cannot make a violation certain before that step is taken."""
    if b is None:
        return Violations()
    violations: Violations
    if isinstance(b, Complement):
        violations = ClaimViolations(b)
    else:
        violations = FormulaViolations(b) if isinstance(b, Specification) else AutomatonViolations(b)
    violations.knows_next_letter = knows_next_letter
    return violations


class FormulaViolations(Violations):
    """The tableau of the negated formula. A move owes the untils that it puts off."""

    def __init__(self, b: Specification) -> None:
        super().__init__()
        table, root, sets = negation_of(b)
        self._atoms, self._table = len(b.propositions), table
        subformulas = Subformulas(table.kinds, table.sorts, table.arguments, sets.wide, range(self._atoms))
        self._tableau = Tableau(subformulas, sets.untils, (), (), (), Meter(checkpoint))
        self._tableau.state_of(root)
        self._memory = memory_of(table)

    def moves(self, state: int, true: Collection[int]) -> MonitorMoves:
        checkpoint()
        literals = list(map(formula_of_literal, minterm(set(true), self._atoms)))
        moves = sorted(self._tableau.moves_on(state, literals), key=lambda move: (len(move[2]), move[1]))
        self._room.take(_ENTRY_BYTES + _MEMBER_BYTES * (len(true) + len(moves)))
        if self.knows_next_letter:
            is_certain = any(not formulas or self._only_remembers(target) for target, formulas, _ in moves)
        else:
            is_certain = self._memory.issuperset(self._tableau.formulas_of(state))
        return MonitorMoves([(target, self._debts(frozenset(owed))) for target, _, owed in moves], is_certain)

    def _only_remembers(self, state: int) -> bool:
        return bool(self._memory) and self._memory.issuperset(self._tableau.formulas_of(state))

    def wishes(self, state: int) -> list[int]:
        pending = self._tableau.formulas_of(state)
        seen = set(pending)
        for formula in pending:
            checkpoint()
            new = [operand for operand in self._table.operands(formula) if operand not in seen]
            seen.update(new)
            pending += new
        self._room.take(_ENTRY_BYTES + _MEMBER_BYTES * self._atoms)
        literals = range(FIRST_ATOM, FIRST_ATOM + 2 * self._atoms)
        return sorted(literal_of_formula(formula) for formula in seen if formula in literals)

    def key(self, state: int) -> Hashable:
        return bits(self._tableau.formulas_of(state))


class AutomatonViolations(Violations):
    def __init__(self, b: Automaton) -> None:
        super().__init__()
        self._b, self._monitor = b, AutomatonMonitor(b)
        self._guesses = _Numbering(self._monitor.start)

    def moves(self, state: int, true: Collection[int]) -> MonitorMoves:
        moves = self._monitor.moves(self._guesses.keys[state], set(true))
        size = sum(len(guess.states) + sum(len(x) for _, x in guess.tree) for guess, _ in moves[:1])
        self._room.take(_ENTRY_BYTES + _MEMBER_BYTES * (len(true) + size))
        ahead = [guess for guess, _ in moves] if self.knows_next_letter else [self._guesses.keys[state]]
        is_certain = any(not guess.states for guess in ahead)
        return MonitorMoves([(self._guesses(guess), self._debts(owed)) for guess, owed in moves], is_certain)

    def key(self, state: int) -> Hashable:
        return self._guesses.keys[state]

    def wishes(self, state: int) -> list[int]:
        return list(range(2 * len(self._b.letters or self._b.propositions)))


class ClaimViolations(Violations):
    def __init__(self, b: Complement) -> None:
        super().__init__()
        self._claim, self._matched, self._monitor = b.violations, b.matched, ClaimMonitor(b)

    def moves(self, state: int, true: Collection[int]) -> MonitorMoves:
        """A move that stays where it is comes last."""
        moves = sorted(self._monitor.moves(state, set(true)), key=lambda move: (len(move[1]), move[0] == state))
        self._room.take(_ENTRY_BYTES + _MEMBER_BYTES * (len(true) + len(moves)))
        ahead = [target for target, _ in moves] if self.knows_next_letter else [state]
        return MonitorMoves(
            [(target, self._debts(owed)) for target, owed in moves], not self._matched.isdisjoint(ahead)
        )

    def wishes(self, state: int) -> list[int]:
        """The literals of the edges that lead elsewhere."""
        labels = [self._claim.labels[label] for label, target, _ in self._claim.edges.leaving(state) if target != state]
        return sorted({literal for label in labels if isinstance(label, tuple) for cube in label for literal in cube})
