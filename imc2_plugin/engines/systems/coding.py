"""A system in the kernel's numbers, and the way back from them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from imc2_plugin.kernel.core import Meter
from imc2_plugin.kernel.systems import Expander, Steps, StubbornSets
from imc2_plugin.support.memory import budget_bytes
from imc2_plugin.systems.cursor import Choice

_MOST_BYTES_OF_A_SEARCH = 256 << 20


class Coding:
    """It depends on the system alone, so that it can be kept for the next property."""

    size = 0  # about the work of one pass over the system
    work_to_simplify = 0  # about that of `systems.reductions.simplified`
    needs_the_gil = False  # then threads are of no use, and a step takes far longer than the work that it counts

    def steps(self, system: Any, atoms: list[Any], is_fair: bool, meter: Meter) -> Steps:
        """`atoms` has the meanings of B's propositions."""
        raise NotImplementedError

    def expander(self, system: Any, steps: Any) -> Expander | None:
        """For a sweep. It takes the steps over. None if there can be none."""
        return None

    def stubborn_sets(self, footprints: Any, steps: Any) -> StubbornSets:
        """For a system that has footprints."""
        raise NotImplementedError

    def start(self, coded: Any) -> Choice:
        return None

    def choice(self, coded: Any) -> Choice:
        return coded

    def has_halted(self, steps: Any) -> bool:
        """Whether one of these steps has ended a run before its time."""
        return False

    def cautions(self, all_steps: Sequence[Any]) -> tuple[str, ...]:
        """What a user should hear of, after these steps of several threads have been searched to the end."""
        return ()

    def why_overflow(self, part: int) -> str:
        """For the kernel's CountOverflowError."""
        return "a number passes the limit of 2^63 - 1"


def search_bytes() -> int:
    """For the tables of one search, which may take twice as much while they grow."""
    return int(min(budget_bytes() / 4, _MOST_BYTES_OF_A_SEARCH))
