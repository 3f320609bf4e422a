"""What the statements of a model can touch, as far as its text tells. Sets of accesses are bits of an integer."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from imc2_plugin.support.bitsets import bits
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import Allowance
from imc2_plugin.systems.promela.data import PROCESS_COUNT_CELL
from imc2_plugin.systems.promela.expressions import ChannelTest, Constant, Expression, Place, Poll, Run, parts_of
from imc2_plugin.systems.promela.program import (
    Assert,
    Assign,
    Die,
    Else,
    Guard,
    Hold,
    Node,
    Print,
    Program,
    Receive,
    Send,
    Statement,
)

_ACCESS_BYTES = 400
NO_TARGET = Constant(0)


class Use(Enum):
    READ = auto()  # of a global variable
    WRITE = auto()
    WRITE_LOCAL = auto()
    SEND = auto()
    RECEIVE = auto()
    OBSERVE = auto()  # of a channel: what happens depends on whether it has a message, room, or a receiver
    COUNT = auto()  # of the processes
    RUN = auto()
    DIE = auto()


class Access(NamedTuple):
    use: Use
    target: Expression  # a place, a channel, or the number of a proctype


class Accesses:
    def __init__(self, program: Program, checks_assertions: bool) -> None:
        self._program, self._checks_assertions = program, checks_assertions
        self._room = Allowance("finding the independent steps")
        self._numbers: dict[Access, int] = {}
        self.listed: list[Access] = []
        self.of_transitions = list(self._of_transitions())
        self.of_setups = [self.reads([x.value for x in proctype.setup]) for proctype in program.proctypes]
        self.of_futures = self._gather_futures()

    def _gather_futures(self) -> list[int]:
        """For each node, the accesses of all transitions that can be reached from it."""
        nodes, transitions = self._program.nodes, self._program.transitions
        found, is_growing = [0] * len(nodes), True
        self._room.take(len(nodes) * len(self.listed) // 8)
        while is_growing:
            before = found[:]
            for number in watched(reversed(range(len(transitions)))):  # most transitions lead to a later node
                found[transitions[number].source] |= self.of_transitions[number] | found[transitions[number].target]
            is_growing = found != before
        return found

    def reads(self, expressions: Iterable[Expression]) -> int:
        return self._numbered(_reads(expressions))

    def of_test(self, statement: Statement) -> int:
        """What is read to tell whether it can be taken."""
        match statement:
            case Guard(condition):
                return self.reads([condition])
            case Send(channel, values):
                return self.reads([channel, *values])
            case Receive(channel, pattern):
                return self.reads([channel, *(value for _, value in pattern.values)])
        return 0

    def _of_transitions(self) -> Iterator[int]:
        transitions = self._program.transitions
        observing = {x.target for x in transitions if x.hold != Hold.NONE}
        observing.update(number for number, node in enumerate(self._program.nodes) if self._has_priorities(node))
        for transition in watched(transitions):
            statement = transition.statement
            found = self.of_test(statement) | self._numbered(self._effects(statement))
            if isinstance(statement, Send | Receive) and transition.source in observing:
                found |= self._numbered([Access(Use.OBSERVE, statement.channel)])
            self._room.take(found.bit_length() // 8)
            yield found

    def _has_priorities(self, node: Node) -> bool:
        """Whether one of its transitions can be taken only if another cannot."""
        transitions = [self._program.transitions[number] for number in watched(node.transitions)]
        in_d_steps = Counter(x.d_step for x in transitions if x.d_step)
        has_rivals = any(count > 1 for count in in_d_steps.values())
        return has_rivals or any(x.escape or isinstance(x.statement, Else) for x in transitions)

    def _effects(self, statement: Statement) -> Iterator[Access]:
        match statement:
            case Assign(place, value):
                yield from _reads([value])
                yield from _writes([] if place is None else [place])
            case Assert(condition) if self._checks_assertions:
                yield from _reads([condition])
            case Print(_, values):  # which matter only if they can fail
                yield from _reads([value for value in values if not isinstance(value, Place) or value.indices])
            case Send(channel, _, is_sorted):
                uses = [Use.SEND, Use.RECEIVE, Use.OBSERVE] if is_sorted else [Use.SEND]
                yield from (Access(use, channel) for use in uses)
            case Receive(channel, _, places):
                yield Access(Use.RECEIVE, channel)
                yield from _writes([place for _, place in places])
            case Die():
                yield Access(Use.DIE, NO_TARGET)

    def _numbered(self, accesses: Iterable[Access]) -> int:
        numbers = []
        for access in accesses:
            checkpoint()
            numbers.append(self._numbers.setdefault(access, len(self.listed)))
            if numbers[-1] == len(self.listed):
                self._room.take(_ACCESS_BYTES)
                self.listed.append(access)
        return bits(numbers)


def _reads(expressions: Iterable[Expression]) -> Iterator[Access]:
    for part in parts_of(tuple(expressions)):
        match part:
            case Place(is_local=False, offset=offset):
                yield Access(Use.COUNT, NO_TARGET) if offset == PROCESS_COUNT_CELL else Access(Use.READ, part)
            case ChannelTest(_, channel) | Poll(channel, _):
                yield Access(Use.OBSERVE, channel)
            case Run(proctype):
                yield Access(Use.RUN, Constant(proctype))


def _writes(places: Iterable[Place]) -> Iterator[Access]:
    for place in places:
        yield Access(Use.WRITE_LOCAL if place.is_local else Use.WRITE, place)
        yield from _reads([index.value for index in place.indices])
