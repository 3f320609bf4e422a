"""Shows that some transitions cannot go on firing, as they use up what no other gives back."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING

from imc2_plugin.checker.systems.facts import Facts, Ranking
from imc2_plugin.checker.systems.sums import Transitions
from imc2_plugin.engines.systems.equation.advice import TOLERANCE, Solution, Working
from imc2_plugin.engines.systems.equation.optional_solver import solver_for
from imc2_plugin.support.bitsets import members

if TYPE_CHECKING:
    from imc2_plugin.engines.systems.equation.solver import Solver


class Rankings:
    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self._trips: list[Transitions] = []

    def round_trip(self, through: Transitions, within: Transitions) -> Working[Transitions | None]:
        """Few transitions that can fire together without losing a token, with one of `through` among them.

        None if there are none, and then it has added a ranking that shows it. 0 if the solver is of no help.
        """
        yield 2 + len(self._trips) // 8
        if known := next((trip for trip in self._trips if trip & through and not trip & ~within), 0):
            return known
        solver, facts = self._solver, self._facts
        if ~through not in solver.numbers:  # a negative name, as no place has one
            solver.add([(~through, dict.fromkeys(members(through), 1), -math.inf)])
        solver.keep_to(within)
        answer = yield from solver.solve({~through: (1, math.inf)})
        if isinstance(answer, Solution):
            trip = within & facts.sums.mask(t for t, count in enumerate(answer.firings) if count > TOLERANCE**1.5)
            self._trips.append(trip)
            return trip if trip & through else 0
        ranking = facts.sums.of([(row >> 1, weight) for row, weight in (answer or {}).items() if row >= 0])
        is_of_use = not facts.sums.raisers(ranking) & within and facts.sums.raisers(ranking ^ 1) & through
        return None if is_of_use and facts.add(Ranking(ranking)) else 0

    @cached_property
    def _solver(self) -> Solver:
        return solver_for(self._facts.sums, [0] * len(self._facts.sums.places))
