"""The cells that statements read and write, as bits of integers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from imc2_plugin.support.clock import watched
from imc2_plugin.systems.promela.expressions import Place, parts_of
from imc2_plugin.systems.promela.program import Assign, Program, Receive, Statement


class Cells(NamedTuple):
    of_globals: int = 0
    of_frame: int = 0


def cells_of(place: Place) -> int:
    """All that it can be, whatever its indices are."""
    cells = 1 << place.offset
    for _, length, stride in place.indices:
        if stride:
            cells *= ((1 << length * stride) - 1) // ((1 << stride) - 1)  # a bit for each multiple of the stride
    return cells


def cells_in(whole: object) -> Cells:
    """Those of all places in some expressions or statements."""
    of_globals = of_frame = 0
    for part in parts_of(whole):
        if isinstance(part, Place) and part.is_local:
            of_frame |= cells_of(part)
        elif isinstance(part, Place):
            of_globals |= cells_of(part)
    return Cells(of_globals, of_frame)


def places_written(statement: Statement) -> list[Place]:
    if isinstance(statement, Receive):
        return [place for _, place in statement.places]
    return [statement.place] if isinstance(statement, Assign) and statement.place is not None else []


def statements_of(program: Program) -> Iterator[tuple[int, Statement]]:
    """Each once, though transitions share them, with its proctype. The setups of the proctypes are among them."""
    seen = set()
    for transition in watched(program.transitions):
        proctype = program.nodes[transition.source].proctype
        if (proctype, id(transition.statement)) not in seen:
            seen.add((proctype, id(transition.statement)))
            yield proctype, transition.statement
    for number, each in enumerate(program.proctypes):
        yield from ((number, assignment) for assignment in watched(each.setup))


def globals_written(statements: Iterable[Statement]) -> int:
    written = 0
    for statement in statements:
        for place in places_written(statement):
            written |= 0 if place.is_local else cells_of(place)
    return written
