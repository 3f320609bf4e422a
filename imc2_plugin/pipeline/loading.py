"""Loads the sides of a question."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from imc2_plugin.automata.alphabets import ALL_WORDS
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import required_lasso, true_propositions
from imc2_plugin.automata.spelling import as_valuations
from imc2_plugin.contract.result import Counterexample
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
        from imc2_plugin.formats.ltl.reader import read_formula

        known = {name for other in loaded.values() for name in as_valuations(other).names_in(text)}
        has_counts = any(other.has_counts for other in loaded.values())
        loaded[index] = read_formula(text, known, has_counts)
    return [loaded[index] for index in range(len(sources))]


def load_beside_word(source: object, word: object, load: Callable[[object], Automaton]) -> Automaton:
    """To a formula that is asked about a word, the word is the other side."""
    if not is_formula(source) and getattr(source, "is_built", True):
        return load(source)
    if isinstance(word, str):
        from imc2_plugin.formats.words import read_pattern

        other = read_pattern(word)
    else:
        lasso = required_lasso(word)
        names = frozenset[str]().union(*map(true_propositions, lasso.stem + lasso.loop))
        names |= set(lasso.propositions if isinstance(lasso, Counterexample) else ())
        other = replace(ALL_WORDS, propositions=tuple(sorted(names)))
    return load_sides([source, other], load)[0].beside(other)
