"""One state of a model: its cells, and where its processes and channels lie in them."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple, Self

from imc2_plugin.support.memory import require_memory
from imc2_plugin.systems.promela.data import (
    MOST_CHANNELS,
    MOST_PROCESSES,
    PLACE_CELL,
    PROCESS_COUNT_CELL,
    Buffer,
)
from imc2_plugin.systems.promela.expressions import RunTimeError
from imc2_plugin.systems.promela.program import Node, Proctype, Program

_CELL_BYTES = 40  # with its copies


class Process(NamedTuple):
    proctype: Proctype
    frame: int  # its first cell
    older_channels: int


class Channel(NamedTuple):
    buffer: Buffer
    start: int  # its first cell
    owner: int | None  # a pid


class Memory:
    """The cells say it all. Processes count from 0 and channels from 1, both in the order of their birth."""

    def __init__(self, program: Program, cells: Iterable[int]) -> None:
        self.program, self.cells = program, list(cells)
        self.processes: list[Process] = []
        self.channels = [Channel(buffer, buffer.offset, None) for buffer in program.buffers]
        frame = program.size
        while frame < len(self.cells):
            proctype = program.proctypes[program.nodes[self.cells[frame + PLACE_CELL]].proctype]
            self._enlist(proctype, frame)
            frame += proctype.size

    def copy(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), cells=self.cells[:], processes=self.processes[:], channels=self.channels[:])
        return twin

    def add_process(self, proctype: Proctype) -> int:
        """Returns its pid. All its variables are 0."""
        if len(self.processes) == MOST_PROCESSES:
            raise RunTimeError(f"there would be more than {MOST_PROCESSES} processes")
        if len(self.channels) + len(proctype.buffers) > MOST_CHANNELS:
            raise RunTimeError(f"there would be more than {MOST_CHANNELS} channels")
        frame = len(self.cells)
        require_memory(_CELL_BYTES * (frame + proctype.size), "one state of the model")
        self.cells += [0] * proctype.size
        self.cells[frame + PLACE_CELL] = proctype.start
        self.cells[PROCESS_COUNT_CELL] += 1
        self._enlist(proctype, frame)
        return len(self.processes) - 1

    def remove_youngest(self) -> None:
        process = self.processes.pop()
        del self.cells[process.frame :], self.channels[process.older_channels :]
        self.cells[PROCESS_COUNT_CELL] -= 1

    def _enlist(self, proctype: Proctype, frame: int) -> None:
        pid = len(self.processes)
        self.processes.append(Process(proctype, frame, len(self.channels)))
        self.channels += [Channel(buffer, frame + buffer.offset, pid) for buffer in proctype.buffers]

    def node_of(self, pid: int) -> Node:
        return self.program.nodes[self.cells[self.processes[pid].frame + PLACE_CELL]]

    def channel(self, number: int) -> Channel:
        if not 0 < number <= len(self.channels):
            raise RunTimeError("the channel no longer exists" if number else "the channel is not initialized")
        return self.channels[number - 1]

    def length(self, channel: Channel) -> int:
        return self.cells[channel.start]

    def messages(self, channel: Channel) -> list[list[int]]:
        width, first = len(channel.buffer.fields), channel.start + 1
        return [self.cells[at : at + width] for at in range(first, first + width * self.length(channel), width)]

    def set_messages(self, channel: Channel, messages: list[list[int]]) -> None:
        used = [len(messages), *(value for message in messages for value in message)]
        self.cells[channel.start : channel.start + channel.buffer.size] = used + [0] * (channel.buffer.size - len(used))

    def with_sorted_frames(self) -> tuple[int, ...]:
        """The cells, with the frames of neighbours in order if their proctype is symmetric."""
        cells = self.cells[: self.program.size]
        for _, group in groupby(self.processes, key=lambda process: id(process.proctype)):
            neighbours = list(group)
            frames = [self.cells[x.frame : x.frame + x.proctype.size] for x in neighbours]
            for frame in sorted(frames) if neighbours[0].proctype.is_symmetric else frames:
                cells += frame
        return tuple(cells)
