"""Counts the states of a system."""

from __future__ import annotations

import math
from contextlib import closing, suppress

from imc2_plugin.engines.systems.exhaustion import Exhaustion
from imc2_plugin.engines.systems.explorer import blaming_overflow
from imc2_plugin.engines.systems.sweeping import NoSweepError, Sweeping
from imc2_plugin.kernel.systems import Outcome
from imc2_plugin.support.memory import budget_bytes, require_memory
from imc2_plugin.support.progress import announce
from imc2_plugin.systems.base import TransitionSystem

_WORK_OF_A_TURN = 5_000_000


def count_states(system: TransitionSystem) -> int:
    """Those that it can reach, with no reduction. Raises LimitError."""
    system, most_bytes = system.observed_by({}), budget_bytes() / 2
    if (count := _count_by_sweep(system, most_bytes)) is not None:
        return count
    with blaming_overflow(system):  # states that are too wide for a sweep may fit when they share their parts
        exhaustion = Exhaustion(system, None, fairness=None, most_bytes=most_bytes)
        require_memory(0 if _comes_to_an_end(exhaustion) else math.inf, "counting the states")
    return exhaustion.search.size


def _count_by_sweep(system: TransitionSystem, most_bytes: float) -> int | None:
    with suppress(NoSweepError), closing(Sweeping(system, None, most_bytes)) as sweeping:
        if _comes_to_an_end(sweeping):
            return sweeping.sweep.size
    return None


def _comes_to_an_end(search: Exhaustion | Sweeping) -> bool:
    while search.advance(_WORK_OF_A_TURN)[0] == Outcome.GAVE_UP:
        announce("counting the states")
        if search.is_stuck:
            return False
    return True
