"""Sets of small numbers, each held as an int with a bit for each member."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import reduce
from operator import or_

from imc2_plugin.support.clock import watched

_MANY = 256  # to take a member out copies the whole int, so for many members that takes quadratic time


def bits(numbers: Iterable[int]) -> int:
    return reduce(or_, [1 << number for number in numbers], 0)


def members(value: int) -> Iterator[int]:
    """The lowest first."""
    if value.bit_count() > _MANY:
        digits = f"{value:b}"[::-1]
        yield from (one.start() for one in watched(re.finditer("1", digits)))
        return
    while value:
        yield (lowest := value & -value).bit_length() - 1
        value ^= lowest
