"""Lets the kernel step a system by asking Python about each new state. That is slow, but needs nothing compiled.

The system has one start, one actor in each step, and no components. Its choices count from 0, and a deadlock repeats.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from imc2_plugin.engines.systems.coding import Coding, search_bytes
from imc2_plugin.kernel.core import Meter
from imc2_plugin.kernel.systems import ModelSteps, Steps
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.memory import Allowance
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.model import STATE_BYTES


class CursorCoding(Coding):
    needs_the_gil = True

    def steps(self, system: TransitionSystem, atoms: list[Any], is_fair: bool, meter: Meter) -> Steps:
        observed = system if atoms else system.observed_by({})
        return ModelSteps(_StateTable(observed), len(atoms), STATE_BYTES, search_bytes(), is_fair, meter)


class _StateTable:
    """Numbers the states and actions of a system, and remembers how each state was first reached."""

    def __init__(self, system: TransitionSystem) -> None:
        self._system, self._start = system, system.start(None).state
        self._atoms = {name: atom for atom, name in enumerate(system.propositions)}
        self._actions: dict[Hashable, int] = {}
        self._room = Allowance("numbering the actions of the model")
        self.clear()

    def clear(self) -> None:
        self._numbers = {self._start: 0}
        self._entries: list[tuple[Hashable, int, Hashable]] = [(self._start, 0, None)]

    def expand(self, number: int) -> tuple[list[int], list[tuple[int, int]]]:
        checkpoint()
        state, successors = self._entries[number][0], []
        try:
            true, steps = self._system.expanded(state)
        except Exception as error:
            self._system.note_failure(error, state, self._way_to(number))
            raise
        for action, target in steps:
            if action not in self._actions:
                self._room.take(STATE_BYTES)
                self._actions[action] = len(self._actions)
            if (found := self._numbers.setdefault(target, len(self._entries))) == len(self._entries):
                self._entries.append((target, number, action))
            successors.append((self._actions[action], found))
        return sorted(map(self._atoms.__getitem__, true)), successors

    def _way_to(self, number: int) -> list[Hashable]:
        actions = []
        while number:
            _, number, action = self._entries[number]
            actions.append(action)
        return actions[::-1]
