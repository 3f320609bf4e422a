"""A run of a system that violates a property."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.support.errors import InputError
from imc2_plugin.systems.cursor import Choice, Event, Move


class Path(NamedTuple):
    """A trace that has not been replayed yet. `loop` means what it does in a Trace."""

    start: Choice
    stem: list[Choice]
    loop: list[Choice] | None


class Replayed(NamedTuple):
    """If the trace has no loop, its word ends by repeating the letter of the last state."""

    path: Path
    moves: tuple[Move, ...]
    word: Lasso
    settled: int  # the letters of the word that every way to go on has
    waiting: tuple[Event, ...] = ()  # in the deadlock of a program

    @property
    def is_of_a_program(self) -> bool:
        return bool(self.waiting or (self.moves and self.moves[0].events))


@dataclass(frozen=True, init=False)
class Trace:
    """The transitions, letters or actions of a run: `stem` once, and then `loop` for ever.

    `loop` is empty if the stem ends in a deadlock, and None if every way to go on is a violation.
    """

    stem: tuple[Hashable, ...]
    loop: tuple[Hashable, ...] | None

    def __init__(self, stem: Iterable[Any], loop: Iterable[Any] | None, replayed: Replayed | None = None) -> None:
        vars(self).update(stem=_labels(stem), loop=None if loop is None else _labels(loop), _replayed=replayed)

    @property
    def replayed(self) -> Replayed:
        """The trace of a result always is."""
        replayed: Replayed = vars(self)["_replayed"]
        return replayed

    def to_dict(self) -> dict[str, Any]:
        """As it is in the JSON of a result."""
        fields: dict[str, Any] = {
            "stem": list(map(_plain, self.stem)),
            "loop": None if self.loop is None else list(map(_plain, self.loop)),
        }
        if self.replayed is not None and self.replayed.is_of_a_program:
            fields["statements"] = [list(map(_plain_event, move.events)) for move in self.replayed.moves]
            fields["waiting"] = list(map(_plain_event, self.replayed.waiting))
        return fields


def _plain_event(event: Event) -> dict[str, Any]:
    """Without the fields that are empty."""
    message = event.message and {**event.message._asdict(), "values": list(event.message.values)}
    changes = [{"name": name, "old": old, "new": new} for name, old, new in event.changes]
    return {
        name: value for name, value in (event._asdict() | {"message": message, "changes": changes}).items() if value
    }


def _labels(steps: Iterable[Any]) -> tuple[Hashable, ...]:
    """A step of a network over propositions may be given as a set."""
    if isinstance(steps, str) or not isinstance(steps, Iterable):
        raise InputError(f"the stem and the loop of a trace are sequences of steps: write [{steps!r}]")
    return tuple([frozenset(step) if isinstance(step, set) else step for step in steps])


def word_of(trace: Trace | None) -> Lasso | None:
    """The word that B reads, if the trace is a whole run."""
    return None if trace is None or trace.loop is None else trace.replayed.word


def _plain(label: object) -> object:
    """What JSON cannot hold is given as text."""
    if label is None or type(label) in (str, int, bool):
        return label
    if isinstance(label, tuple | frozenset):
        return list(map(_plain, label if isinstance(label, tuple) else sorted(label, key=str)))
    return str(label)
