"""What passes between the solver and those who ask it. Unlike the solver, it can always be imported."""

from __future__ import annotations

from collections.abc import Generator
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, TypeVar

from imc2_plugin.checker.systems.sums import Sums

if TYPE_CHECKING:
    from imc2_plugin.engines.systems.equation.solver import Solver

Value = TypeVar("Value")
# It yields the work that it has done, in what would be microseconds on an ordinary machine, and then returns a value.
Working: TypeAlias = Generator[int, None, Value]

TOLERANCE = 1e-6


class NoSolverError(Exception):
    """HiGHS is not installed."""


class Solution(NamedTuple):
    rows: list[float]
    firings: list[float]


def solver_for(sums: Sums, lows: list[int]) -> Solver:
    """It has a row for each place, named as its sum is, with that lower bound."""
    try:
        from imc2_plugin.engines.systems.equation.solver import Solver
    except ImportError:
        raise NoSolverError from None
    solver = Solver(len(sums.transitions))
    solver.add((2 * place, sums.changes(2 * place), low) for place, low in enumerate(lows))
    return solver
