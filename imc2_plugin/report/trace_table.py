"""A trace in the terminal."""

from __future__ import annotations

from typing import TypeAlias

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from imc2_plugin.formats.source import visible
from imc2_plugin.report import traces
from imc2_plugin.systems.trace import Trace

_MOST_ROWS, _WIDEST_COLUMN = 60, 48
_HEADER = ("step", "true before it", "move", "by", "changes")


Table: TypeAlias = list[tuple[str, ...] | str]  # a text alone is a remark


def print_trace(console: Console, trace: Trace, has_ending: bool = True) -> None:
    table: Table = []
    for row in traces.rows(trace, _MOST_ROWS):
        if isinstance(row, int):
            table.append(f"{row:,} more steps; --json has them all")
            continue
        if trace.loop and row.step == len(trace.stem) + 1:
            table.append("the loop starts")
        table.append(_cells(row))
    print_columns(console, _HEADER, table + [traces.ending(trace)] * has_ending)


def print_columns(console: Console, header: tuple[str, ...], table: Table) -> None:
    """A column that is empty is left out. A cell that is too wide pushes the others aside, and is never cut."""
    rows = [row for row in table if not isinstance(row, str)]
    used = [column for column in range(1, len(header)) if any(cells[column] for cells in rows)]
    widths = {x: min(_WIDEST_COLUMN, max(cell_len(cells[x]) for cells in [header, *rows])) for x in [0, *used]}

    def line(cells: tuple[str, ...]) -> str:
        padded = [cells[x] + " " * (widths[x] - cell_len(cells[x])) for x in used]
        return "  ".join(["", cells[0].rjust(widths[0]), *padded]).rstrip()

    if rows:
        console.print(Text(line(header), "bold"))
    for row in table:
        console.print(
            Text(f"{' ' * (widths[0] + 4)}({visible(row)})", "cyan") if isinstance(row, str) else Text(line(row))
        )


def _cells(row: traces.Row) -> tuple[str, ...]:
    move, truths = row.move, traces.truths_text(row.letter)
    if move is None:
        return f"{row.step:,}", truths, "", "", ""
    truths = truths if move.actors else ""  # a valuation is its own move
    return f"{row.step:,}", truths, traces.label_text(move), traces.actors_text(move), traces.changes_text(move)
