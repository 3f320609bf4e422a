"""The way to the solver, which can be imported only if HiGHS is installed."""

from __future__ import annotations

from typing import TYPE_CHECKING

from imc2_plugin.checker.systems.sums import Sums

if TYPE_CHECKING:
    from imc2_plugin.engines.systems.equation.solver import Solver


class NoSolverError(Exception):
    """HiGHS is not installed."""


def solver_for(sums: Sums, lows: list[int]) -> Solver:
    """It has a row for each place, named as its sum is, with that lower bound."""
    try:
        from imc2_plugin.engines.systems.equation.solver import Solver
    except ImportError:
        raise NoSolverError from None
    solver = Solver(len(sums.transitions))
    solver.add((2 * place, sums.changes(2 * place), low) for place, low in enumerate(lows))
    return solver
