"""Loads the sides of a question."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.unbuilt import AnySystem
from imc2_plugin.formats.ltl import is_formula
from imc2_plugin.support.errors import InputError

Source = TypeVar("Source")


def load_sides(
    sources: Sequence[Source], load: Callable[[Source], Automaton], text_of: Callable[[Source], object] | None = None
) -> list[Automaton]:
    """A formula such as G(R -> F G) is no formula alone, but it is one beside an automaton with R and G."""
    loaded: dict[int, Automaton] = {}
    unread: list[tuple[int, str]] = []
    for index, source in enumerate(sources):
        try:
            loaded[index] = load(source)
        except InputError:
            if not is_formula(text := source if text_of is None else text_of(source)):
                raise
            unread.append((index, str(text)))
    for index, text in unread:
        from imc2_plugin.formats.ltl.reader import names_in, read_formula

        known = {name for other in loaded.values() for name in names_in(other)}
        has_counts = any(isinstance(other, AnySystem) and other.has_counts for other in loaded.values())
        loaded[index] = read_formula(text, known, has_counts)
    return [loaded[index] for index in range(len(sources))]
