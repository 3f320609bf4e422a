"""Things that stand in the place of an automaton, and are made into one only for those who ask for its edges."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any, ClassVar, Self

from imc2_plugin.automata.automaton import Automaton


class Unbuilt(Automaton):
    @cached_property
    def whole(self) -> Automaton:
        raise NotImplementedError

    def with_fields(self, **fields: object) -> Self:
        """A copy that differs in these. `dataclasses.replace` would build the automaton."""
        view = object.__new__(type(self))
        vars(view).update({name: value for name, value in vars(self).items() if name != "whole"} | fields)
        return view


class AnySystem(Unbuilt):
    """The base of `systems`. It is here so that a check of two automata can tell one without importing those."""

    kind: ClassVar[str]

    @property
    def known_names(self) -> Collection[str]:
        return self.vocabulary

    @property
    def vocabulary(self) -> Mapping[str, Any]:
        """The names that B can use, with their meanings."""
        raise NotImplementedError

    @property
    def sizes(self) -> dict[str, int]:
        """How many it has of each of its parts, which are named in the singular."""
        raise NotImplementedError


def _of_whole(field: str) -> property:
    return property(lambda self: getattr(self.whole, field))


for _field in ("initial", "edges", "labels", "mark_sets", "acceptance", "num_sets"):
    setattr(Unbuilt, _field, _of_whole(_field))
