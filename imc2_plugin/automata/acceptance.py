"""Emerson-Lei acceptance conditions: positive formulas over Fin and Inf."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple, TypeAlias

from imc2_plugin.automata.formula import Formula, Leaf, Operator, fold, leaves
from imc2_plugin.support.clock import checkpoint, watched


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

TRUE: Formula[Atom] = Formula("&", ())
FALSE: Formula[Atom] = Formula("|", ())
BUCHI = Atom(finite=False, colour=Colour(0))
_NO_MARKS: frozenset[int] = frozenset()


def operands(condition: Condition, operator: Operator) -> tuple[Condition, ...]:
    """The condition as a conjunction or a disjunction, if need be of one operand."""
    return condition.operands if isinstance(condition, Formula) and condition.operator == operator else (condition,)


def join(operator: Operator, conditions: Iterable[Condition]) -> Condition:
    """A flat conjunction or disjunction in which no constant is left."""
    neutral, absorbing = (TRUE, FALSE) if operator == "&" else (FALSE, TRUE)
    flat = tuple(dict.fromkeys([part for condition in conditions for part in operands(condition, operator)]))
    if any(not part.operands for part in flat if isinstance(part, Formula)):
        return absorbing
    if not flat:
        return neutral
    return flat[0] if len(flat) == 1 else Formula(operator, flat)


def substituted(root: Formula[Leaf] | Leaf, of_leaf: Callable[[Leaf], Condition], dual: bool = False) -> Condition:
    """A formula with a condition in place of each leaf, made flat. If `dual`, & and | change places."""
    if not isinstance(root, Formula):
        return of_leaf(root)

    def without_constants(operator: Operator, parts: list[Condition]) -> Condition:
        neutral, absorbing = (TRUE, FALSE) if (operator == "&") != dual else (FALSE, TRUE)
        kept = tuple([part for part in parts if part is not neutral])
        if absorbing in kept or not kept:
            return absorbing if kept else neutral
        return kept[0] if len(kept) == 1 else Formula(neutral.operator, kept)

    # Joining on the way up would copy the operands of a & (b & (c & …)) once for each level.
    return _flat(fold(root, of_leaf, without_constants))


def _flat(root: Condition) -> Condition:
    if not isinstance(root, Formula):
        return root
    formulas: list[tuple[Formula[Atom], list[Condition]]] = [(root, [])]
    for formula, parts in formulas:
        checkpoint()
        pending = list(formula.operands[::-1])
        while pending:
            if isinstance(part := pending.pop(), Formula) and part.operator == formula.operator:
                pending += part.operands[::-1]
            else:
                parts.append(part)
        formulas += [(part, []) for part in parts if isinstance(part, Formula)]
    flat: dict[Condition, Condition] = {}
    for formula, parts in watched(formulas[::-1]):
        flat[formula] = join(formula.operator, [flat.get(part, part) for part in parts])
    return flat[root]


def colours(condition: Condition) -> list[Colour]:
    """In the order of their first appearance."""
    return list(dict.fromkeys(atom.colour for atom in leaves(condition)))


def occurring(mark_sets: Collection[frozenset[int]]) -> Callable[[Colour], bool]:
    """Tells whether a colour is on some of the edges that have these marks."""
    on_some = _NO_MARKS.union(*mark_sets)
    on_all = on_some.intersection(*mark_sets)
    return lambda colour: (
        bool(mark_sets) and colour.number not in on_all if colour.complemented else colour.number in on_some
    )


def shifted(condition: Condition, by: int) -> Condition:
    """The condition over acceptance sets with higher numbers."""

    def of_atom(atom: Atom) -> Condition:
        return Atom(atom.finite, Colour(atom.colour.number + by, atom.colour.complemented))

    return substituted(condition, of_atom)


def negated(condition: Condition) -> Condition:
    def of_atom(atom: Atom) -> Condition:
        return Atom(not atom.finite, atom.colour)

    return substituted(condition, of_atom, dual=True)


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
