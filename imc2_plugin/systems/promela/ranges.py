"""Tells which processes cannot halt a run, from the range of values that each variable can have.

A local variable has a range at each node. A global one has one for all time, as others can change it at any moment.
All cells of an array or a record share a range.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.graphs import sccs
from imc2_plugin.support.memory import Allowance
from imc2_plugin.systems.promela.data import BYTE, FIRST_GLOBAL_CELL, PLACE_CELL, Variable
from imc2_plugin.systems.promela.expressions import (
    COMPARISONS,
    Builtin,
    Chain,
    ChannelTest,
    Conditional,
    Constant,
    Expression,
    Junction,
    Place,
    Unary,
)
from imc2_plugin.systems.promela.intervals import (
    ANY_VALUE,
    MIRRORED,
    OPPOSITES,
    ZERO,
    Interval,
    combined,
    exactly,
    truth,
    values_of,
)
from imc2_plugin.systems.promela.memory import Memory
from imc2_plugin.systems.promela.program import Assert, Assign, Else, Guard, Hold, Print, Program, Receive, Send
from imc2_plugin.systems.promela.waiting import cannot_block

Locals: TypeAlias = tuple[Interval, ...]  # for each variable of a proctype

_GROWTHS_BEFORE_WIDENING = 3
_NODE_BYTES, _RANGE_BYTES = 200, 80
_AS_BINARY = {"-": ("*", exactly(-1)), "~": ("^", exactly(-1)), "!": ("==", ZERO)}


def processes_that_may_halt(state: Memory, checks_assertions: bool) -> set[int]:
    """From this state on, which has all the processes that there will be."""
    shared, pids, spinning = _Globals(state), range(len(state.processes)), _nodes_that_may_spin(state.program)
    while True:
        shared.has_grown = False
        halting = {pid for pid in pids if _Process(state, pid, shared, spinning, checks_assertions).may_halt()}
        if not shared.has_grown:
            return halting


def _nodes_that_may_spin(program: Program) -> set[int]:
    """Those on a loop inside one step, and those at which a step may pass to and fro by rendezvous."""
    held = [(x.source, x.target, None) for x in watched(program.transitions) if x.hold != Hold.NONE]
    nodes = {source for loop in sccs(held) for source, _, _ in loop}
    if program.has_rendezvous:
        sending = {x.source for x in watched(program.transitions) if isinstance(x.statement, Send)}
        nodes |= sending.intersection([target for _, target, _ in held])
    return nodes


class _Variables:
    def __init__(self, variables: Sequence[Variable], cells: Sequence[int]) -> None:
        self.listed = sorted(variables, key=lambda variable: variable.offset)
        self._offsets = [variable.offset for variable in self.listed]
        values = (cells[x.offset : x.offset + x.size] for x in watched(self.listed))
        self.first_ranges = tuple([Interval(min(each), max(each)) for each in values])

    def number_of(self, place: Place) -> int:
        return bisect_right(self._offsets, place.offset) - 1


def _widened(old: Interval, new: Interval) -> Interval:
    """So that a counter reaches its full range at once."""
    return Interval(
        ANY_VALUE.low if new.low < old.low else old.low, ANY_VALUE.high if new.high > old.high else old.high
    )


class _Globals:
    def __init__(self, state: Memory) -> None:
        self._variables = _Variables(state.program.variables, state.cells)
        self._ranges, self.has_grown = list(self._variables.first_ranges), False
        self._growths = [0] * len(self._ranges)

    def read(self, place: Place) -> Interval:
        return values_of(BYTE) if place.offset < FIRST_GLOBAL_CELL else self._ranges[self._variables.number_of(place)]

    def write(self, place: Place, value: Interval) -> None:
        if not value.is_within(old := self._ranges[number := self._variables.number_of(place)]):
            self._growths[number] += 1
            is_restless = self._growths[number] > _GROWTHS_BEFORE_WIDENING
            self._ranges[number], self.has_grown = old.joined(values_of(place.type) if is_restless else value), True


class _Process:
    def __init__(self, state: Memory, pid: int, shared: _Globals, spinning: set[int], checks_assertions: bool) -> None:
        self._state, self._program, self._pid, self._shared = state, state.program, pid, shared
        self._spinning, self._checks_assertions, self._may_halt = spinning, checks_assertions, False
        self._proctype, frame, _ = state.processes[pid]
        self._start = state.cells[frame + PLACE_CELL]
        self._variables = _Variables(self._proctype.variables, state.cells[frame : frame + self._proctype.size])

    def may_halt(self) -> bool:
        """It goes on after a possible error, as others depend on the ranges that this process writes."""
        at_nodes, growths, pending = {self._start: self._variables.first_ranges}, dict[int, int](), {self._start: None}
        room = Allowance("the ranges of the variables")
        while pending:
            node, _ = pending.popitem()
            for target, after in self._successors(node, at_nodes[node]):
                checkpoint()
                if (before := at_nodes.get(target)) is None:
                    room.take(_NODE_BYTES + _RANGE_BYTES * len(after))
                elif all(map(Interval.is_within, after, before)):
                    continue
                else:
                    growths[target] = growths.get(target, 0) + (target <= node)  # each loop has a way back
                    is_restless = target <= node and growths[target] > _GROWTHS_BEFORE_WIDENING
                    after = tuple(map(_widened if is_restless else Interval.joined, before, after))
                at_nodes[target], pending[target] = after, None
        return self._may_halt or self._proctype.provided is not None

    def _successors(self, node: int, known: Locals) -> Iterator[tuple[int, Locals]]:
        otherwise: Locals | None = known
        for number in self._program.nodes[node].transitions:
            statement, _, target, hold, _, d_step, _, forgets = self._program.transitions[number]
            after = otherwise if isinstance(statement, Else) else self._after(statement, known, bool(d_step))
            if isinstance(statement, Guard) and otherwise is not None:
                otherwise = self._given(statement.condition, False, otherwise)
            if after is not None:
                may_block = hold == Hold.D_STEP and not cannot_block(self._program, target)
                self._may_halt |= may_block or node in self._spinning
                yield target, self._forgetting(forgets, after)

    def _forgetting(self, cells: Sequence[int], known: Locals) -> Locals:
        for cell in cells:
            known = self._stored(Place("", BYTE, True, cell), ZERO, known)
        return known

    def _after(self, statement: object, known: Locals, is_in_d_step: bool) -> Locals | None:
        match statement:
            case Guard(condition):
                self._value(condition, known)
                return self._given(condition, True, known)
            case Assert(condition) if self._checks_assertions:
                self._may_halt |= self._value(condition, known).has(0)
            case Assign(place, value):
                return self._stored(place, self._value(value, known), known)
            case Print(_, values):
                self._evaluate(values, known)
            case Send(channel, values):
                self._evaluate(values, known)
                self._use_channel(channel, known, len(values), must_be_buffered=is_in_d_step)
            case Receive(channel, pattern, places, leaves_message):
                self._evaluate([value for _, value in pattern.values], known)
                self._use_channel(channel, known, pattern.length, must_be_buffered=leaves_message)
                for _, place in places:
                    known = self._stored(place, ANY_VALUE, known)
        return known

    def _use_channel(self, channel: Expression, known: Locals, fields: int | None, must_be_buffered: bool) -> None:
        """Only a global channel is sure to exist."""
        numbers, buffers = self._value(channel, known), self._program.buffers
        self._may_halt |= not numbers.is_within(Interval(1, len(buffers)))
        for buffer in buffers[max(0, numbers.low - 1) : max(0, numbers.high)]:
            self._may_halt |= fields not in (None, len(buffer.fields)) or (must_be_buffered and buffer.capacity == 0)

    def _stored(self, place: Place | None, value: Interval, known: Locals) -> Locals:
        if place is None:
            return known
        self._check_indices(place, known)
        if not place.is_local:
            self._shared.write(place, value.wrapped(place.type))
            return known
        number, value = self._variables.number_of(place), value.wrapped(place.type)
        return _with(known, number, value if self._variables.listed[number].size == 1 else value.joined(known[number]))

    def _check_indices(self, place: Place, known: Locals) -> None:
        for index, length, _ in place.indices:
            self._may_halt |= not self._value(index, known).is_within(Interval(0, length - 1))

    def _evaluate(self, expressions: Sequence[Expression], known: Locals) -> None:
        for expression in expressions:
            self._value(expression, known)

    def _value(self, expression: Expression, known: Locals) -> Interval:
        match expression:
            case Constant(number):
                return exactly(number)
            case Place():
                return self._read(expression, known)
            case Builtin("_pid"):
                return exactly(self._pid)
            case Builtin("timeout"):
                return truth(True, True)
            case Unary(symbol, operand):
                return combined(_AS_BINARY[symbol][0], self._value(operand, known), _AS_BINARY[symbol][1])
            case Chain(first, rest):
                return self._chain(self._value(first, known), rest, known)
            case Junction():
                return truth(
                    self._given(expression, False, known) is not None, self._given(expression, True, known) is not None
                )
            case Conditional(condition, if_true, if_false):
                cases = [
                    (if_true, self._given(condition, True, known)),
                    (if_false, self._given(condition, False, known)),
                ]
                values = [self._value(value, given) for value, given in cases if given is not None]
                return values[0].joined(values[-1]) if values else ZERO
            case ChannelTest(function, channel):
                self._use_channel(channel, known, None, must_be_buffered=False)
                return Interval(0, ANY_VALUE.high if function == "len" else 1)
        self._may_halt = True
        return ANY_VALUE

    def _read(self, place: Place, known: Locals) -> Interval:
        self._check_indices(place, known)
        if not place.is_local:
            return self._shared.read(place)
        return ANY_VALUE if place.offset == PLACE_CELL else _clipped(known[self._variables.number_of(place)], place)

    def _chain(self, value: Interval, rest: Sequence[tuple[str, Expression]], known: Locals) -> Interval:
        for symbol, operand in rest:
            right = self._value(operand, known)
            may_divide_by_zero = symbol in ("/", "%") and right.has(0)
            self._may_halt |= may_divide_by_zero
            value = ANY_VALUE if may_divide_by_zero else combined(symbol, value, right)
        return value

    def _given(self, condition: Expression, is_true: bool, known: Locals) -> Locals | None:
        """What is known if it has this truth. None if it cannot have it."""
        match condition:
            case Unary("!", operand):
                return self._given(operand, not is_true, known)
            case Junction(symbol, operands):
                return self._given_junction(operands, symbol == "||", is_true, known)
            case Chain(left, ((symbol, right),)) if symbol in COMPARISONS:
                symbol = symbol if is_true else OPPOSITES[symbol]
                narrowed = self._narrowed(left, symbol, self._value(right, known), known)
                return (
                    None
                    if narrowed is None
                    else self._narrowed(right, MIRRORED[symbol], self._value(left, known), narrowed)
                )
        return self._narrowed(condition, "!=" if is_true else "==", ZERO, known)

    def _given_junction(
        self, operands: Sequence[Expression], decisive: bool, is_true: bool, known: Locals
    ) -> Locals | None:
        """An operand with the decisive truth ends the evaluation."""
        undecided: Locals | None = known
        decided: Locals | None = None
        for operand in operands:
            if undecided is not None:
                if is_true == decisive and (case := self._given(operand, decisive, undecided)) is not None:
                    decided = case if decided is None else tuple(map(Interval.joined, decided, case))
                undecided = self._given(operand, not decisive, undecided)
        return decided if is_true == decisive else undecided

    def _narrowed(self, expression: Expression, symbol: str, other: Interval, known: Locals) -> Locals | None:
        checkpoint()
        if (values := self._value(expression, known).where(symbol, other)) is None:
            return None
        if isinstance(expression, Place) and expression.is_local and not expression.indices:
            number = self._variables.number_of(expression)
            return _with(known, number, values) if self._variables.listed[number].size == 1 else known
        return known


def _clipped(values: Interval, place: Place) -> Interval:
    lowest, highest = values_of(place.type)
    return Interval(min(max(values.low, lowest), highest), max(min(values.high, highest), lowest))


def _with(known: Locals, number: int, values: Interval) -> Locals:
    return (*known[:number], values, *known[number + 1 :])
