"""The outcome of a run: a table for people, and one row for each translator and formula as CSV or JSON."""

from __future__ import annotations

import csv
import io
import json
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from rich.table import Table
from rich.text import Text

from imc2_plugin.batch.cells import guarded
from imc2_plugin.formats.source import visible
from imc2_plugin.report.plain import write_text
from imc2_plugin.report.terminal import new_console

STATUSES = ("passed", "wrong", "crashed", "timed out", "undecided", "spared")
_RARE_STATUSES = ("ignored", "translated")  # only a flag brings these about
_APPEND = ">>"


class Row(NamedTuple):
    """For a fault, `detail` and `repeat` speak of the `smallest` formula that has it."""

    translator: str
    formula: str
    status: str
    smallest: str = ""
    detail: str = ""
    repeat: str = ""
    automaton: str = ""  # in HOA, if it is wanted


def print_table(rows: list[Row]) -> None:
    counts = Counter((row.translator, row.status) for row in rows)
    statuses = [*STATUSES, *(status for status in _RARE_STATUSES if any(row.status == status for row in rows))]
    table = Table(box=None, pad_edge=False)
    table.add_column("translator", overflow="fold")
    for status in statuses:
        table.add_column(status, justify="right", no_wrap=True)
    for name in dict.fromkeys(row.translator for row in rows):
        table.add_row(Text(visible(name)), *(str(counts[name, status]) for status in statuses))
    console = new_console()
    if not console.is_terminal:
        console.width = 1000
    console.print(table)


def write_rows(rows: list[Row], csv_path: str | None, json_path: str | None, with_automata: bool) -> None:
    """As in Spot's ltlcross, rows that are appended to a CSV file have no header."""
    columns = Row._fields if with_automata else Row._fields[:-1]
    if csv_path:
        text, lines = io.StringIO(), [[guarded(cell) for cell in row[: len(columns)]] for row in rows]
        csv.writer(text).writerows(lines if csv_path.startswith(_APPEND) else [columns, *lines])
        _write(csv_path, text.getvalue())
    if json_path:
        _write(json_path, json.dumps([dict(zip(columns, row, strict=False)) for row in rows], indent=1) + "\n")


def write_formulas(formulas: Iterable[str], path: str | None) -> None:
    if path:
        _write(path, "".join(f"{formula}\n" for formula in dict.fromkeys(formulas)))


def file_of(path: str) -> str:
    return path.removeprefix(_APPEND)


def _write(path: str, text: str) -> None:
    write_text(file_of(path), text, append=path.startswith(_APPEND))
