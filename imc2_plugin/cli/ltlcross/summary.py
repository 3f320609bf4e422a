"""The outcome of a run: a table for people, and one row for each translator and formula as CSV or JSON."""

from __future__ import annotations

import csv
import io
import json
from collections import Counter
from typing import NamedTuple

from rich.table import Table
from rich.text import Text

from imc2_plugin.batch.cells import guarded
from imc2_plugin.formats.source import visible
from imc2_plugin.report.plain import write_text
from imc2_plugin.report.terminal import new_console

STATUSES = ("passed", "wrong", "crashed", "timed out", "undecided", "spared")


class Row(NamedTuple):
    """For a fault, `detail` and `repeat` speak of the `smallest` formula that has it."""

    translator: str
    formula: str
    status: str
    smallest: str = ""
    detail: str = ""
    repeat: str = ""


def print_table(rows: list[Row]) -> None:
    counts = Counter((row.translator, row.status) for row in rows)
    table = Table(box=None, pad_edge=False)
    table.add_column("translator", overflow="fold")
    for status in STATUSES:
        table.add_column(status, justify="right", no_wrap=True)
    for name in dict.fromkeys(row.translator for row in rows):
        table.add_row(Text(visible(name)), *(str(counts[name, status]) for status in STATUSES))
    console = new_console()
    if not console.is_terminal:
        console.width = 1000
    console.print(table)


def write_csv(rows: list[Row], path: str) -> None:
    text = io.StringIO()
    csv.writer(text).writerows([Row._fields, *([guarded(cell) for cell in row] for row in rows)])
    write_text(path, text.getvalue())


def write_json(rows: list[Row], path: str) -> None:
    write_text(path, json.dumps([row._asdict() for row in rows], indent=1) + "\n")
