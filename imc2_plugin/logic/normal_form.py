"""Formulas with only &, X, U, one operator of the past, and negation, in a table that holds each once.

A formula is a number, and its negation is that number with the lowest bit flipped. So an odd AND is a disjunction,
an odd UNTIL is a release, and each rule below also stands for its dual. Certificates depend on these rules.

PAST(a, b) is Y(a S b). Its value at a step is settled by the steps before, so a tableau can keep it in its state.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from imc2_plugin.logic.syntax import Ltl, Part
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import Allowance

CONSTANT, ATOM, AND, NEXT, UNTIL, PAST = range(6)  # the kinds
PLAIN, TEMPORAL, FAIR = range(3)  # the sorts
TRUE, FALSE = 0, 1
FIRST_ATOM = 2
WIDE = 32  # a plain formula with so many cubes is never multiplied out
_ENTRY_BYTES, _OPERAND_BYTES = 300, 40


def formula_of_literal(literal: int) -> int:
    """In a label the even literal is the negation. Here the odd one is, and the atoms come after the constants."""
    return (literal ^ 1) + FIRST_ATOM


def literal_of_formula(formula: int) -> int:
    return (formula - FIRST_ATOM) ^ 1


class NormalForm:
    """A *plain* formula has no temporal operator. A *fair* one is a Boolean combination of FG's of plain ones."""

    def __init__(self, propositions: Iterable[str], singles_out_fairness: bool = True) -> None:
        self._singles_out_fairness = singles_out_fairness  # if not, no formula is fair, and a tableau needs no Fin
        self.atoms = {name: FIRST_ATOM + 2 * index for index, name in enumerate(propositions)}
        # For each even formula, at half its number.
        self.kinds = [CONSTANT] + [ATOM] * len(self.atoms)
        self.sorts = [PLAIN] * len(self.kinds)
        self.arguments: list[tuple[int, ...]] = [()] * len(self.kinds)
        # For each formula that is plain: its cubes once multiplied out, counted only up to where it is wide.
        self.widths = [1, 1] * len(self.kinds)
        self._numbers: dict[tuple[int, tuple[int, ...]], int] = {}
        self._room = Allowance("the formula")
        self.pasts: list[int] = []  # the even formulas of that kind
        self.testers: dict[int, tuple[int, ...]] = {}  # the conjuncts of those that `memory.py` has added for them

    def __len__(self) -> int:
        return 2 * len(self.kinds)

    def operands(self, formula: int) -> list[int]:
        """Those of a negation are negated, as in !(a U b) = !a R !b."""
        return [operand ^ (formula & 1) for operand in self.arguments[formula >> 1]]

    def conjuncts(self, formula: int) -> tuple[int, ...]:
        if formula & 1 == 0 and self.kinds[formula >> 1] in (AND, CONSTANT):
            return self.arguments[formula >> 1]
        return (formula,)

    def below(self, roots: Iterable[int]) -> list[int]:
        """The even formulas that some formulas are made of, operands first."""
        pending = [root & ~1 for root in roots]
        found = set(pending)
        while pending:
            new = {operand & ~1 for operand in self.arguments[pending.pop() >> 1]} - found
            found |= new
            pending += new
        return sorted(found)

    def find(self, kind: int, operands: Iterable[int]) -> int | None:
        return self._numbers.get((kind, tuple(operands)))

    def add(self, formula: Ltl) -> int:
        numbers: list[int] = []
        for part in watched(formula.parts):
            if part.operator == "atom":
                numbers.append(self.atoms[part.name])
            else:
                numbers.append(self._of_part(part, list(map(numbers.__getitem__, part.operands))))
        return numbers[-1]

    def _of_part(self, part: Part, operands: list[int]) -> int:
        operator = part.operator
        if not operands:
            return TRUE if operator == "true" else FALSE
        if operator == "!":
            return operands[0] ^ 1
        if operator in ("&", "|"):
            return self.all_of(operands) if operator == "&" else self.any_of(operands)
        if len(operands) == 2:
            return self._of_binary(operator, *operands)
        sign = int(operator in ("G", "Z", "H"))  # the negations of F, Y and O
        is_past = operator not in ("X", "F", "G")
        if not is_past and part.first == 0 and part.last is None:
            return self.until(TRUE, operands[0] ^ sign) ^ sign
        return self._sometime(operands[0] ^ sign, part.first, part.last, is_past) ^ sign

    def _of_binary(self, operator: str, a: int, b: int) -> int:
        if operator == "->":
            return self.any_of([a ^ 1, b])
        if operator in ("xor", "<->"):
            return self.any_of([self.all_of([a, b]), self.all_of([a ^ 1, b ^ 1])]) ^ (operator == "xor")
        sign = int(operator in ("R", "W", "T"))  # the negations of U, M and S
        a, b = a ^ sign, b ^ sign
        if operator in ("S", "T"):
            return self.since(a, b) ^ sign
        return (self.until(a, b) if operator in ("U", "R") else self.until(b, self.all_of([a, b]))) ^ sign

    def _sometime(self, formula: int, first: int, last: int | None, is_past: bool) -> int:
        unbounded, shift = (self.since, self._yesterday) if is_past else (self.until, self.next)
        result = unbounded(TRUE, formula) if last is None else formula
        for _ in range(0 if last is None else last - first):
            checkpoint()
            result = self.any_of([formula, shift(result)])
        for _ in range(first):
            checkpoint()
            result = shift(result)
        return result

    def _yesterday(self, formula: int) -> int:
        return self._past(FALSE, formula)

    def since(self, a: int, b: int) -> int:
        return b if a == FALSE else self.any_of([b, self.all_of([a, self._past(a, b)])])

    def _past(self, a: int, b: int) -> int:
        if b == FALSE:
            return FALSE
        if self.find(PAST, (a, b)) is None:
            self.pasts.append(self._number(PAST, (a, b), TEMPORAL))
        return self._numbers[PAST, (a, b)]

    def all_of(self, formulas: Iterable[int]) -> int:
        parts: set[int] = set()
        for formula in formulas:
            parts.update(self.conjuncts(formula))
        sort = None
        for part in parts:
            if part == FALSE or part ^ 1 in parts:
                return FALSE
            sort = self.sorts[part >> 1] if sort in (None, self.sorts[part >> 1]) else TEMPORAL
        if sort is None:
            return TRUE
        return parts.pop() if len(parts) == 1 else self._number(AND, tuple(sorted(parts)), sort)

    def any_of(self, formulas: Iterable[int]) -> int:
        return self.all_of([formula ^ 1 for formula in formulas]) ^ 1

    def next(self, formula: int) -> int:
        if self._ignores_the_start(formula):
            return formula
        return self._number(NEXT, (formula & ~1,), TEMPORAL) ^ (formula & 1)

    def until(self, a: int, b: int) -> int:
        if self._ignores_the_start(b) or a in (FALSE, b):
            return b
        if a != TRUE:
            return self._number(UNTIL, (a, b), TEMPORAL)
        if self.kinds[b >> 1] != AND or self.sorts[b >> 1] == PLAIN:
            return self._eventually(b)
        by_sort: Mapping[int, list[int]] = {PLAIN: [], TEMPORAL: [], FAIR: []}
        for operand in self.operands(b):
            by_sort[self.sorts[operand >> 1]].append(operand)
        plain, temporal, fair = by_sort.values()
        if b & 1:  # F(a | b) is Fa | Fb
            return self.any_of([*map(self._eventually, [self.any_of(plain), *temporal]), *fair])
        return self.all_of([self._eventually(self.all_of(plain + temporal)), *fair])

    def _eventually(self, formula: int) -> int:
        has_constant = self.kinds[formula >> 1] == UNTIL and self.arguments[formula >> 1][0] == TRUE  # it is F or G
        if self._ignores_the_start(formula) or (has_constant and formula & 1 == 0):
            return formula
        is_fair = has_constant and self.sorts[self.arguments[formula >> 1][1] >> 1] == PLAIN
        return self._number(UNTIL, (TRUE, formula), FAIR if is_fair and self._singles_out_fairness else TEMPORAL)

    def _widths(self, conjuncts: tuple[int, ...]) -> tuple[int, int]:
        product, total = 1, 0
        for conjunct in conjuncts:
            product, total = min(product * self.widths[conjunct], WIDE), min(total + self.widths[conjunct ^ 1], WIDE)
        return product, total

    def _ignores_the_start(self, formula: int) -> bool:
        """Whether it holds at all steps of a word or at none."""
        return formula in (TRUE, FALSE) or self.sorts[formula >> 1] == FAIR

    def _number(self, kind: int, operands: tuple[int, ...], sort: int) -> int:
        unused = 2 * len(self.kinds)
        number = self._numbers.setdefault((kind, operands), unused)
        if number == unused:
            self._room.take(_ENTRY_BYTES + _OPERAND_BYTES * len(operands))
            self.kinds.append(kind)
            self.sorts.append(sort)
            self.arguments.append(operands)
            self.widths += self._widths(operands) if sort == PLAIN else (0, 0)
        return number
