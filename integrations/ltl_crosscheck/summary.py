"""The outcome of a run: a table for people, and one row for each translator and formula as CSV or JSON."""

from __future__ import annotations

import csv
import json
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from rich.console import Console
from rich.table import Table
from rich.text import Text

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
        table.add_row(Text(name), *(str(counts[name, status]) for status in STATUSES))
    console = Console(highlight=False)
    if not console.is_terminal:
        console.width = 1000
    console.print(table)


def write_csv(rows: list[Row], path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        # A spreadsheet would run a cell that starts with one of these signs.
        cells = [["'" * cell.startswith(("=", "+", "-", "@")) + cell for cell in row] for row in rows]
        csv.writer(file).writerows([Row._fields, *cells])


def write_json(rows: list[Row], path: Path) -> None:
    path.write_text(json.dumps([row._asdict() for row in rows], indent=1) + "\n", encoding="utf-8")
