"""Tells what a step does, in the model's own names."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress

from imc2_plugin.support.memory import Allowance
from imc2_plugin.systems.cursor import Event, Message
from imc2_plugin.systems.promela.data import CHAN, Scalar
from imc2_plugin.systems.promela.expressions import Place, Remote, RunTimeError, parts_of
from imc2_plugin.systems.promela.machine import Machine
from imc2_plugin.systems.promela.memory import Channel
from imc2_plugin.systems.promela.program import Assert, Die, Guard, Print, Receive, Send, Statement, Transition

_EVENT_BYTES = 500
_CONVERSION = re.compile(r"%([-+ #0]*+[0-9]{0,2}+)l*+([cdeiouxX%])")
_MOST_VALUES_SHOWN = 6


def label_of(events: Sequence[Event]) -> str:
    """The first statement of each process that moves in a step."""
    first = {event.process: event for event in reversed(events)}
    in_order = [first[process] for process in dict.fromkeys([event.process for event in events])]
    return " | ".join([f"{event.process} line {event.line}: {event.statement}" for event in in_order])


class Narrator(Machine):
    _told: list[Event]
    _room: Allowance
    _last: tuple[int, Statement]

    @classmethod
    def of(cls, machine: Machine) -> Narrator:
        narrator = object.__new__(cls)
        vars(narrator).update(vars(machine.copy()), _told=[], _room=Allowance("telling a step"))
        return narrator

    def events(self, error: str) -> tuple[Event, ...]:
        """`error` says why the last of them has halted the run, if it has."""
        if error:
            pid, statement = self._last
            values = self._values_in(statement.condition, pid) if isinstance(statement, Assert) else ""
            self._amend(error=error + values)
        return tuple(self._told)

    def note_statement(self, pid: int, transition: Transition) -> None:
        self._room.take(_EVENT_BYTES)
        self._told.append(Event(self.process_name(pid), *transition.location))
        self._last = pid, transition.statement

    def note_change(self, place: Place, address: int, value: int, pid: int) -> None:
        if value != (old := self.cells[address]):
            change = self._name(place, pid), self._shown(old, place.type), self._shown(value, place.type)
            self._amend(changes=(*self._told[-1].changes, change))

    def note_message(self, operation: str, channel: Channel, message: Sequence[int], position: int) -> None:
        self._amend(message=Message(operation, self._channel_name(channel), self._fields(message, channel), position))

    def note_output(self, statement: Print, values: Sequence[int]) -> None:
        remaining = iter(values)

        def converted(conversion: re.Match[str]) -> str:
            flags, letter = conversion.groups()
            if letter == "%" or (value := next(remaining, None)) is None:
                return "%" if letter == "%" else conversion[0]
            if letter == "e":
                return str(self._shown(value, Scalar("mtype", 8, mtype=statement.mtype)))
            return f"%{flags}{letter}" % (value % 256 if letter == "c" else value if letter in "di" else value % 2**32)

        self._amend(output=_CONVERSION.sub(converted, statement.template))

    def start_process(self, number: int, arguments: Sequence[int]) -> int:
        pid = super().start_process(number, arguments)
        self._amend(started=self.process_name(pid))
        return pid

    def _amend(self, **parts: object) -> None:
        self._told[-1] = self._told[-1]._replace(**parts)  # type: ignore[arg-type]

    def waiting(self) -> tuple[Event, ...]:
        """In a state with no step: each statement at which a process waits, unless that may be its end."""
        return tuple(
            [
                Event(self.process_name(pid), *transition.location, error=self._obstacle(transition.statement, pid))
                for pid in range(len(self.processes))
                if "end" not in self.node_of(pid).marks
                for transition in map(self.program.transitions.__getitem__, self.node_of(pid).transitions)
            ]
        )

    def _obstacle(self, statement: Statement, pid: int) -> str:
        provided = self.processes[pid].proctype.provided
        if provided is not None and not self.value(provided, pid):
            return "its provided clause is false" + self._values_in(provided, pid)
        if isinstance(statement, Guard):
            return "this is false" + self._values_in(statement.condition, pid)
        if isinstance(statement, Die):
            return "a younger process has to end first"
        assert isinstance(statement, Send | Receive)
        channel = self.channel(self.value(statement.channel, pid))
        name = self._channel_name(channel)
        if channel.buffer.capacity == 0:
            return f"nobody {'receives' if isinstance(statement, Send) else 'sends'} such a message on {name}"
        if isinstance(statement, Send) or not (messages := self.messages(channel)):
            return f"{name} is {'full' if isinstance(statement, Send) else 'empty'}"
        if statement.pattern.is_anywhere:
            return f"no message in {name} matches"
        return f"the first message in {name} is {', '.join(map(str, self._fields(messages[0], channel)))}"

    def _values_in(self, expression: object, pid: int) -> str:
        values = {}
        parts = list(parts_of(expression))
        of_others = [part.member for part in parts if isinstance(part, Remote)]
        for place in [part for part in parts if isinstance(part, Place) and part not in of_others]:
            with suppress(RunTimeError):
                value = self.value(place, pid)
                is_channel = place.type == CHAN and value
                name = f"len({self._name(place, pid)})" if is_channel else self._name(place, pid)
                values[name] = self.length(self.channel(value)) if is_channel else self._shown(value, place.type)
        shown = [f"{name} = {value}" for name, value in values.items()][:_MOST_VALUES_SHOWN]
        return ", with " + ", ".join(shown) if shown else ""

    def process_name(self, pid: int) -> str:
        return f"{self.processes[pid].proctype.name}[{pid}]"

    def _name(self, place: Place, pid: int) -> str:
        return place.name.format(*[self.value(index.value, pid) for index in place.indices])

    def _channel_name(self, channel: Channel) -> str:
        name = channel.buffer.name
        return name if channel.owner is None else f"{self.process_name(channel.owner)}:{name}"

    def _fields(self, message: Sequence[int], channel: Channel) -> tuple[int | str, ...]:
        return tuple(map(self._shown, message, channel.buffer.fields))

    def _shown(self, value: int, scalar: Scalar) -> int | str:
        if scalar == CHAN and 0 < value <= len(self.channels):
            return self._channel_name(self.channel(value))
        names = [] if scalar.mtype is None else self.program.mtypes.get(scalar.mtype, [])
        return names[value - 1] if 0 < value <= len(names) else value
