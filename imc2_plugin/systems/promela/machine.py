"""What one statement does."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from imc2_plugin.systems.promela.data import ACCEPT_CELL, LAST_MOVER_CELL, PLACE_CELL
from imc2_plugin.systems.promela.expressions import Place, RunTimeError
from imc2_plugin.systems.promela.memory import Channel
from imc2_plugin.systems.promela.options import Enabling, Option, as_message
from imc2_plugin.systems.promela.program import Assert, Assign, Die, Hold, Print, Receive, Send, Transition


class Machine(Enabling):
    """The methods whose names begin with `note` do nothing here. A subclass tells a trace with them."""

    checks_assertions = notes_accept_labels = False

    def in_state(self, cells: Iterable[int]) -> Machine:
        machine = Machine(self.program, cells)
        machine.checks_assertions, machine.notes_accept_labels = self.checks_assertions, self.notes_accept_labels
        return machine

    def execute(self, option: Option) -> tuple[int, Hold]:
        """Returns who may go on at once, and how. After a rendezvous that is the receiver. Raises RunTimeError."""
        pid, transition = option.pid, self.program.transitions[option.transition]
        self.note_statement(pid, transition)
        if option.error is not None:
            raise RunTimeError(option.error)
        if option.receiver is not None and option.reception is not None:
            reception = self.program.transitions[option.reception]
            self._hand_over(pid, transition, option.receiver, reception)
            self._advance(pid, transition)
            pid, transition = option.receiver, reception
        else:
            self._take_effect(pid, transition)
        self._advance(pid, transition)
        if self.program.tracks_last_mover:
            self.cells[LAST_MOVER_CELL] = pid
        if self.notes_accept_labels and self.program.passes_accept_label(transition):
            self.cells[ACCEPT_CELL] = 1
        return pid, transition.hold

    def _advance(self, pid: int, transition: Transition) -> None:
        if not isinstance(transition.statement, Die):
            frame = self.processes[pid].frame
            self.cells[frame + PLACE_CELL] = transition.target
            for cell in transition.forgets:
                self.cells[frame + cell] = 0

    def _take_effect(self, pid: int, transition: Transition) -> None:
        match statement := transition.statement:
            case Assign(place, value):
                self._store(place, self.value(value, pid), pid)
            case Assert(condition):
                if self.checks_assertions and not self.value(condition, pid):
                    raise RunTimeError("the assertion fails")
            case Print(_, values):
                self.note_output(statement, [self.value(value, pid) for value in values])
            case Send():
                self._send(statement, pid)
            case Receive():
                self._receive(statement, pid)
            case Die():
                self.remove_youngest()

    def _store(self, place: Place | None, value: int, pid: int) -> None:
        if place is not None:
            address = self.address(place, pid, pid)
            self.note_change(place, address, place.type.wrapped(value), pid)
            self.cells[address] = place.type.wrapped(value)

    def _send(self, send: Send, pid: int) -> None:
        channel = self.channel(self.value(send.channel, pid))
        values, messages = self.sent_values(send, channel, pid), self.messages(channel)
        larger = (position for position, message in enumerate(messages) if send.is_sorted and message > values)
        position = next(larger, len(messages))
        messages.insert(position, as_message(values, channel))
        self.note_message("!", channel, messages[position], position)
        self.set_messages(channel, messages)

    def _receive(self, receive: Receive, pid: int) -> None:
        channel = self.channel(self.value(receive.channel, pid))
        position, messages = self.find_message(channel, receive.pattern, pid), self.messages(channel)
        assert position is not None
        self.note_message("?<>" if receive.leaves_message else "?", channel, messages[position], position)
        self._unpack(receive, messages[position], pid)
        if not receive.leaves_message:
            self.set_messages(channel, messages[:position] + messages[position + 1 :])

    def _hand_over(self, sender: int, sending: Transition, receiver: int, reception: Transition) -> None:
        send, receive = sending.statement, reception.statement
        assert isinstance(send, Send)
        assert isinstance(receive, Receive)
        channel = self.channel(self.value(send.channel, sender))
        message = as_message(self.sent_values(send, channel, sender), channel)
        self.note_message("!", channel, message, 0)
        self.note_statement(receiver, reception)
        self.note_message("?", channel, message, 0)
        self._unpack(receive, message, receiver)

    def _unpack(self, receive: Receive, message: Sequence[int], pid: int) -> None:
        if receive.needs_all_fields and receive.pattern.length != len(message):
            raise RunTimeError(f"this takes {receive.pattern.length} fields, but the channel has {len(message)}")
        for field, place in receive.places:
            self._store(place, message[field], pid)

    def note_statement(self, pid: int, transition: Transition) -> None:
        pass

    def note_change(self, place: Place, address: int, value: int, pid: int) -> None:
        pass

    def note_message(self, operation: str, channel: Channel, message: Sequence[int], position: int) -> None:
        pass

    def note_output(self, statement: Print, values: Sequence[int]) -> None:
        pass
