"""What accesses do, and what they mind others doing. Both are sets of *deeds*, as bits of an integer.

A deed is to read or write a cell, to use a channel in some way, to start or count processes, or to die. Where several
deeds share a bit, that can only make more steps depend on each other.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from imc2_plugin.support.bitsets import bits, members
from imc2_plugin.support.clock import watched
from imc2_plugin.systems.promela.accesses import Access, Accesses, Use
from imc2_plugin.systems.promela.data import MOST_CHANNELS
from imc2_plugin.systems.promela.evaluation import NOBODY, Evaluation
from imc2_plugin.systems.promela.expressions import Constant, Expression, Place
from imc2_plugin.systems.promela.targets import ALL_LOCALS, Targets, Viewpoint

VISIBLE = 1  # no deed: a step that minds this may change a proposition of the property
CHANNEL_USES = (Use.SEND, Use.RECEIVE, Use.OBSERVE)
_USES_OF_PROCESSES = (Use.COUNT, Use.RUN, Use.DIE)
_MOST_CELL_BITS, _PID_BITS = 512, 64
# The uses of the same target that do not commute with each. A send and a receive do, if both can be taken.
_CONFLICTS = {
    Use.READ: (Use.WRITE,),
    Use.WRITE: (Use.READ, Use.WRITE),
    Use.SEND: (Use.SEND, Use.OBSERVE),
    Use.RECEIVE: (Use.RECEIVE, Use.OBSERVE),
    Use.OBSERVE: (Use.SEND, Use.RECEIVE),
}


class Conduct(NamedTuple):
    does: int
    minds: int


class Deeds:
    def __init__(self, accesses: Accesses, targets: Targets, first_state: Evaluation) -> None:
        program = self._program = first_state.program
        self._accesses, self._targets = accesses, targets
        self.anyone = Viewpoint(first_state, NOBODY, ALL_LOCALS)
        has_local_channels = any(proctype.buffers for proctype in program.proctypes)
        self._widths = {
            **dict.fromkeys([Use.READ, Use.WRITE], min(program.size, _MOST_CELL_BITS)),
            **dict.fromkeys(CHANNEL_USES, 1 + (MOST_CHANNELS if has_local_channels else len(program.buffers))),
            Use.COUNT: 1,
            Use.RUN: 1,
            Use.DIE: _PID_BITS,
        }
        self._starts, self.width = {}, VISIBLE.bit_length()
        for use, width in self._widths.items():
            self._starts[use], self.width = self.width, self.width + width
        self._split = cache(self._split_off_the_constant)

    def of(self, uses: Iterable[Use], targets: Sequence[int] | None = None) -> int:
        """With no targets, of all that there can be."""
        deeds = 0
        for use in uses:
            width = self._widths[use]
            deeds |= ((1 << width) - 1 if targets is None else bits([x % width for x in targets])) << self._starts[use]
        return deeds

    def of_channel(self, uses: Iterable[Use], channel: Expression, viewpoint: Viewpoint) -> int:
        number = self._targets.value(channel, viewpoint)
        return self.of(uses, None if number is None else [number])

    def conduct(self, accesses: int, viewpoint: Viewpoint) -> Conduct:
        constant, others = self._split(accesses)
        return _together([constant, *(self._conduct_of(access, viewpoint) for access in watched(others))])

    def _split_off_the_constant(self, accesses: int) -> tuple[Conduct, list[Access]]:
        constant, others = [], []
        for access in watched(map(self._accesses.listed.__getitem__, members(accesses))):
            if access.use in _USES_OF_PROCESSES or self._targets.locals_needed(access):
                others.append(access)
            elif access.use != Use.WRITE_LOCAL:
                constant.append(self._conduct_of(access, self.anyone))
        return _together(constant), others

    def _conduct_of(self, access: Access, viewpoint: Viewpoint) -> Conduct:
        match access:
            case Access(Use.COUNT):
                return Conduct(self.of([Use.COUNT]), self._changes_of_the_count(viewpoint))
            case Access(Use.RUN, Constant(proctype)):
                return Conduct(self.of([Use.RUN]), self._minded_by_birth(proctype, viewpoint))
            case Access(Use.DIE):
                return self._death(viewpoint)
            case Access(Use.READ | Use.WRITE, Place() as place):
                targets = self._targets.cells(place, viewpoint)
            case _:
                number = self._targets.value(access.target, viewpoint)
                targets = None if number is None else [number]
        return Conduct(self.of([access.use], targets), self.of(_CONFLICTS[access.use], targets))

    def _changes_of_the_count(self, viewpoint: Viewpoint) -> int:
        """No other process can die before the youngest."""
        youngest = None if viewpoint.pid == NOBODY else [len(viewpoint.state.processes) - 1]
        return self.of([Use.RUN]) | self.of([Use.DIE], youngest)

    def _minded_by_birth(self, proctype: int, viewpoint: Viewpoint) -> int:
        minded = self.of([Use.COUNT]) | self._changes_of_the_count(viewpoint)
        if self._program.proctypes[proctype].buffers:  # somebody may still have the number of a channel that is gone
            minded |= self.of(CHANNEL_USES) & ~self.of(CHANNEL_USES, range(len(viewpoint.state.channels) + 1))
        return minded | self.conduct(self._accesses.of_setups[proctype], self.anyone).minds

    def _death(self, viewpoint: Viewpoint) -> Conduct:
        """A process that is not yet born has only channels that nobody can use now."""
        if (pid := viewpoint.pid) == NOBODY:
            return Conduct(0, 0)
        process = viewpoint.state.processes[pid]
        first = process.older_channels + 1
        of_channels = self.of(CHANNEL_USES, range(first, first + len(process.proctype.buffers)))
        minded = of_channels | self.of([Use.COUNT, Use.RUN]) | self.of([Use.DIE], [pid + 1])
        return Conduct(of_channels | self.of([Use.DIE], [pid]), minded)


def _together(conducts: Iterable[Conduct]) -> Conduct:
    does = minds = 0
    for conduct in conducts:
        does, minds = does | conduct.does, minds | conduct.minds
    return Conduct(does, minds)
