"""Which channels an expression can name. Sets of them are bits: one for each global channel, and one for all others."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from imc2_plugin.support.bitsets import members
from imc2_plugin.support.clock import watched
from imc2_plugin.systems.promela.data import CHAN
from imc2_plugin.systems.promela.expressions import Constant, Expression, OwnChannel, Place, Run, parts_of
from imc2_plugin.systems.promela.places import cells_of, places_written
from imc2_plugin.systems.promela.program import Assign, Program, Statement

GLOBAL = -1  # in place of a proctype, as the owner of a variable
_OF_A_PROCESS, _ANY = 1, -1  # a number that has been given to one channel of a process may later mean another


class ChannelFlow:
    def __init__(self, program: Program, statements: Sequence[tuple[int, Statement]]) -> None:
        self._program = program
        self._named: dict[tuple[int, int], int] = {}  # by the owner of a variable, and its cell
        flows = [flow for proctype, statement in watched(statements) for flow in self._flows(proctype, statement)]
        flows += [flow for assignment in watched(program.setup) for flow in self._flows(GLOBAL, assignment)]
        flows = [flow for flow in watched(flows) if flow[1].type == CHAN]
        is_growing = True
        while is_growing:
            is_growing = False
            for owner, place, proctype, value in watched(flows):
                channels = _ANY if value is None else self.channels(value, proctype)
                for cell in _cells(place, owner):
                    is_growing |= channels & ~self._named.get(cell, 0) != 0
                    self._named[cell] = self._named.get(cell, 0) | channels

    def channels(self, expression: Expression, proctype: int) -> int:
        match expression:
            case Constant(number) if 0 < number <= len(self._program.buffers):
                return 1 << number
            case OwnChannel():
                return _OF_A_PROCESS
            case Place() if expression.type == CHAN:
                channels = 0
                for cell in _cells(expression, proctype):
                    channels |= self._named.get(cell, 0)
                return channels
        return 0 if expression == Constant(0) else _ANY

    def _flows(self, proctype: int, statement: Statement) -> Iterator[tuple[int, Place, int, Expression | None]]:
        """A place and a value for it, each with its proctype. None is for whatever a message may bring."""
        for place in places_written(statement):
            yield proctype, place, proctype, statement.value if isinstance(statement, Assign) else None
        for run in parts_of(statement):
            if isinstance(run, Run):
                parameters = self._program.proctypes[run.proctype].parameters
                for parameter, argument in zip(parameters, run.arguments, strict=False):
                    yield run.proctype, parameter, proctype, argument


def _cells(place: Place, proctype: int) -> Iterator[tuple[int, int]]:
    return ((proctype if place.is_local else GLOBAL, cell) for cell in members(cells_of(place)))
