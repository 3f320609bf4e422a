"""No counterexample is believed until it has been replayed."""

from __future__ import annotations

from imc2_plugin.automata.alphabets import require_comparable
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Lasso, Letter, normal_form, true_propositions
from imc2_plugin.checker.replay import accepts
from imc2_plugin.support.clock import interruptible, overtime


class FalseCounterexampleError(Exception):
    """Its message says what is wrong with the word."""


class _Confirmed(Lasso):
    """Remembers its pair, so that passing through several hands costs one replay."""

    pair: tuple[Automaton, Automaton] | None = None  # until the replay has passed

    def __init__(self, stem: tuple[Letter, ...], loop: tuple[Letter, ...]) -> None:
        vars(self).update(stem=stem, loop=loop)  # they come from a Lasso, which has checked them


def confirm(a: Automaton, b: Automaton, word: Lasso) -> Lasso:
    """The word in normal form over the pair's alphabet, if A accepts it and B rejects it."""
    if isinstance(word, _Confirmed) and word.pair == (a, b):
        return word
    require_comparable(a, b)
    word = _Confirmed(*normal_form(*_over_alphabet(a, b, word)))
    with overtime(), interruptible(None):
        if not accepts(a, word):
            raise FalseCounterexampleError("A rejects it")
        if accepts(b, word):
            raise FalseCounterexampleError("B accepts it")
        if not b.is_over_alphabet(word):
            raise FalseCounterexampleError("one of its letters is impossible")
    vars(word)["pair"] = (a, b)
    return word


def _over_alphabet(a: Automaton, b: Automaton, word: Lasso) -> list[tuple[Letter, ...]]:
    """Its stem and its loop, without the propositions that neither side has, or as the names of BA letters."""
    stem, loop = [*map(true_propositions, word.stem)], [*map(true_propositions, word.loop)]
    if a.letters is None or b.letters is None:
        known_part = frozenset(a.propositions + b.propositions).intersection
        return [tuple(map(known_part, stem)), tuple(map(known_part, loop))]
    if any(len(letter) != 1 for letter in stem + loop):
        raise FalseCounterexampleError("its letters are not those of A")
    return [tuple([name for (name,) in part]) for part in (stem, loop)]


def is_counterexample(a: Automaton, b: Automaton, word: Lasso) -> bool:
    try:
        confirm(a, b, word)
    except FalseCounterexampleError:
        return False
    return True
