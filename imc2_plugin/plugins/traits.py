"""What a plugin says about itself, besides its hooks. The pipeline goes by that, and never by who a plugin is."""

from __future__ import annotations

from collections.abc import Container
from typing import NamedTuple

_KINDS_OF_THE_SILENT = ("automaton", "formula")


class Traits(NamedTuple):
    """A plugin may have these as its attribute `traits`. They are not public."""

    goes_last: bool = False  # after all that do not say so, in whatever order they were registered
    accounts_for_itself: bool = False  # its answers truly say which method decided, and what samples were drawn
    searches: bool = False  # of a prover: it does all that a pre-check which goes last would
    runs_apart: bool = False  # of a prover: it waits for a child process, and so can race one that searches


class _EveryKind(Container[str]):
    def __contains__(self, kind: object) -> bool:
        return True


EVERY_KIND = _EveryKind()
_NO_TRAITS = Traits()


def traits_of(plugin: object) -> Traits:
    traits = getattr(plugin, "traits", None)
    return traits if isinstance(traits, Traits) else _NO_TRAITS


def takes(plugin: object, kind: str) -> bool:
    """By its public attribute `kinds`."""
    kinds = getattr(plugin, "kinds", None)
    if kinds is EVERY_KIND:
        return True
    if isinstance(kinds, str):
        return kind == kinds
    return kind in (kinds if hasattr(kinds, "__contains__") else _KINDS_OF_THE_SILENT)  # type: ignore[operator]
