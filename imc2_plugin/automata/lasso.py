"""Ultimately periodic words."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

from imc2_plugin.support.errors import InputError

# A BA letter is its name. A HOA letter is the set of propositions that are true in it.
Letter: TypeAlias = str | frozenset[str]
LetterLike: TypeAlias = str | Iterable[str]
Symbol = TypeVar("Symbol")


@dataclass(frozen=True, init=False, eq=False)
class Lasso:
    """The word stem·loop^ω. Two lassos are equal when they are spelled alike."""

    stem: tuple[Letter, ...]
    loop: tuple[Letter, ...]

    def __init__(self, stem: Iterable[LetterLike], loop: Iterable[LetterLike]) -> None:
        try:
            vars(self).update(stem=tuple(map(as_letter, stem)), loop=tuple(map(as_letter, loop)))
        except TypeError:
            raise InputError("the stem and the loop of a lasso are sequences of letters") from None
        if not self.loop:
            raise InputError("the loop of a lasso needs at least one letter")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Lasso) and (self.stem, self.loop) == (other.stem, other.loop)

    def __hash__(self) -> int:
        return hash((self.stem, self.loop))

    def letter(self, position: int) -> Letter:
        """The letter at any position of the infinite word, counting from 0."""
        beyond = position - len(self.stem)
        return self.stem[position] if beyond < 0 else self.loop[beyond % len(self.loop)]

    def normalized(self) -> Lasso:
        """The shortest spelling of the same word; equal words have equal normal forms."""
        return Lasso(*normal_form(self.stem, self.loop))


def required_lasso(word: object) -> Lasso:
    if not isinstance(word, Lasso):
        raise InputError(f"expected a Lasso, but got {type(word).__name__}")
    return word


def as_letter(letter: LetterLike) -> Letter:
    if isinstance(letter, str):
        return letter
    # A dict would be read as its keys, whatever their values.
    if not isinstance(letter, dict):
        try:
            names = frozenset(letter)
            "".join(names)  # fails unless they are all strings
            return names
        except TypeError:
            pass
    raise InputError(f"a letter is a string, or a collection of the propositions that hold; got {letter!r}")


def true_propositions(letter: Letter) -> frozenset[str]:
    """The letter as a valuation: the BA letter x is the one in which only x holds."""
    return frozenset((letter,)) if isinstance(letter, str) else letter


def normal_form(stem: tuple[Symbol, ...], loop: tuple[Symbol, ...]) -> tuple[tuple[Symbol, ...], tuple[Symbol, ...]]:
    period = length = len(loop)
    for n in range(1, length // 2 + 1):
        if length % n == 0 and loop[n:] == loop[:-n]:
            period = n
            break
    rolled = 0
    while rolled < len(stem) and stem[-1 - rolled] == loop[(-1 - rolled) % period]:
        rolled += 1
    start = -rolled % period
    return stem[: len(stem) - rolled], loop[start:period] + loop[:start]
