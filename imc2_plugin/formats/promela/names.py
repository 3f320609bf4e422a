"""What the names of a model mean at some place in it."""

from __future__ import annotations

import copy
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from imc2_plugin.systems.promela.data import Record, Variable


@dataclass
class Signature:
    """What may be said of a proctype. The rest is filled in once it is compiled."""

    number: int
    parameters: int | None = None  # in cells
    variables: dict[str, Variable] = field(default_factory=dict)
    labels: set[str] = field(default_factory=set)
    watched_labels: set[str] = field(default_factory=set)  # those that some P@label names
    fleeting_labels: set[str] = field(default_factory=set)  # those on jumps, at which no process ever is


class Names:
    def __init__(self) -> None:
        self.typedefs: dict[str, Record] = {}
        self.mtypes: dict[str, list[str]] = {}
        self.constants: dict[str, tuple[str, int]] = {}  # the set and the value of each name of an mtype
        self.proctypes: dict[str, Signature] = {}
        self.scopes: list[dict[str, Variable]] = [{}]  # the global one first
        self.first_values: dict[Variable, int] = {}  # of those that are declared with a number
        self.tracks_last_mover = False

    def copy(self) -> Names:
        """Enough of a copy for a property, which declares nothing."""
        return copy.copy(self)

    def variable(self, name: str) -> Variable | None:
        return next((scope[name] for scope in reversed(self.scopes) if name in scope), None)

    def newest_variable(self) -> Variable | None:
        """Within one proctype, that settles which are in scope."""
        return next((next(reversed(scope.values())) for scope in reversed(self.scopes) if scope), None)

    def visible(self) -> list[str]:
        return [*(name for scope in self.scopes for name in scope), *self.constants]

    @contextmanager
    def in_new_scope(self) -> Iterator[None]:
        self.scopes.append({})
        yield
        self.scopes.pop()
