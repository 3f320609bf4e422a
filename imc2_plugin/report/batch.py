"""The summary of a batch, and its export as CSV."""

from __future__ import annotations

import csv
import io
import json
from collections import Counter
from collections.abc import Sequence
from typing import Any

from rich.table import Table
from rich.text import Text

from imc2_plugin.batch.cells import guarded
from imc2_plugin.batch.records import Record, flag
from imc2_plugin.formats.source import visible
from imc2_plugin.report import wording
from imc2_plugin.report.terminal import new_console, print_fields, print_wrapped

_COLUMNS = ("id", "a", "b", "expected", "verdict", "flag", "decided_by", "word", "samples", "seconds", "reason")
_MOST_LISTED = 50


def summary(records: Sequence[Record]) -> dict[str, Any]:
    return {
        "rows": len(records),
        "verdicts": dict(Counter(record["verdict"] for record in records)),
        "flagged": {record["id"]: mark for record in records if (mark := flag(record))},
    }


def print_summary(records: Sequence[Record], has_file: bool) -> None:
    console = new_console()
    table = Table(box=None, header_style="bold")
    table.add_column("verdict")
    for heading in ("rows", "flagged", "seconds"):
        table.add_column(heading, justify="right")
    groups = {verdict: [r for r in records if r["verdict"] == verdict] for verdict in summary(records)["verdicts"]}
    for name, group in [*sorted(groups.items()), ("total", list(records))]:
        flagged, seconds = sum(bool(flag(r)) for r in group), sum(r["seconds"] for r in group)
        cells = Text(visible(name)), f"{len(group):,}", f"{flagged:,}", f"{seconds:.2f}"
        table.add_row(*cells, style="bold" if name == "total" else "red" if flagged else None)
    console.print(table)
    listed = [record for record in records if flag(record)]
    if listed:
        console.print()
        print_fields(console, ((flag(record), _detail(record)) for record in listed[:_MOST_LISTED]))
    if len(listed) > _MOST_LISTED:
        console.print(f"  and {len(listed) - _MOST_LISTED:,} more; --csv and --json list them all")
    if advice := _retry_advice(records, has_file):
        console.print()
        print_wrapped(console, Text(advice))


def _retry_advice(records: Sequence[Record], has_file: bool) -> str | None:
    remedies = [wording.advice(record["reason"]) for record in records if record["verdict"] == "unknown"]
    remedies += ["Try --prove for a proof." for record in records if record["verdict"] == "no-counterexample"]
    if not (count := len(remedies) + sum(flag(record) == "error" for record in records)):
        return None
    how = "run this with --retry" if has_file else "keep the results with --out, and then use --retry"
    return " ".join(
        [f"To check again only the {wording.counted(count, 'uncertain row')}, {how}.", *dict.fromkeys(remedies)]
    )


def _detail(record: Record) -> str:
    return f"{record['id']}: " + (record["reason"] or f"expected {record['expected']}, got {record['verdict']}")


def as_csv(records: Sequence[Record]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_COLUMNS)
    for record in records:
        trace = record.get("trace") and json.dumps(record["trace"], ensure_ascii=False)
        cells = record | {"flag": flag(record), "word": trace or (record["counterexample"] or {}).get("word")}
        writer.writerow("" if cells[name] is None else guarded(visible(str(cells[name]))) for name in _COLUMNS)
    return "\ufeff" + text.getvalue()  # the mark makes spreadsheets read UTF-8
