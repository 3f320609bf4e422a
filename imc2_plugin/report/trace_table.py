"""A trace in the terminal."""

from __future__ import annotations

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from imc2_plugin.report import traces
from imc2_plugin.systems.trace import Trace

_MOST_ROWS, _WIDEST_COLUMN = 60, 48
_HEADER = ("step", "true before it", "move", "by", "changes")


def print_trace(console: Console, trace: Trace, has_ending: bool = True) -> None:
    """A column that is empty is left out. A cell that is too wide pushes the others aside, and is never cut."""
    rows = traces.rows(trace, _MOST_ROWS)
    table = {row.step: _cells(row) for row in rows if not isinstance(row, int)}
    used = [column for column in range(len(_HEADER)) if any(cells[column] for cells in table.values())]
    widths = {x: min(_WIDEST_COLUMN, max(cell_len(cells[x]) for cells in [_HEADER, *table.values()])) for x in used}

    def line(cells: tuple[str, ...]) -> str:
        padded = [cells[x] + " " * (widths[x] - cell_len(cells[x])) for x in used[1:]]
        return "  ".join(["", cells[0].rjust(widths[0]), *padded]).rstrip()

    def remark(text: str) -> None:
        console.print(Text(f"{' ' * (widths[0] + 4)}({text})", "cyan"))

    console.print(Text(line(_HEADER), "bold"))
    for row in rows:
        if isinstance(row, int):
            remark(f"{row:,} more steps; --json has them all")
            continue
        if trace.loop and row.step == len(trace.stem) + 1:
            remark("the loop starts")
        console.print(Text(line(table[row.step])))
    if has_ending:
        remark(traces.ending(trace))


def _cells(row: traces.Row) -> tuple[str, ...]:
    move, truths = row.move, traces.truths_text(row.letter)
    if move is None:
        return f"{row.step:,}", truths, "", "", ""
    truths = truths if move.actors else ""  # a valuation is its own move
    return f"{row.step:,}", truths, traces.label_text(move), traces.actors_text(move), traces.changes_text(move)
