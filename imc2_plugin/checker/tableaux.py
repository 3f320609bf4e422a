"""Checks a proof that L(A) ⊆ L(B) for a formula B. docs/certificates.md states the rules, and why they are sound."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache

from imc2_plugin.automata.acceptance import Colour, join, shifted
from imc2_plugin.automata.alphabets import alike
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.checker.certificate import Subformula, TableauProof
from imc2_plugin.checker.cycles import Arc, accepting_scc, avoiding, some_node_of
from imc2_plugin.checker.label_logic import LabelLogic
from imc2_plugin.checker.obligations import Obligations
from imc2_plugin.checker.proofs import InvalidProofError, StateNames
from imc2_plugin.logic.normal_form import AND, FALSE, NEXT, PAST, TRUE, UNTIL
from imc2_plugin.logic.plain_formulas import is_satisfiable
from imc2_plugin.logic.specification import Specification
from imc2_plugin.logic.tableau import Tableau
from imc2_plugin.logic.violation import Violation
from imc2_plugin.logic.windows import windows_of
from imc2_plugin.support.bitsets import bits, members
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import quoted
from imc2_plugin.support.memory import Allowance
from imc2_plugin.support.progress import announce

Guard = int  # some letters, given by a bit for each plain formula that they satisfy

KINDS = {"&": AND, "X": NEXT, "U": UNTIL, "YS": PAST}
_ARC_BYTES = 400


def check_tableau(proof: TableauProof, a: Automaton, b: Specification, drops_implied: bool) -> None:
    violation = Violation(alike(a, b)[0], b)
    windows = windows_of(violation.table) if drops_implied else []
    tableau = Tableau(violation.table, violation.root, violation.acceptance, windows)
    with LabelLogic(violation.model, b) as logic:
        _Check(proof, violation, tableau, Obligations(violation.model, logic)).apply_rules()


class _Check:
    """The marks of an arc are A's, and each set of the tableau that it can be in.

    If that depends on the letter, the arc also has a negative mark: -1 for the first of `_guards`, -2 for the second.
    """

    def __init__(self, proof: TableauProof, violation: Violation, tableau: Tableau, obligations: Obligations) -> None:
        self._proof, self._violation, self._obligations = proof, violation, obligations
        self._a, self._table, self._sets = violation.model, violation.table, violation.acceptance
        self._tableau = tableau
        self._first_condition = self._a.num_sets + self._sets.num_sets - len(self._sets.conditions)
        self._wanted = bits([formula ^ sign for formula in violation.wanted for sign in (0, 1)])
        self._guards: list[Guard] = []
        self._room = Allowance("checking the proof")
        self._marks_of, self._moves, self._guards_of = cache(self._marks), cache(self._new_moves), cache(self._cubes)
        formulas: list[int] = []
        for subformula in watched(proof.subformulas):
            formulas.append(self._number(subformula, formulas))
        names = StateNames(self._a)
        self._nodes = {
            (names.state(pair.state, pair.line), bits([formulas[x] for x in watched(pair.formulas)])): number
            for number, pair in enumerate(proof.pairs)
        }

    def _number(self, subformula: Subformula, earlier: list[int]) -> int:
        operator, operands = subformula.operator, [earlier[operand] for operand in subformula.operands]
        if operator == "true":
            return TRUE
        if operator == "!":
            return operands[0] ^ 1
        if operator == "atom":
            number = self._table.atoms.get(subformula.name)
        else:
            number = self._table.find(KINDS[operator], sorted(operands) if operator == "&" else operands)
        if number is None:
            raise InvalidProofError("form", subformula.line, "this is not a part of the formula's normal form")
        return number

    def apply_rules(self) -> None:
        for state in self._a.initial:
            if (state, self._tableau.start) not in self._nodes and state in self._obligations.useful:
                cause = f"no pair has the initial state {quoted(self._a.state_name(state))} with the negated formula"
                raise InvalidProofError("start", self._proof.line, cause)
        arcs: list[Arc] = []
        for (state, formulas), number in self._nodes.items():
            announce("checking the proof", number / len(self._proof.pairs))
            arcs += set(watched(self._arcs_of(number, state, formulas)))
        announce("checking the cycles")
        condition = join("&", [self._a.acceptance, shifted(self._sets.condition, self._a.num_sets)])
        if bad := accepting_scc(arcs, condition, avoid=self._avoiding):
            cause = f"a cycle through this pair spells a word of {self._a.name} that breaks the formula"
            raise InvalidProofError("cycle", self._proof.pairs[some_node_of(bad)].line, cause)

    def _arcs_of(self, number: int, state: int, formulas: int) -> Iterator[Arc]:
        for label, target, marks in watched(self._a.edges.leaving(state)):
            for guard in self._guards_of(label):
                for narrower, following, marks_of_tableau in self._moves(formulas, guard):
                    if (node := self._nodes.get((target, following))) is not None:
                        self._room.take(_ARC_BYTES)
                        yield number, node, self._marks_of(self._a.mark_sets[marks] | marks_of_tableau, narrower)
                    elif target in self._obligations.useful:
                        cause = f"a step to {quoted(self._a.state_name(target))} leads to a pair that is not listed"
                        raise InvalidProofError("closure", self._proof.pairs[number].line, cause)

    def _cubes(self, index: int) -> list[Guard]:
        """A label of A, as far as the formula can tell its letters apart."""
        label, atoms, names = self._a.labels[index], self._table.atoms, self._a.propositions
        if not isinstance(label, tuple):
            return [1 << self._violation.labels[index]]

        def formula_of(literal: int) -> int:
            """In a label the even literal is the negation, and in the normal form the odd one."""
            atom = atoms[names[literal >> 1]]
            return atom if literal & 1 else atom ^ 1

        cubes = ([formula_of(literal) for literal in cube if names[literal >> 1] in atoms] for cube in watched(label))
        return list(dict.fromkeys(map(bits, cubes)))

    def _new_moves(self, formulas: int, guard: Guard) -> list[tuple[Guard, int, frozenset[int]]]:
        tableau, moves = self._tableau, []
        assumed = guard & tableau.literals & ~bits([TRUE, FALSE])
        for term in tableau.terms(formulas, assumed, self._wanted):
            self._room.take(_ARC_BYTES)
            narrower = (guard & ~assumed) | (term & tableau.now)
            if is_satisfiable(self._table, list(members(narrower))):
                marks = frozenset([self._a.num_sets + mark for mark in tableau.marks(term)])
                moves.append((narrower, tableau.target(term), marks))
        return moves

    def _marks(self, fixed: frozenset[int], guard: Guard) -> frozenset[int]:
        """A cycle can take an arc again and again, and so satisfy each condition that one of its letters does."""
        conditions = enumerate(self._sets.conditions, self._first_condition)
        possible = [number for number, plain in conditions if is_satisfiable(self._table, [plain, *members(guard)])]
        if not possible:
            return fixed
        self._guards.append(guard)
        return fixed.union(possible, [-len(self._guards)])

    def _avoiding(self, arcs: list[Arc], colours: Sequence[Colour]) -> list[Arc]:
        """To avoid the set of a condition, an arc keeps only the letters that fail it."""
        banned = frozenset([colour.number for colour in colours if colour.number >= self._first_condition])

        @cache
        def narrowed(marks: frozenset[int]) -> frozenset[int] | None:
            if banned.isdisjoint(marks):
                return marks
            failed = [self._sets.conditions[number - self._first_condition] ^ 1 for number in banned & marks]
            guard = self._guards[-min(marks) - 1] | bits(failed)
            fixed = frozenset([mark for mark in marks if 0 <= mark < self._first_condition])
            return self._marks_of(fixed, guard) if is_satisfiable(self._table, list(members(guard))) else None

        arcs = avoiding(arcs, [colour for colour in colours if colour.number not in banned])
        narrowed_arcs = ((source, target, narrowed(marks)) for source, target, marks in watched(arcs))
        return [(source, target, marks) for source, target, marks in narrowed_arcs if marks is not None]
