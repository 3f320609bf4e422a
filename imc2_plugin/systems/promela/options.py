"""Which statements the processes can take in a state."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from imc2_plugin.support.clock import checkpoint
from imc2_plugin.systems.promela.data import ACCEPT_CELL, FAILED, HALT_CELL, SPINNING
from imc2_plugin.systems.promela.evaluation import Evaluation
from imc2_plugin.systems.promela.expressions import RunTimeError
from imc2_plugin.systems.promela.memory import Channel
from imc2_plugin.systems.promela.program import Die, Else, Guard, Receive, Send


class Option(NamedTuple):
    """A transition that a process can take. If it is a send to a rendezvous, so does a receiver with its own."""

    pid: int
    transition: int
    receiver: int | None = None
    reception: int | None = None
    error: str | None = None  # a statement that cannot even be tested can be taken, and then fails

    @property
    def numbers(self) -> list[int]:
        return [self.pid, self.transition] + [x for x in (self.receiver, self.reception) if x is not None]


class Enabling(Evaluation):
    is_timeout = False
    _is_answering_enabled = False

    def first_options(self) -> list[Option]:
        """Those with which a step can begin. This sets `is_timeout`, which holds if there is none without it."""
        self.is_timeout = False
        if self.cells[HALT_CELL]:
            return []
        if options := self._options_of_all():
            return options
        self.is_timeout = True
        return self._options_of_all()

    def _options_of_all(self) -> list[Option]:
        return [option for pid in range(len(self.processes)) for option in self.options_of(pid)]

    def options_of(self, pid: int, heeds_provided: bool = True) -> list[Option]:
        checkpoint()
        try:
            if heeds_provided and not self._is_allowed(pid):
                return []
        except RunTimeError as error:
            return [Option(pid, self.node_of(pid).transitions[0], error=str(error))]
        return self._by_priority(pid, lambda number, has_earlier: self._ways(pid, number, has_earlier))

    def _is_allowed(self, pid: int) -> bool:
        provided = self.processes[pid].proctype.provided
        return provided is None or self.value(provided, pid) != 0

    def _by_priority(self, pid: int, ways: Callable[[int, bool], list[Option]]) -> list[Option]:
        """An escape that can be taken hides all that follows it. Of one d_step, only the first transition counts."""
        found: list[Option] = []
        escape = d_step = 0  # of the last transition that can be taken
        for number in self.node_of(pid).transitions:
            transition = self.program.transitions[number]
            if escape and transition.escape != escape:
                break
            if not (d_step and transition.d_step == d_step) and (more := ways(number, bool(found))):
                found += more
                escape, d_step = transition.escape, transition.d_step
        return found

    def _ways(self, pid: int, number: int, has_earlier: bool) -> list[Option]:
        statement = self.program.transitions[number].statement
        try:
            match statement:
                case Guard(condition):
                    is_possible = self.value(condition, pid) != 0
                case Else():
                    is_possible = not has_earlier
                case Die():
                    is_possible = pid == len(self.processes) - 1
                case Receive():
                    is_possible = self._can_receive(statement, pid)
                case Send():
                    channel = self.channel(self.value(statement.channel, pid))
                    if channel.buffer.capacity == 0:
                        return self._rendezvous(Option(pid, number), statement, channel)
                    is_possible = self.length(channel) < channel.buffer.capacity
                case _:
                    is_possible = True
        except RunTimeError as error:
            return [Option(pid, number, error=str(error))]
        return [Option(pid, number)] if is_possible else []

    def _can_receive(self, receive: Receive, pid: int) -> bool:
        """A rendezvous is an option of its sender."""
        channel = self.channel(self.value(receive.channel, pid))
        if channel.buffer.capacity == 0 and not receive.leaves_message:
            return False
        return self.find_message(channel, receive.pattern, pid) is not None

    def sent_values(self, send: Send, channel: Channel, pid: int) -> list[int]:
        """They do not yet have the widths of their fields."""
        if len(send.values) != len(channel.buffer.fields):
            raise RunTimeError(
                f"this sends {len(send.values)} fields, but the channel has {len(channel.buffer.fields)}"
            )
        return [self.value(value, pid) for value in send.values]

    def _rendezvous(self, sending: Option, send: Send, channel: Channel) -> list[Option]:
        if self.program.transitions[sending.transition].d_step:
            raise RunTimeError("a d_step cannot send to a rendezvous channel")
        message = as_message(self.sent_values(send, channel, sending.pid), channel)
        receivers = [pid for pid in range(len(self.processes)) if pid != sending.pid]
        return [option for pid in receivers for option in self._receptions(sending, channel, message, pid)]

    def _receptions(self, sending: Option, channel: Channel, message: list[int], pid: int) -> list[Option]:
        def ways(number: int, _: bool) -> list[Option]:
            receive = self.program.transitions[number].statement
            if not isinstance(receive, Receive) or not self._listens(receive, channel, pid):
                return []
            option = sending._replace(receiver=pid, reception=number)
            try:
                return [option] if self.matches(message, receive.pattern, pid) else []
            except RunTimeError as error:
                return [option._replace(error=str(error))]

        return self._by_priority(pid, ways)

    def _listens(self, receive: Receive, channel: Channel, pid: int) -> bool:
        """An error in this is one of the receiver's own options."""
        try:
            is_this_channel = self.channel(self.value(receive.channel, pid)) is channel
            return is_this_channel and not receive.leaves_message and self._is_allowed(pid)
        except RunTimeError:
            return False

    def is_enabled(self, pid: int, asking: int) -> bool:
        if pid == asking or self._is_answering_enabled:
            raise RunTimeError("the value of enabled() would depend on itself")
        self._is_answering_enabled = True
        try:
            return bool(self.options_of(pid, heeds_provided=False))
        finally:
            self._is_answering_enabled = False

    def builtin(self, name: str) -> int:
        halt = self.cells[HALT_CELL]
        if name in ("timeout", "_error"):
            return self.is_timeout if name == "timeout" else halt == FAILED
        marks = [self.node_of(pid).marks for pid in range(len(self.processes))]
        is_stuck = not self.first_options()
        if name == "_accepting":
            # A run that ends repeats its last state, but not its last step.
            has_just_passed = self.cells[ACCEPT_CELL] == 1 and not is_stuck
            return has_just_passed or (not halt and any("accept" in each for each in marks))
        if name == "_deadlock":
            return is_stuck and not halt and any("end" not in each for each in marks)
        return halt == SPINNING or not (is_stuck or any("progress" in each for each in marks))


def as_message(values: Sequence[int], channel: Channel) -> list[int]:
    return [field.wrapped(value) for field, value in zip(channel.buffer.fields, values, strict=True)]
