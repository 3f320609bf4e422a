"""What passes between the solver and those who ask it. Unlike the solver, it can always be imported."""

from __future__ import annotations

from collections.abc import Generator
from typing import NamedTuple, TypeAlias, TypeVar

Value = TypeVar("Value")
# It yields the work that it has done, in what would be microseconds on an ordinary machine, and then returns a value.
Working: TypeAlias = Generator[int, None, Value]

TOLERANCE = 1e-6


class Solution(NamedTuple):
    rows: list[float]
    firings: list[float]
