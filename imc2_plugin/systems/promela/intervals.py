"""The arithmetic of ranges of values. A result has every value that the operation can give, and perhaps more."""

from __future__ import annotations

from typing import NamedTuple

from imc2_plugin.systems.promela.data import INT, Scalar
from imc2_plugin.systems.promela.expressions import COMPARISONS, binary

OPPOSITES = {"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
MIRRORED = {"==": "==", "!=": "!=", "<": ">", ">": "<", "<=": ">=", ">=": "<="}


class Interval(NamedTuple):
    low: int
    high: int

    def has(self, value: int) -> bool:
        return self.low <= value <= self.high

    def is_within(self, other: Interval) -> bool:
        return other.low <= self.low and self.high <= other.high

    def joined(self, other: Interval) -> Interval:
        return Interval(min(self.low, other.low), max(self.high, other.high))

    def wrapped(self, scalar: Scalar) -> Interval:
        return self if self.is_within(values_of(scalar)) else values_of(scalar)

    def where(self, symbol: str, other: Interval) -> Interval | None:
        """The values for which the comparison can hold. None if there is none."""
        low, high = self
        if symbol in ("<", "<=", "=="):
            high = min(high, other.high - (symbol == "<"))
        if symbol in (">", ">=", "=="):
            low = max(low, other.low + (symbol == ">"))
        if symbol == "!=" and other.low == other.high:
            low, high = low + (low == other.low), high - (high == other.low)
        return Interval(low, high) if low <= high else None


def values_of(scalar: Scalar) -> Interval:
    lowest = -(1 << scalar.bits - 1) if scalar.is_signed else 0
    return Interval(lowest, lowest + (1 << scalar.bits) - 1)


def exactly(value: int) -> Interval:
    return Interval(value, value)


def truth(can_be_false: bool, can_be_true: bool) -> Interval:
    return Interval(int(not can_be_false), int(can_be_true))


ANY_VALUE, ZERO = values_of(INT), exactly(0)


def combined(symbol: str, left: Interval, right: Interval) -> Interval:
    """A divisor must not have 0."""
    if left.low == left.high and right.low == right.high:
        return exactly(binary(symbol, left.low, right.low))
    if symbol in COMPARISONS:
        return truth(left.where(OPPOSITES[symbol], right) is not None, left.where(symbol, right) is not None)
    if symbol in ("+", "-", "*"):
        corners = [x + y if symbol == "+" else x - y if symbol == "-" else x * y for x in left for y in right]
        return Interval(min(corners), max(corners)).wrapped(INT)
    if left.low < 0 or right.low < 0:
        return ANY_VALUE
    if symbol in ("|", "^"):
        return Interval(0, (1 << max(left.high, right.high).bit_length()) - 1)
    highest = {"/": left.high, ">>": left.high, "%": min(left.high, right.high - 1), "&": min(left.high, right.high)}
    return Interval(0, highest[symbol]) if symbol in highest else ANY_VALUE
