"""Boolean formulas, shared by labels and acceptance conditions."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Generic, Literal, TypeVar

from imc2_plugin.support.clock import checkpoint

Operator = Literal["&", "|", "!"]
Leaf = TypeVar("Leaf")
Value = TypeVar("Value")

_STEPS_BETWEEN_CHECKPOINTS = 64


class Formula(Generic[Leaf]):
    """An operator and its operands. Formulas compare by identity, since aliases share them."""

    __slots__ = ("operands", "operator")

    def __init__(self, operator: Operator, operands: tuple[Formula[Leaf] | Leaf, ...]) -> None:
        self.operator = operator
        self.operands = operands


def fold(
    root: Formula[Leaf] | Leaf,
    of_leaf: Callable[[Leaf], Value],
    combine: Callable[[Operator, list[Value]], Value],
    known: dict[Formula[Any], Value] | None = None,
) -> Value:
    """Evaluate bottom-up and left to right, without recursion, visiting a shared operand once."""
    if not isinstance(root, Formula):
        return of_leaf(root)
    known = {} if known is None else known
    pending: list[tuple[Formula[Leaf], list[Value]]] = [] if root in known else [(root, [])]
    steps = 0
    while pending:
        if (steps := steps + 1) % _STEPS_BETWEEN_CHECKPOINTS == 0:
            checkpoint()
        formula, values = pending[-1]
        if len(values) == len(formula.operands):
            known[formula] = combine(formula.operator, values)
            pending.pop()
        elif not isinstance(operand := formula.operands[len(values)], Formula):
            values.append(of_leaf(operand))
        elif operand in known:
            values.append(known[operand])
        else:
            pending.append((operand, []))
    return known[root]


def truth(operator: Operator, values: list[bool]) -> bool:
    """The `combine` of plain evaluation."""
    if operator == "!":
        return not values[0]
    return all(values) if operator == "&" else any(values)


def leaves(root: Formula[Leaf] | Leaf) -> list[Leaf]:
    found: list[Leaf] = []
    fold(root, found.append, lambda _operator, _values: None)
    return found
