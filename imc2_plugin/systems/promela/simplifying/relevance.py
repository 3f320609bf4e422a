"""Takes out the data that cannot matter: variables and fields of messages on which no guard, error or atom depends."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.systems.promela.data import BIT, PLACE_CELL
from imc2_plugin.systems.promela.expressions import (
    Chain,
    Constant,
    Expression,
    Index,
    Pattern,
    Place,
    Poll,
    Remote,
    Run,
    may_divide_by_zero,
    may_fail,
    parts_of,
)
from imc2_plugin.systems.promela.places import cells_of, statements_of
from imc2_plugin.systems.promela.program import Assert, Assign, Guard, Print, Program, Receive, Send, Statement
from imc2_plugin.systems.promela.simplifying.channel_flow import GLOBAL, ChannelFlow

SKIP = Guard(Constant(1))
_ZERO = Constant(0)


def with_relevant_data(program: Program, atoms: Sequence[Expression], checks_assertions: bool) -> Program:
    """It takes the same transitions, and fails in the same ones."""
    relevance = _Relevance(program, atoms, checks_assertions)
    transitions = [
        x._replace(statement=relevance.kept[program.nodes[x.source].proctype, id(x.statement)])
        for x in watched(program.transitions)
    ]
    proctypes = [
        proctype._replace(setup=tuple([x for x in watched(proctype.setup) if relevance.is_needed(number, x)]))
        for number, proctype in enumerate(program.proctypes)
    ]
    return program._replace(transitions=tuple(transitions), proctypes=tuple(proctypes))


class _Relevance:
    """Each statement is cut down to what is relevant so far. What that still reads is relevant too."""

    def __init__(self, program: Program, atoms: Sequence[Expression], checks_assertions: bool) -> None:
        self._program, self._checks_assertions = program, checks_assertions
        statements = list(statements_of(program))
        self._flow = ChannelFlow(program, statements)
        self._cells = defaultdict[int, int](int)  # of each proctype, and the global ones
        self._channels = defaultdict[int, int](int)  # for each field, those in which it is relevant
        self._has_grown = True
        self.kept: dict[tuple[int, int], Statement] = {}  # by the proctype and the identity of the original
        self._need(GLOBAL, atoms)
        for number, proctype in enumerate(program.proctypes):
            self._need(number, [proctype.provided or _ZERO])
        while self._has_grown:
            self._has_grown = False
            for number, statement in reversed(statements):  # most values are written before they are read
                checkpoint()
                self._reconsider(number, statement)

    def is_needed(self, proctype: int, assignment: Assign) -> bool:
        return self.kept[proctype, id(assignment)] != SKIP

    def _reconsider(self, proctype: int, statement: Statement) -> None:
        before = self.kept.get((proctype, id(statement)))
        if before is not statement and (kept := self._cut_down(proctype, statement)) != before:
            self.kept[proctype, id(statement)] = statement if kept == statement else kept
            self._need_for(proctype, kept)

    def _cut_down(self, proctype: int, statement: Statement) -> Statement:
        match statement:
            case Assert() if not self._checks_assertions:
                return SKIP
            case Print(_, values):
                return _only_checking(values)
            case Assign(place, Run(started, arguments)):
                parameters = self._program.proctypes[started].parameters
                kept = [
                    x if self._matters(started, y) or may_fail(x) else _ZERO
                    for x, y in zip(arguments, parameters, strict=True)
                ]
                return Assign(place if self._keeps(proctype, place) else None, Run(started, tuple(kept)))
            case Assign(place, value) if place is None or not self._matters(proctype, place):
                return _only_checking([value] if place is None else [value, place])
            case Send(channel, values, is_sorted=False):
                channels = self._flow.channels(channel, proctype)
                kept = [
                    x if self._channels[field] & channels or may_fail(x) else _ZERO for field, x in enumerate(values)
                ]
                return replace(statement, values=tuple(kept))
            case Receive(places=places):
                return replace(statement, places=tuple([x for x in places if self._keeps(proctype, x[1])]))
        return statement

    def _keeps(self, proctype: int, place: Place | None) -> bool:
        """Whether a store into it stays."""
        return place is not None and (bool(place.indices) or self._matters(proctype, place))

    def _matters(self, proctype: int, place: Place) -> bool:
        return self._cells[proctype if place.is_local else GLOBAL] & cells_of(place) != 0

    def _need_for(self, proctype: int, statement: Statement) -> None:
        match statement:
            case Assign(place, value):
                self._need(proctype, [value, *(index.value for index in (place.indices if place else ()))])
            case Receive(channel, pattern, places):
                self._need(proctype, [Poll(channel, pattern), *(x.value for _, place in places for x in place.indices)])
                self._need_fields(proctype, channel, [field for field, _ in places])
            case Send(channel, values, is_sorted=True):
                self._need(proctype, [channel, *values])
                self._need_fields(proctype, channel, range(len(values)))
            case _:
                self._need(proctype, [statement])

    def _need(self, proctype: int, wholes: Iterable[object]) -> None:
        for part in parts_of(tuple(wholes)):
            match part:
                case Place():
                    self._add(self._cells, proctype if part.is_local else GLOBAL, cells_of(part))
                case Remote(other, _, Place() as place):
                    self._add(self._cells, other, cells_of(place))
                case Poll(channel, Pattern(values=values)):
                    self._need_fields(proctype, channel, [field for field, _ in values])

    def _need_fields(self, proctype: int, channel: Expression, fields: Iterable[int]) -> None:
        for field in fields:
            self._add(self._channels, field, self._flow.channels(channel, proctype))

    def _add(self, table: dict[int, int], key: int, more: int) -> None:
        self._has_grown |= more & ~table[key] != 0
        table[key] |= more


def _only_checking(expressions: Iterable[Expression]) -> Statement:
    """A statement that does nothing, but fails if they do."""
    checks = tuple([check for expression in expressions for check in _checks(expression)])
    return Print("", checks) if checks else SKIP


def _checks(expression: Expression) -> Iterator[Expression]:
    match expression:
        case Place(indices=indices) if indices:
            # With the stride 0 it reads only the process's own node.
            yield Place("", BIT, True, PLACE_CELL, tuple([Index(value, length, 0) for value, length, _ in indices]))
        case Chain(first, rest):
            yield from _checks(first)
            for symbol, operand in rest:
                yield from (
                    [Chain(_ZERO, ((symbol, operand),))] if may_divide_by_zero(symbol, operand) else _checks(operand)
                )
        case _ if may_fail(expression):
            yield expression
