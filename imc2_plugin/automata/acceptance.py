"""Emerson-Lei acceptance conditions: positive formulas over Fin and Inf."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import NamedTuple, TypeAlias

from imc2_plugin.automata.formula import Formula, Operator, fold, leaves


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


def colours(condition: Condition) -> list[Colour]:
    """In the order of their first appearance."""
    return list(dict.fromkeys(atom.colour for atom in leaves(condition)))


def shifted(condition: Condition, by: int) -> Condition:
    """The condition over acceptance sets with higher numbers."""

    def of_atom(atom: Atom) -> Condition:
        return Atom(atom.finite, Colour(atom.colour.number + by, atom.colour.complemented))

    return fold(condition, of_atom, join)


def negated(condition: Condition) -> Condition:
    def of_atom(atom: Atom) -> Condition:
        return Atom(not atom.finite, atom.colour)

    return fold(condition, of_atom, lambda operator, parts: join("|" if operator == "&" else "&", parts))


def condition_text(condition: Condition) -> str:
    """The condition in HOA's syntax."""
    pieces: list[str] = []
    pending: list[Condition | str] = [condition]
    while pending:  # a fold would keep the text of every level of a parity condition
        part = pending.pop()
        if isinstance(part, str):
            pieces.append(part)
        elif isinstance(part, Atom):
            pieces.append(f"{'Fin' if part.finite else 'Inf'}({'!' * part.colour.complemented}{part.colour.number})")
        elif part.operands:
            pending.append(")")
            for operand in reversed(part.operands):
                pending += [operand, f" {part.operator} "]
            pending[-1] = "("
        else:
            pieces.append("t" if part.operator == "&" else "f")
    return "".join(pieces[1:-1] or pieces)
