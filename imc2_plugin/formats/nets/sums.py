"""The arithmetic in the properties of the contest and of TAPAAL, as weighted sums of tokens."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from imc2_plugin.support.clock import watched
from imc2_plugin.systems.net import Comparison

_MOST_NAMES_SHOWN = 3
_LONGEST_TEXT = 200


class Sum(NamedTuple):
    weights: Counter[str]
    constant: int
    text: str
    is_compound: bool = False  # whether its text needs parentheses inside a product or a difference

    @property
    def as_operand(self) -> str:
        return f"({self.text})" if self.is_compound else self.text


def of_number(number: int) -> Sum:
    return Sum(Counter(), number, str(number))


def of_places(places: list[str]) -> Sum:
    return Sum(Counter(places), 0, abridged(places, " + "), len(places) > 1)


def added(operands: list[Sum]) -> Sum:
    return _combined([(1, each) for each in operands], abridged([each.text for each in operands], " + "))


def subtracted(operands: list[Sum]) -> Sum:
    """The first less all others. One alone is negated."""
    first, *others = operands if len(operands) > 1 else [of_number(0), *operands]
    text = abridged([first.text, *(each.as_operand for each in others)], " - ")
    return _combined([(1, first), *((-1, each) for each in others)], text)


def multiplied(operands: list[Sum], largest: int) -> Sum | None:
    """None if it is no weighted sum, or if its constants multiply to more than the largest number."""
    *constants, last = sorted(operands, key=lambda each: bool(each.weights))
    factor = 1
    for each in watched(constants):
        factor *= each.constant
        if each.weights or abs(factor) > largest:
            return None
    product = _combined([(factor, last)], abridged([each.as_operand for each in operands], " * "))
    fits = all(abs(number) <= largest for number in (product.constant, *product.weights.values()))
    return product._replace(is_compound=False) if fits else None


def compared(terms: tuple[tuple[str, int], ...], relation: str, bound: int) -> Comparison:
    """The relation is one of <, <=, ==, !=, >= and >."""
    low = None if "<" in relation else bound + (relation == ">")
    high = None if ">" in relation else bound - (relation == "<")
    return Comparison(terms, low, high, negated=relation == "!=")


def abridged(names: list[str], separator: str) -> str:
    if len(names) > _MOST_NAMES_SHOWN + 1:
        names = [*names[:_MOST_NAMES_SHOWN], f"{len(names) - _MOST_NAMES_SHOWN:,} more"]
    return separator.join(names)


def _combined(multiples: list[tuple[int, Sum]], text: str) -> Sum:
    weights = Counter[str]()
    for factor, each in multiples:
        weights.update({place: factor * weight for place, weight in watched(each.weights.items())})
    constant = sum(factor * each.constant for factor, each in multiples)
    return Sum(weights, constant, text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…", True)
