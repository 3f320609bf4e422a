"""Builds the reachable part of an automaton that is given by a successor function."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

from imc2_plugin.automata.edges import Edge, EdgeTable
from imc2_plugin.support import limits
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import TooLargeError
from imc2_plugin.support.memory import Allowance

State = TypeVar("State", bound=Hashable)

_STATE_BYTES, _EDGE_BYTES = 200, 40


def explore(
    initial: Iterable[State], successors: Callable[[State], Iterable[tuple[int, State, int]]], source: str
) -> tuple[list[State], EdgeTable]:
    """The states, the initial ones first, and their edges. `successors` yields (label, state, marks)."""
    states: list[State] = []
    numbers: dict[State, int] = {}
    room, edges = Allowance(f"building {source}"), 0

    def number(state: State) -> int:
        if state not in numbers:
            room.take(_STATE_BYTES)
            numbers[state] = len(states)
            states.append(state)
        return numbers[state]

    def row(state: State) -> Iterator[Edge]:
        nonlocal edges
        for label, target, marks in successors(state):
            room.take(_EDGE_BYTES)
            require_convertible(edges := edges + 1, source)
            yield label, number(target), marks

    for state in watched(initial):
        number(state)
    table = EdgeTable.from_rows(map(row, states))
    return states, table


def require_convertible(edges: int, source: str) -> None:
    if edges > limits.CONVERTED_EDGES:
        raise TooLargeError(f"the conversion passes the limit of {limits.CONVERTED_EDGES:,} edges", source)
