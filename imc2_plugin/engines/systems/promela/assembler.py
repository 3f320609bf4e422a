"""Turns expressions into code for the kernel's stack machine. `kernel/systems/promela_code.pxi` has the operations."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence

from imc2_plugin.kernel.systems import Operation
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import Allowance
from imc2_plugin.systems.promela.data import ACCEPT_CELL, FAILED, HALT_CELL, INT, SPINNING, Scalar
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
    Unary,
)
from imc2_plugin.systems.promela.program import Node, Program

NO_ROUTINE = -1
BINARY = {
    "+": Operation.ADD,
    "-": Operation.SUBTRACT,
    "*": Operation.MULTIPLY,
    "/": Operation.DIVIDE,
    "%": Operation.REMAINDER,
    "&": Operation.BIT_AND,
    "|": Operation.BIT_OR,
    "^": Operation.BIT_XOR,
    "<<": Operation.SHIFT_LEFT,
    ">>": Operation.SHIFT_RIGHT,
    "==": Operation.EQUAL,
    "!=": Operation.UNEQUAL,
    "<": Operation.LESS,
    "<=": Operation.AT_MOST,
    ">": Operation.GREATER,
    ">=": Operation.AT_LEAST,
}
_AS_BINARY = {"-": ("*", -1), "~": ("^", -1), "!": ("==", 0)}
_INSTRUCTION_BYTES, _NUMBER_BYTES = 120, 12


def width_of(scalar: Scalar) -> int:
    """The bits that an assignment cuts off, as a negative number if the type is signed."""
    return scalar.bits - INT.bits if scalar.is_signed else INT.bits - scalar.bits


class Assembler:
    """`fixed` has the global cells that never change, with their values."""

    def __init__(self, program: Program, fixed: Mapping[int, int]) -> None:
        self.program, self._fixed = program, fixed
        self.code: list[tuple[int, int, int]] = []
        self.numbers: list[int] = []
        self.patterns: list[dict[str, int]] = []
        self._room = Allowance("the code of the model")

    def emit(self, operation: Operation, a: int = 0, b: int = 0) -> int:
        self.code.append((operation, a, b))
        return len(self.code) - 1

    def apply(self, symbol: str, number: int) -> None:
        """To the value on top, with a constant as the right operand."""
        self.emit(BINARY[symbol], number, b=True)

    def land(self, jumps: Iterable[int]) -> None:
        """Lets them lead to the next instruction."""
        for jump in jumps:
            self.code[jump] = self.code[jump][0], len(self.code), 0

    def routine(self, write: Callable[..., None], *arguments: object) -> int:
        checkpoint()
        start = len(self.code)
        write(*arguments)
        self.emit(Operation.RETURN)
        self._room.take(_INSTRUCTION_BYTES * (len(self.code) - start))
        return start

    def listed(self, numbers: Iterable[int]) -> tuple[int, int]:
        """Where they begin and end in `numbers`."""
        first = len(self.numbers)
        self.numbers += numbers
        self._room.take(_NUMBER_BYTES * (len(self.numbers) - first))
        return first, len(self.numbers)

    def table(self, entry: Callable[[int, Node], int]) -> int:
        """One with a number for each node."""
        return self.listed(map(entry, watched(range(len(self.program.nodes))), self.program.nodes))[0]

    def pattern(self, pattern: Pattern, needs_all_fields: bool = False) -> int:
        first, end = self.listed([field for field, _ in pattern.values])
        flags = {"is_anywhere": pattern.is_anywhere, "needs_all_fields": needs_all_fields}
        self.patterns.append({"length": pattern.length, "first": first, "end": end, **flags})
        return len(self.patterns) - 1

    def fixed_value(self, expression: Expression) -> int | None:
        if isinstance(expression, Place) and not expression.is_local and not expression.indices:
            return self._fixed.get(expression.offset)
        return expression.value if isinstance(expression, Constant) else None

    def values(self, expressions: Iterable[Expression]) -> None:
        for expression in expressions:
            self.value(expression)

    def value(self, expression: Expression) -> None:
        if (number := self.fixed_value(expression)) is not None:
            self.emit(Operation.CONSTANT, number)
            return
        match expression:
            case Place(indices=()):
                self.emit(Operation.LOCAL if expression.is_local else Operation.GLOBAL, expression.offset)
            case Place():
                self._address(expression)
                self.emit(Operation.LOAD)
            case Chain(first, rest):
                self.value(first)
                self._chain(rest)
            case Junction(symbol, operands):
                self._junction(symbol, operands)
            case Unary(symbol, operand):
                self.value(operand)
                self.apply(*_AS_BINARY[symbol])
            case Conditional(condition, if_true, if_false):
                self.value(condition)
                to_else = self.emit(Operation.JUMP_UNLESS)
                self.value(if_true)
                to_end = self.emit(Operation.JUMP)
                self.land([to_else])
                self.value(if_false)
                self.land([to_end])
            case _:
                self._about_processes_or_channels(expression)

    def _about_processes_or_channels(self, expression: Expression) -> None:
        match expression:
            case ChannelTest(function, channel):
                self.value(channel)
                self.emit(Operation.IS_FULL if "full" in function else Operation.LENGTH)
                if function not in ("len", "full"):
                    self.apply("!=" if function == "nempty" else "==", 0)
            case Poll(channel, pattern):
                self.value(channel)
                self.emit(Operation.CAN_BE_POLLED)
                is_empty = self.emit(Operation.AND_THEN)
                self.values([channel, *(value for _, value in pattern.values)])
                self.emit(Operation.POLL, self.pattern(pattern))
                self.land([is_empty])
            case OwnChannel(position):
                self.emit(Operation.OWN_CHANNEL, position)
            case AboutProcess(function, pid):
                self.value(pid)
                self.emit(Operation.IS_ENABLED if function == "enabled" else Operation.PC_VALUE)
            case Remote():
                self._remote(expression)
            case Run(proctype, arguments):
                self.values(arguments)
                self.emit(Operation.RUN, proctype)
            case Builtin(name):
                self._builtin(name)

    def store(self, place: Place | None) -> None:
        """The value on top."""
        if place is None:
            self.emit(Operation.DROP)
        elif place.indices:
            self._address(place)
            self.emit(Operation.STORE, b=width_of(place.type))
        else:
            self.emit(
                Operation.STORE_LOCAL if place.is_local else Operation.STORE_GLOBAL, place.offset, width_of(place.type)
            )

    def _address(self, place: Place) -> None:
        self.emit(Operation.LOCAL_ADDRESS if place.is_local else Operation.CONSTANT, place.offset)
        self._add_indices(place)

    def _add_indices(self, place: Place) -> None:
        for index, length, stride in place.indices:
            self.value(index)
            self.emit(Operation.INDEX, length, stride)

    def _chain(self, rest: Sequence[tuple[str, Expression]]) -> None:
        for symbol, operand in rest:
            if isinstance(operand, Constant):
                self.apply(symbol, operand.value)
            else:
                self.value(operand)
                self.emit(BINARY[symbol])

    def _junction(self, symbol: str, operands: Sequence[Expression]) -> None:
        jumps = []
        for operand in operands[:-1]:
            self.value(operand)
            jumps.append(self.emit(Operation.AND_THEN if symbol == "&&" else Operation.OR_ELSE))
        self.value(operands[-1])
        self.apply("!=", 0)
        self.land(jumps)

    def owner(self, remote: Remote) -> None:
        """The process that it is about, or -1."""
        if remote.pid is not None:
            self.value(remote.pid)
        self.emit(Operation.OLDEST_OF if remote.pid is None else Operation.IF_OF, remote.proctype)

    def _remote(self, remote: Remote) -> None:
        self.owner(remote)
        if isinstance(member := remote.member, str):
            self.emit(Operation.LOOK_UP, self.table(lambda _, node: member in node.labels))
            return
        is_absent = self.emit(Operation.FRAME_OF)
        self.apply("+", member.offset)
        self._add_indices(member)
        self.emit(Operation.LOAD)
        self.land([is_absent])

    def _builtin(self, name: str) -> None:
        if name in ("_pid", "timeout"):
            self.emit(Operation.PID if name == "_pid" else Operation.TIMEOUT)
        elif name == "_error":
            self._halt_is(FAILED)
        elif name == "np_":
            self._no_process_is(lambda node: "progress" in node.marks)
            self._and_movable("!=")
            self._halt_is(SPINNING)
            self.emit(Operation.BIT_OR)
        elif name == "_accepting":
            self._runs_with_a_process(lambda node: "accept" in node.marks)
            self.emit(Operation.GLOBAL, ACCEPT_CELL)
            self._and_movable("!=")
            self.emit(Operation.BIT_OR)
        else:
            self._runs_with_a_process(lambda node: "end" not in node.marks)
            self._and_movable("==")

    def _runs_with_a_process(self, at: Callable[[Node], bool]) -> None:
        self._no_process_is(at)
        self.apply("==", 0)
        self._halt_is(0)
        self.emit(Operation.BIT_AND)

    def _halt_is(self, value: int) -> None:
        self.emit(Operation.GLOBAL, HALT_CELL)
        self.apply("==", value)

    def _no_process_is(self, at: Callable[[Node], bool]) -> None:
        self.emit(Operation.NEAREST, self.table(lambda _, node: not at(node)), 1)

    def _and_movable(self, comparison_with_zero: str) -> None:
        self.emit(Operation.MOVABLE)
        self.apply(comparison_with_zero, 0)
        self.emit(Operation.BIT_AND)
