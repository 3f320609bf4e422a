"""The steps of a Promela model that a walk with stubborn sets takes. docs/system-prover.md says why they are enough."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator
from contextlib import suppress
from typing import Any

from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import Allowance
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.cursor import Move
from imc2_plugin.systems.promela.data import HALT_CELL
from imc2_plugin.systems.promela.deeds import VISIBLE
from imc2_plugin.systems.promela.expressions import RunTimeError
from imc2_plugin.systems.promela.footprints import Footprint, Footprints
from imc2_plugin.systems.promela.machine import Machine
from imc2_plugin.systems.promela.program import Receive
from imc2_plugin.systems.promela.stepping import PromelaCursor

_STATE_BYTES, _CELL_BYTES, _SET_BYTES = 500, 8, 100


class StubbornWalk:
    """Which steps it takes in a state does not depend on the state of the monitor."""

    def __init__(self, system: TransitionSystem, footprints: Footprints) -> None:
        self._system, self._footprints, self._room = system, footprints, Allowance("checking the stubborn sets")
        self._known: dict[Hashable, Footprint] = {}
        self._chosen: dict[Hashable, Collection[int] | None] = {}  # None where all steps are taken

    def successors(self, state: Hashable) -> Iterator[tuple[Move, Hashable]]:
        if state not in self._chosen:
            self._decide_from(state)
        return self._successors(state, self._chosen[state])

    def _successors(self, state: Hashable, pids: Collection[int] | None) -> Iterator[tuple[Move, Any]]:
        cursor = self._system.cursor(state)
        assert isinstance(cursor, PromelaCursor)
        return cursor.successors() if pids is None else cursor.successors_by(pids)

    def _decide_from(self, start: Hashable) -> None:
        """Depth first along the chosen steps. Where those close a loop, all steps are taken instead."""
        path = {start: self._decide(start)}
        while path and not self._footprints.is_of_deadlocks:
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
        self._room.take(_STATE_BYTES + _CELL_BYTES * len(state))
        pids = self._smallest_set(Machine(self._footprints.program, state))
        targets = [] if pids is None else [target for _, target in self._successors(state, pids)]
        if any(target[HALT_CELL] for target in targets):
            pids, targets = None, []
        self._chosen[state] = pids
        return targets

    def _smallest_set(self, machine: Machine) -> set[int] | None:
        """Its enabled processes. None if no stubborn set leaves one out."""
        enabled = {(option.pid, option.transition) for option in machine.first_options()}
        smallest = able = {pid for pid, _ in enabled}
        if machine.is_timeout or len(able) < 2:
            return None
        footprints = [self._footprint(machine, pid) for pid in range(len(machine.processes))]
        minded = [_minded(machine, pid, footprint, enabled) for pid, footprint in enumerate(footprints)]
        for seed in sorted(able, reverse=True):
            members = [seed]
            for member in watched(members):
                members += [x for x, each in enumerate(footprints) if each.future & minded[member] and x not in members]
            if not any(minded[member] & VISIBLE for member in members):
                smallest = min(smallest, able.intersection(members), key=len)
            if len(smallest) == 1:
                break
        return smallest if smallest != able else None

    def _footprint(self, machine: Machine, pid: int) -> Footprint:
        footprints, frame, proctype = self._footprints, machine.processes[pid].frame, machine.node_of(pid).proctype
        count = len(machine.processes) if footprints.minds_count[proctype] else None
        channels = tuple([(channel.owner, channel.buffer.capacity) for channel in machine.channels])
        cells = tuple([machine.cells[frame + cell] for cell in footprints.key_cells[proctype]])
        if (key := (pid, machine.cells[frame], count, channels, cells)) not in self._known:
            footprint = self._known[key] = footprints.of(machine, pid)
            sets = 1 + 3 * len(footprint.transitions)
            self._room.take(sets * (_SET_BYTES + footprints.width // 8) + _SET_BYTES * (len(channels) + len(cells)))
        return self._known[key]


def _minded(machine: Machine, pid: int, footprint: Footprint, enabled: Collection[tuple[int, int]]) -> int:
    deeds = 0
    for number, minded in zip(machine.node_of(pid).transitions, footprint.transitions, strict=True):
        if (pid, number) in enabled:
            deeds |= minded.if_enabled
        else:
            deeds |= minded.if_wrong_message if _faces_a_message(machine, pid, number) else minded.if_blocked
    return deeds


def _faces_a_message(machine: Machine, pid: int, number: int) -> bool:
    if isinstance(receive := machine.program.transitions[number].statement, Receive):
        with suppress(RunTimeError):
            return machine.length(machine.channel(machine.value(receive.channel, pid))) > 0
    return False
