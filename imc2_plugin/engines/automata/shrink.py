"""Makes a counterexample short and plain."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from imc2_plugin.automata.lasso import Lasso, normal_form
from imc2_plugin.checker.counterexamples import confirm
from imc2_plugin.contract.query import Query
from imc2_plugin.engines.automata.coding import CodedPair, CodedWord
from imc2_plugin.kernel.core import AskingShrinker, Meter, PairShrinker
from imc2_plugin.support.clock import checkpoint, interruptible, overtime
from imc2_plugin.support.errors import LimitError

_WORK = 25_000
_WORK_PER_QUESTION = 50
_PLAINEST: CodedWord = ((), (0,))  # no proposition ever holds


def shrink(pair: CodedPair, counterexample: CodedWord) -> CodedWord:
    """A shorter counterexample with fewer true propositions, in normal form."""
    word = normal_form(*counterexample)
    if word == _PLAINEST and not pair.alphabet.explicit:
        return word
    shrinker = PairShrinker(*pair.judges(Meter(checkpoint)))
    with suppress(LimitError):  # a counterexample in hand beats a limit
        shrinker.shrink(*word, _WORK)
    best = shrinker.best
    return word if best is None or best == word else normal_form(*best)


def confirmed(query: Query, pair: CodedPair, counterexample: CodedWord) -> Lasso:
    """What a search has found, shrunk and replayed."""
    shrunk = shrink(pair, counterexample)
    with overtime(), interruptible(None):
        word = pair.alphabet.decode(shrunk)
    return confirm(query.a, query.b, word)


def shrink_word(query: Query, pair: CodedPair, word: Lasso) -> Lasso:
    """Shrink a confirmed counterexample from elsewhere, and confirm the outcome."""
    coded = pair.alphabet.encode(word)
    with suppress(LimitError):
        return word if coded is None else confirm(query.a, query.b, pair.alphabet.decode(shrink(pair, coded)))
    return word


def shrink_by_asking(word: Lasso, holds: Callable[[Lasso], bool]) -> Lasso:
    """A shorter word that still `holds`, after a few hundred questions at most."""
    letters = list(dict.fromkeys(word.stem + word.loop))
    coded = tuple(map(letters.index, word.stem)), tuple(map(letters.index, word.loop))

    def decoded(*parts: tuple[int, ...]) -> Lasso:
        return Lasso(*([letters[code] for code in part] for part in parts))

    shrinker = AskingShrinker(
        lambda *parts: holds(decoded(*parts)), len(letters), _WORK_PER_QUESTION, Meter(checkpoint)
    )
    shrinker.shrink(*coded, _WORK)
    return decoded(*shrinker.best or coded).normalized()
