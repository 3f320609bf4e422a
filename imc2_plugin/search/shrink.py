"""Makes a counterexample short and plain."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import TypeAlias

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.clock import OutOfTimeError, checkpoint
from imc2_plugin.automata.lasso import Lasso, Symbol, normal_form
from imc2_plugin.kernel.base import Meter
from imc2_plugin.search.coding import CodedWord, Pair
from imc2_plugin.search.recheck import confirm

Word: TypeAlias = tuple[tuple[Symbol, ...], tuple[Symbol, ...]]

_SHORT_CUT = 8
_WORK = 60_000
_WORK_PER_TRIAL = 200
# Replaying a word in Python costs about so many kernel tests, so a costly word is worth that many trials.
_TRIALS_PER_REPLAY = 50


def shorten(word: Word[Symbol], holds: Callable[[Word[Symbol]], bool], may_go_on: Callable[[], bool]) -> Word[Symbol]:
    """Cut letters out of a word for as long as it `holds`. The result is in normal form."""
    word = normal_form(*word)
    for candidate in _short_loops(word):
        if not may_go_on():
            return word
        if holds(candidate):
            word = normal_form(*candidate)
            break
    size = len(word[0]) + len(word[1])
    improved = True
    while improved:
        improved = False
        while size:
            for candidate in _cuts(word, size):
                if not may_go_on():
                    return word
                if holds(candidate):
                    word, improved = normal_form(*candidate), True
                    break
            else:
                size = size - 1 if size <= _SHORT_CUT else max(_SHORT_CUT, size // 2)
        size = _SHORT_CUT
    return word


def _short_loops(word: Word[Symbol]) -> Iterator[Word[Symbol]]:
    """Beginnings of a word, with their last letter or two repeated. A long loop is worth more tries."""
    letters = word[0] + word[1]
    for end in range(1, min(len(letters), _SHORT_CUT**2 if len(word[1]) > _SHORT_CUT else 3)):
        yield from ((letters[: end - period], letters[end - period : end]) for period in (1, 2)[:end])


def _cuts(word: Word[Symbol], size: int) -> Iterator[Word[Symbol]]:
    stem, loop = word
    stride = 1 if size <= _SHORT_CUT else size // 2
    if size < len(loop):
        for start in range(0, len(loop) - size + 1, stride):
            yield stem, loop[:start] + loop[start + size :]
    for start in range(0, len(stem) - size + 1, stride):
        yield stem[:start] + stem[start + size :], loop


def shrink(pair: Pair, witness: CodedWord) -> CodedWord:
    """A shorter witness with fewer true propositions, within a budget of work."""
    meter = Meter(checkpoint)
    a, b = pair.memberships(meter)
    best, copied, budget = witness, 0, _WORK

    def holds(word: CodedWord) -> bool:
        nonlocal best, copied
        copied += _WORK_PER_TRIAL + len(word[0]) + len(word[1])
        if a.accepts(*word) and not b.accepts(*word):
            best = word
        return best is word

    def may_go_on() -> bool:
        return meter.work + copied < budget

    with suppress(OutOfTimeError):  # a witness in hand beats a timeout
        holds(witness)
        budget += _TRIALS_PER_REPLAY * meter.work
        best = shorten(witness, holds, may_go_on)
        if not pair.alphabet.explicit:
            _clear_propositions(best, holds, may_go_on)
    return normal_form(*best)


def shrink_word(a: Automaton, b: Automaton, word: Lasso) -> Lasso:
    """Shrink a confirmed counterexample from elsewhere, and confirm the outcome."""
    pair = Pair(a, b)
    coded = pair.alphabet.encode(word)
    with suppress(OutOfTimeError):
        return word if coded is None else confirm(a, b, pair.alphabet.decode(shrink(pair, coded)))
    return word


def _clear_propositions(word: CodedWord, holds: Callable[[CodedWord], bool], may_go_on: Callable[[], bool]) -> None:
    """Try each distinct letter with all its true propositions false, then with each half of them, and so on."""
    for letter in dict.fromkeys(word[0] + word[1]):
        masks = [letter]
        while masks and may_go_on():
            mask = masks.pop()
            if not mask:
                continue
            stem, loop = (tuple(x & ~mask if x == letter else x for x in part) for part in word)
            if holds((stem, loop)):
                word, letter = (stem, loop), letter & ~mask
            elif mask.bit_count() > 1:
                lower = mask & (1 << (mask.bit_length() + (mask & -mask).bit_length() - 1) // 2) - 1
                masks += [lower, mask ^ lower]
