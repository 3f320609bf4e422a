"""Which cells or channels an access means. Variables that will keep their values until then can tell."""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from typing import NamedTuple

from imc2_plugin.support.bitsets import members
from imc2_plugin.support.clock import watched
from imc2_plugin.systems.promela.accesses import Access, Accesses, Use
from imc2_plugin.systems.promela.data import FIRST_GLOBAL_CELL, PLACE_CELL
from imc2_plugin.systems.promela.evaluation import Evaluation
from imc2_plugin.systems.promela.expressions import (
    Builtin,
    ChannelTest,
    Expression,
    OwnChannel,
    Place,
    Poll,
    Run,
    RunTimeError,
    parts_of,
)

_MOST_CELLS_LISTED, _MOST_LOCALS_NEEDED = 256, 64
IDENTITY = 1 << PLACE_CELL  # among the cells of a frame, this stands for the pid and the process's own channels
ALL_LOCALS = -1


class Viewpoint(NamedTuple):
    """A process in a state, and the cells of its frame that may have changed by the time of an access."""

    state: Evaluation
    pid: int
    changing: int


def extent(place: Place) -> int:
    """The cells from its first to its last, as bits."""
    length = 1 + sum([(index.length - 1) * index.stride for index in place.indices])
    return ((1 << length) - 1) << place.offset


class Targets:
    def __init__(self, accesses: Accesses) -> None:
        self._accesses = accesses
        self._changing_globals = (1 << FIRST_GLOBAL_CELL) - 1
        for use, place in watched(accesses.listed):
            if use == Use.WRITE and isinstance(place, Place):
                self._changing_globals |= extent(place)
        self._locals_of = cache(self._find_locals_of)

    def locals_written(self, accesses: int) -> int:
        written = 0
        for use, place in map(self._accesses.listed.__getitem__, members(accesses)):
            if use == Use.WRITE_LOCAL and isinstance(place, Place):
                written |= extent(place)
        return written

    def locals_needed(self, access: Access) -> int:
        """The cells of a frame on which its target depends."""
        if access.use in (Use.READ, Use.WRITE) and isinstance(access.target, Place):
            expressions = [index.value for index in access.target.indices]
        else:
            expressions = [access.target] if access.use in (Use.SEND, Use.RECEIVE, Use.OBSERVE) else []
        needed = 0
        for expression in expressions:
            needed |= self._locals_of(expression) or 0
        return needed

    def value(self, expression: Expression, viewpoint: Viewpoint) -> int | None:
        """None if it cannot be told."""
        if (needed := self._locals_of(expression)) is not None and not needed & viewpoint.changing:
            with suppress(RunTimeError):
                return viewpoint.state.value(expression, viewpoint.pid)
        return None

    def cells(self, place: Place, viewpoint: Viewpoint) -> list[int] | None:
        """Those that it may be. None if they are many."""
        cells = [place.offset]
        for index, length, stride in place.indices:
            position = self.value(index, viewpoint)
            positions = range(length) if position is None else [position]
            if len(cells) * len(positions) > _MOST_CELLS_LISTED:
                return None
            cells = [cell + stride * each for cell in cells for each in positions]
        return cells

    def _find_locals_of(self, expression: Expression) -> int | None:
        """None if it also depends on something that other processes can change."""
        needed = 0
        for part in parts_of(expression):
            match part:
                case Place(is_local=True):
                    needed |= extent(part)
                case Place() if extent(part) & self._changing_globals:
                    return None
                case OwnChannel() | Builtin("_pid"):
                    needed |= IDENTITY
                case Builtin() | ChannelTest() | Poll() | Run():
                    return None
        return needed if needed.bit_count() <= _MOST_LOCALS_NEEDED else None
