"""The steps that a walk with stubborn sets takes. docs/reductions.md says why they are enough."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator
from typing import Any

from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.memory import Allowance
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.cursor import Move

_STATE_BYTES, _CELL_BYTES = 500, 8


class StubbornWalk:
    """Which steps it takes in a state does not depend on the state of the monitor. A subclass finds the sets."""

    def __init__(self, system: TransitionSystem, is_of_deadlocks: bool) -> None:
        self.system, self._is_of_deadlocks = system, is_of_deadlocks
        self.room = Allowance("checking the stubborn sets")
        self._chosen: dict[Hashable, Collection[Any] | None] = {}  # None where all steps are taken

    def smallest_set(self, state: Any) -> Collection[Any] | None:
        """Its enabled members. None if no stubborn set leaves one out."""
        raise NotImplementedError

    def successors_by(self, state: Any, members: Collection[Any]) -> Iterator[tuple[Move, Hashable]]:
        raise NotImplementedError

    def successors(self, state: Hashable) -> Iterator[tuple[Move, Hashable]]:
        if state not in self._chosen:
            self._decide_from(state)
        members = self._chosen[state]
        return self.system.cursor(state).successors() if members is None else self.successors_by(state, members)

    def _decide_from(self, start: Hashable) -> None:
        """Depth first along the chosen steps. Where those close a loop, all steps are taken instead."""
        path = {start: self._decide(start)}  # for each state on it, the targets that are still to be followed
        while path and not self._is_of_deadlocks:
            checkpoint()
            state = next(reversed(path))
            if not path[state]:
                path.popitem()
            elif (target := path[state].pop()) not in self._chosen:
                path[target] = self._decide(target)
            elif target in path and self._chosen[state] is not None:
                self._chosen[target] = None

    def _decide(self, state: Any) -> list[Hashable]:
        """Returns where the chosen steps lead, unless all are taken. A step that halts the run disables all others."""
        self.room.take(_STATE_BYTES + _CELL_BYTES * len(state))
        members = self.smallest_set(state)
        targets = [] if members is None else [target for _, target in self.successors_by(state, members)]
        if any(map(self.system.is_halted, targets)):
            members, targets = None, []
        self._chosen[state] = members
        return targets
