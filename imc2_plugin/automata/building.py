"""Builds the reachable part of an automaton that is given by a successor function."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

from imc2_plugin.automata.edges import Edge, EdgeTable
from imc2_plugin.support import limits
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import InputError

State = TypeVar("State", bound=Hashable)


def explore(
    initial: Iterable[State], successors: Callable[[State], Iterable[tuple[int, State, int]]], source: str
) -> tuple[list[State], EdgeTable]:
    """The states, the initial ones first, and their edges. `successors` yields (label, state, marks)."""
    states = list(dict.fromkeys(initial))
    number = {state: index for index, state in enumerate(states)}

    def rows() -> Iterator[list[Edge]]:
        total = 0
        for state in states:
            checkpoint()
            row = []
            for label, target, marks in successors(state):
                if target not in number:
                    number[target] = len(states)
                    states.append(target)
                row.append((label, number[target], marks))
                if total + len(row) > limits.CONVERTED_EDGES:
                    raise InputError(f"the conversion passes the limit of {limits.CONVERTED_EDGES:,} edges", source)
            total += len(row)
            yield row

    return states, EdgeTable.from_rows(rows())
