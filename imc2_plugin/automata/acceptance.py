"""Emerson-Lei acceptance conditions: positive formulas over Fin and Inf."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import NamedTuple, TypeAlias

from imc2_plugin.automata.formula import Formula, Operator, fold


class Colour(NamedTuple):
    """The edges of an acceptance set, or with `complemented` all the others."""

    number: int
    complemented: bool = False

    def is_on(self, marks: Collection[int]) -> bool:
        return (self.number in marks) != self.complemented


class Atom(NamedTuple):
    """Fin(colour) if `finite`, otherwise Inf(colour)."""

    finite: bool
    colour: Colour


Condition: TypeAlias = Atom | Formula[Atom]

TRUE: Condition = Formula("&", ())
FALSE: Condition = Formula("|", ())
BUCHI = Atom(finite=False, colour=Colour(0))


def operands(condition: Condition, operator: Operator) -> tuple[Condition, ...]:
    """The condition as a conjunction or a disjunction, if need be of one operand."""
    return condition.operands if isinstance(condition, Formula) and condition.operator == operator else (condition,)


def join(operator: Operator, conditions: Iterable[Condition]) -> Condition:
    """A flat conjunction or disjunction in which no constant is left."""
    neutral, absorbing = (TRUE, FALSE) if operator == "&" else (FALSE, TRUE)
    flat = tuple(dict.fromkeys(part for condition in conditions for part in operands(condition, operator)))
    if any(isinstance(part, Formula) and not part.operands for part in flat):
        return absorbing
    if not flat:
        return neutral
    return flat[0] if len(flat) == 1 else Formula(operator, flat)


def condition_text(condition: Condition) -> str:
    """The condition in HOA's syntax."""

    def of_atom(atom: Atom) -> str:
        return f"{'Fin' if atom.finite else 'Inf'}({'!' * atom.colour.complemented}{atom.colour.number})"

    def of_operator(operator: Operator, parts: list[str]) -> str:
        return f"({f' {operator} '.join(parts)})" if parts else "t" if operator == "&" else "f"

    text = fold(condition, of_atom, of_operator)
    return text[1:-1] if text.startswith("(") else text
