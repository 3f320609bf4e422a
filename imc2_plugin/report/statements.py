"""The trace of a program as rows for people, with one row for each statement that matters."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from itertools import groupby

from imc2_plugin.report.traces import value_text
from imc2_plugin.systems.cursor import Event, Move

_MOST_ROWS_OF_A_STEP, _MOST_CHANGES = 12, 6
_VERBS = {"!": "sends {} on {}", "?": "receives {} from {}", "?<>": "reads {} in {}"}


def merged(move: Move) -> list[Event]:
    """Of an atomic sequence, only the start and what has an effect."""
    return [
        event
        for at, event in enumerate(_joined(move.events))
        if at == 0 or event.changes or event.message or event.output or event.started or event.error
    ]


def shown_events(move: Move) -> list[Event | int]:
    """A number stands for so many that are left out."""
    events = merged(move)
    if len(events) <= _MOST_ROWS_OF_A_STEP:
        return list(events)
    half = _MOST_ROWS_OF_A_STEP // 2
    return [*events[:half], len(events) - 2 * half + 1, *events[1 - half :]]


def _joined(events: Iterable[Event]) -> Iterator[Event]:
    """The statements of one macro have one text, and so share a row where they can."""
    for _, group in groupby(events, lambda event: event[:4]):
        row, *others = group
        for event in others:
            if row.message or row.started or event.message or event.started:
                yield row
                row = event
            else:
                row = event._replace(changes=row.changes + event.changes, output=row.output + event.output)
        yield row


def place_text(event: Event, has_several_files: bool) -> str:
    return f"{os.path.basename(event.file)}:{event.line}" if has_several_files else str(event.line)


def message_text(event: Event) -> str:
    return "" if event.message is None else ", ".join(map(str, event.message.values))


def effects(event: Event) -> list[str]:
    """Apart from its message and its error."""
    changes = [f"{name}: {value_text(old)} → {value_text(new)}" for name, old, new in event.changes]
    if len(changes) > _MOST_CHANGES:
        changes[_MOST_CHANGES - 1 :] = [f"{len(changes) - _MOST_CHANGES + 1:,} more changes"]
    output = event.output.removesuffix("\n")
    return [f"starts {event.started}"] * bool(event.started) + changes + [f'prints "{output}"'] * bool(event.output)


def effect_text(event: Event) -> str:
    message = event.message
    passed = [_VERBS[message.operation].format(f"({message_text(event)})", message.channel)] if message else []
    return "; ".join(passed + effects(event))
