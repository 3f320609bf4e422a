"""The stubborn sets of a Promela model."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator
from contextlib import suppress
from typing import Any

from imc2_plugin.checker.systems.stubborn import StubbornWalk
from imc2_plugin.support.clock import watched
from imc2_plugin.systems.cursor import Move
from imc2_plugin.systems.promela.deeds import VISIBLE
from imc2_plugin.systems.promela.expressions import RunTimeError
from imc2_plugin.systems.promela.footprints import Footprint, Footprints
from imc2_plugin.systems.promela.machine import Machine
from imc2_plugin.systems.promela.program import Receive
from imc2_plugin.systems.promela.stepping import PromelaCursor

_SET_BYTES = 100


class PromelaWalk(StubbornWalk):
    def __init__(self, footprints: Footprints) -> None:
        super().__init__(footprints.system, footprints.is_of_deadlocks)
        self._footprints = footprints
        self._known: dict[Hashable, Footprint] = {}

    def successors_by(self, state: Any, members: Collection[int]) -> Iterator[tuple[Move, Hashable]]:
        cursor = self.system.cursor(state)
        assert isinstance(cursor, PromelaCursor)
        return cursor.successors_by(members)

    def smallest_set(self, state: Any) -> set[int] | None:
        machine = Machine(self._footprints.program, state)
        enabled = {(option.pid, option.transition) for option in machine.first_options()}
        smallest = able = {pid for pid, _ in enabled}
        if machine.is_timeout or len(able) < 2:
            return None
        footprints = [self._footprint(machine, pid) for pid in range(len(machine.processes))]
        minded = [_minded(machine, pid, footprint, enabled) for pid, footprint in enumerate(footprints)]
        for seed in sorted(able, reverse=True):
            members = [seed]
            for member in watched(members):
                disturbers = [pid for pid, footprint in enumerate(footprints) if footprint.future & minded[member]]
                members += [pid for pid in disturbers if pid not in members]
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
        key = pid, machine.cells[frame], count, channels, cells  # all that the footprint depends on
        if key not in self._known:
            footprint = self._known[key] = footprints.of(machine, pid)
            sets = 1 + 3 * len(footprint.transitions)
            self.room.take(sets * (_SET_BYTES + footprints.width // 8) + _SET_BYTES * (len(channels) + len(cells)))
        return self._known[key]


def _minded(machine: Machine, pid: int, footprint: Footprint, enabled: Collection[tuple[int, int]]) -> int:
    """The deeds of other processes that could change what this one can do now."""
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
