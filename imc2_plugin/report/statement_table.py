"""The trace of a program in the terminal."""

from __future__ import annotations

from collections.abc import Iterator

from rich.console import Console

from imc2_plugin.formats.source import visible
from imc2_plugin.report import statements, traces
from imc2_plugin.report.trace_table import Table, print_columns
from imc2_plugin.report.wording import clipped
from imc2_plugin.systems.trace import Trace

_MOST_STEPS, _MOST_WAITING, _LONGEST_STATEMENT = 200, 40, 60
_HEADER = ("step", "process", "line", "statement", "effect", "true before it")
_HEADER_OF_WAITING = ("", "process", "line", "waits at", "because")


def print_statements(console: Console, trace: Trace, shows_truths: bool) -> None:
    events = [event for move in trace.replayed.moves for event in move.events]
    has_several_files = len({event.file for event in (*events, *trace.replayed.waiting)}) > 1
    table = list(_lines(trace, has_several_files, shows_truths))
    print_columns(console, _HEADER, [*table, traces.ending(trace)])
    if waiting := trace.replayed.waiting:
        console.print()
        rows: Table = [
            ("", x.process, statements.place_text(x, has_several_files), _cut(x.statement), visible(x.error))
            for x in waiting[:_MOST_WAITING]
        ]
        if len(waiting) > _MOST_WAITING:
            rows.append(f"{len(waiting) - _MOST_WAITING:,} more; --json has them all")
        print_columns(console, _HEADER_OF_WAITING, rows)


def _lines(trace: Trace, has_several_files: bool, shows_truths: bool) -> Iterator[tuple[str, ...] | str]:
    for row in traces.rows(trace, _MOST_STEPS):
        if isinstance(row, int):
            yield f"{row:,} more steps; --json has them all"
            continue
        if trace.loop and row.step == len(trace.stem) + 1:
            yield "the loop starts"
        step, truths = f"{row.step:,}", traces.truths_text(row.letter) if shows_truths else ""
        if row.move is None and shows_truths:
            yield step, "", "", "", "", truths
        for event in statements.shown_events(row.move) if row.move else ():
            if isinstance(event, int):
                yield f"{event:,} more statements"
                continue
            place, effect = statements.place_text(event, has_several_files), visible(statements.effect_text(event))
            yield step, event.process, visible(place), _cut(event.statement), effect, truths
            step = truths = ""


def _cut(statement: str) -> str:
    return clipped(visible(statement), _LONGEST_STATEMENT)
