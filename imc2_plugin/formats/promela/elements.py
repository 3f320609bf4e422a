"""The statements of a body, linked as they are written. `flow.py` makes a graph of them.

Where a process can rest decides which states a model has. So these are the places that Spin has, and in its order.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from imc2_plugin.systems.promela.expressions import Constant
from imc2_plugin.systems.promela.program import Guard, Location, Statement

# A join is where the options of a selection meet again, where a do begins, or where a break leads.
Kind: TypeAlias = Literal["statement", "goto", "join", "selection", "block", "d_step", "unless"]

SKIP = Guard(Constant(1))
MARKS = ("accept", "end", "progress")


@dataclass(eq=False)
class Element:
    kind: Kind
    location: Location
    number: int
    statement: Statement = SKIP
    branches: list[list[Element]] = field(default_factory=list)
    following: Element | None = None  # for a goto, where it leads
    labels: list[str] = field(default_factory=list)
    is_in_atomic: bool = False
    holds_on: bool = False  # whether the process keeps its turn after it. The last of an atomic sequence does not
    d_step: int = 0  # a number for the d_step that it is in
    escapes: list[Element] = field(default_factory=list)  # the first of each, from the innermost unless on

    @property
    def is_jump(self) -> bool:
        return self.kind in ("goto", "join")

    @property
    def marks(self) -> set[str]:
        return marks_of(self.labels)


def marks_of(labels: Iterable[str]) -> set[str]:
    return {mark for label in labels for mark in MARKS if label.startswith(mark)}


def link(sequence: list[Element], following: Element) -> None:
    """Those that lead somewhere of their own keep that."""
    pending = [(sequence, following)]
    while pending:
        sequence, following = pending.pop()
        for element, after in zip(sequence, [*sequence[1:], following], strict=True):
            if element.kind != "goto" and element.following is None:
                element.following = after
            if element.kind in ("block", "d_step", "unless"):
                pending += [(branch, after) for branch in element.branches]
