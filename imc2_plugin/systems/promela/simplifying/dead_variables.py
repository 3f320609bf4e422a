"""Sets a local variable to 0 where it will not be read before it is written, so that states differ in less."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from imc2_plugin.support.bitsets import members
from imc2_plugin.support.clock import watched
from imc2_plugin.support.memory import Allowance
from imc2_plugin.systems.promela.expressions import Expression, Place, Remote, parts_of
from imc2_plugin.systems.promela.places import cells_in, cells_of, places_written, statements_of
from imc2_plugin.systems.promela.program import Assign, Die, Program, Receive, Statement

_CELL_BYTES = 50


class _Usage(NamedTuple):
    """Of the cells of a frame."""

    reads: int
    may_write: int
    overwrites: int


def without_dead_values(program: Program, atoms: Sequence[Expression]) -> Program:
    statements = list(statements_of(program))
    usages = {id(statement): _usage(statement) for _, statement in watched(statements)}
    live = _live_cells(program, usages)
    mortal = _cells_of_variables(program, statements)
    for proctype, cells in _read_elsewhere(program, atoms, statements).items():
        mortal[proctype] &= ~cells
    room, transitions = Allowance("finding the dead variables"), []
    listed = cache(lambda cells: tuple(members(cells)))
    for transition in watched(program.transitions):
        proctype = program.nodes[transition.source].proctype
        is_first = transition.source == program.proctypes[proctype].start
        may_have_values = mortal[proctype] if is_first else live[transition.source]
        may_have_values |= usages[id(transition.statement)].may_write
        dying = may_have_values & ~live[transition.target] & mortal[proctype]
        room.take(_CELL_BYTES * dying.bit_count())
        transitions.append(
            transition if isinstance(transition.statement, Die) else transition._replace(forgets=listed(dying))
        )
    return program._replace(transitions=tuple(transitions))


def _usage(statement: Statement) -> _Usage:
    written = places_written(statement)
    read: object = statement
    if isinstance(statement, Assign):
        read = statement.value
    elif isinstance(statement, Receive):
        read = statement.channel, statement.pattern
    may_write = overwrites = 0
    for place in written:
        if place.is_local:
            may_write |= cells_of(place)
            overwrites |= 0 if place.indices else cells_of(place)
    return _Usage(cells_in((read, *(place.indices for place in written))).of_frame, may_write, overwrites)


def _live_cells(program: Program, usages: dict[int, _Usage]) -> list[int]:
    """For each node, those that may be read before they are overwritten."""
    live, is_growing = [0] * len(program.nodes), True
    Allowance("finding the dead variables").take(
        sum([program.proctypes[x.proctype].size for x in program.nodes[1:]]) // 8
    )
    while is_growing:
        before = live[:]
        for transition in watched(program.transitions[::-1]):  # most transitions lead to a later node
            usage = usages[id(transition.statement)]
            live[transition.source] |= usage.reads | (live[transition.target] & ~usage.overwrites)
        is_growing = live != before
    return live


def _cells_of_variables(program: Program, statements: list[tuple[int, Statement]]) -> list[int]:
    """For each proctype, those that can get a value. Its node and the messages in its channels are not among them."""
    cells = [cells_in(proctype.parameters).of_frame for proctype in program.proctypes]
    for proctype, statement in watched(statements):
        for place in places_written(statement):
            cells[proctype] |= cells_of(place) if place.is_local else 0
    return cells


def _read_elsewhere(
    program: Program, atoms: Sequence[Expression], statements: list[tuple[int, Statement]]
) -> dict[int, int]:
    """For each proctype, the cells that its provided clause or a remote reference can read at any time."""
    clauses = [proctype.provided for proctype in program.proctypes]
    cells = defaultdict(int, {number: cells_in(clause).of_frame for number, clause in enumerate(clauses)})
    for part in parts_of((*atoms, *clauses, *(statement for _, statement in statements))):
        if isinstance(part, Remote) and isinstance(part.member, Place):
            cells[part.proctype] |= cells_of(part.member)
    return cells
