"""The values of expressions in a state."""

from __future__ import annotations

from collections.abc import Sequence

from imc2_plugin.support.clock import watched
from imc2_plugin.systems.promela.expressions import (
    AboutProcess,
    Builtin,
    Chain,
    ChannelTest,
    Conditional,
    Constant,
    Expression,
    Junction,
    OwnChannel,
    Pattern,
    Place,
    Poll,
    Remote,
    Run,
    RunTimeError,
    Unary,
    binary,
    unary,
)
from imc2_plugin.systems.promela.memory import Channel, Memory
from imc2_plugin.systems.promela.program import Assign

NOBODY = -1  # the pid with which a property or a global declaration is evaluated


class Evaluation(Memory):
    """Each method takes the pid of the process that evaluates, and may raise RunTimeError."""

    def builtin(self, name: str) -> int:
        """Those that depend on what the processes can do."""
        raise NotImplementedError

    def is_enabled(self, pid: int, asking: int) -> bool:
        raise NotImplementedError

    def value(self, expression: Expression, pid: int) -> int:
        match expression:
            case Constant(number):
                return number
            case Place():
                return self.cells[self.address(expression, pid, pid)]
            case Chain(first, rest):
                result = self.value(first, pid)
                for symbol, operand in rest:
                    result = binary(symbol, result, self.value(operand, pid))
                return result
            case Junction(symbol, operands):
                values = (self.value(operand, pid) for operand in operands)
                return int(all(values) if symbol == "&&" else any(values))
            case Unary(symbol, operand):
                return unary(symbol, self.value(operand, pid))
            case Conditional(condition, if_true, if_false):
                return self.value(if_true if self.value(condition, pid) else if_false, pid)
        return self._about_processes_or_channels(expression, pid)

    def _about_processes_or_channels(self, expression: Expression, pid: int) -> int:
        match expression:
            case ChannelTest(function, channel):
                return self._test(function, self.channel(self.value(channel, pid)))
            case Poll(channel, pattern):
                return self.find_message(self.channel(self.value(channel, pid)), pattern, pid) is not None
            case OwnChannel(position):
                return self.processes[pid].older_channels + position + 1
            case Builtin(name):
                return pid if name == "_pid" else self.builtin(name)
            case AboutProcess(function, other):
                return self._about(function, self.value(other, pid), pid)
            case Remote():
                return self._remote(expression, pid)
        assert isinstance(expression, Run)
        return self.start_process(expression.proctype, [self.value(x, pid) for x in expression.arguments])

    def address(self, place: Place, pid: int, owner: int) -> int:
        """`pid` evaluates the indices, and a local variable is that of `owner`."""
        address = place.offset + (self.processes[owner].frame if place.is_local else 0)
        for index, length, stride in place.indices:
            if not 0 <= (position := self.value(index, pid)) < length:
                raise RunTimeError(f"the index {position} is outside an array of length {length}")
            address += position * stride
        return address

    def start_process(self, number: int, arguments: Sequence[int]) -> int:
        proctype = self.program.proctypes[number]
        pid = self.add_process(proctype)
        for parameter, argument in zip(proctype.parameters, arguments, strict=False):  # an active one has none
            self.cells[self.address(parameter, pid, pid)] = parameter.type.wrapped(argument)
        self.set_up(proctype.setup, pid)
        return pid

    def set_up(self, assignments: Sequence[Assign], pid: int) -> None:
        for assignment in watched(assignments):
            try:
                place, value = assignment.place, self.value(assignment.value, pid)
            except RunTimeError as error:
                error.assignment = assignment
                raise
            assert place is not None
            self.cells[self.address(place, pid, pid)] = place.type.wrapped(value)

    def find_message(self, channel: Channel, pattern: Pattern, pid: int) -> int | None:
        """The position of the message that a receive would take."""
        if channel.buffer.capacity == 0:
            raise RunTimeError("a rendezvous channel cannot be polled")
        for position, message in enumerate(self.messages(channel)):
            if self.matches(message, pattern, pid):
                return position
            if not pattern.is_anywhere:
                break
        return None

    def matches(self, message: Sequence[int], pattern: Pattern, pid: int) -> bool:
        if pattern.length > len(message):
            raise RunTimeError(f"this takes {pattern.length} fields, but the channel has {len(message)}")
        wanted = [self.value(value, pid) for _, value in pattern.values]
        return wanted == [message[field] for field, _ in pattern.values]

    def _test(self, function: str, channel: Channel) -> int:
        length = self.length(channel)
        is_full = 0 < length == channel.buffer.capacity
        return {"len": length, "empty": not length, "nempty": length > 0, "full": is_full, "nfull": not is_full}[
            function
        ]

    def _about(self, function: str, other: int, pid: int) -> int:
        if not 0 <= other < len(self.processes):
            return 0
        return self.node_of(other).pc_value if function == "pc_value" else self.is_enabled(other, pid)

    def _remote(self, remote: Remote, pid: int) -> int:
        candidates = [x for x in range(len(self.processes)) if self.node_of(x).proctype == remote.proctype]
        owner = min(candidates, default=NOBODY) if remote.pid is None else self.value(remote.pid, pid)
        if owner not in candidates:
            return 0
        if isinstance(remote.member, str):
            return remote.member in self.node_of(owner).labels
        return self.cells[self.address(remote.member, pid, owner)]
