"""A set of markings that is being ruled out, case by case."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

from imc2_plugin.checker.systems.sums import AtLeast, Clause, Sum, Sums
from imc2_plugin.support.clock import checkpoint, watched

_FEW_OPTIONS = 100


class Case(NamedTuple):
    """The markings that keep to the lower bounds, and satisfy the clauses."""

    bounds: dict[Sum, int]
    clauses: list[Clause]
    sums: Sums

    def least(self, sum_: Sum) -> float:
        """A whole number, or minus infinity."""
        return self.bounds.get(sum_, 0 if sum_ in self.sums.positive else -math.inf)

    def given(self, clauses: list[Clause]) -> Case | None:
        """With more clauses, and all that plainly follows from them. None if that is a contradiction."""
        case, left = self._replace(bounds=dict(self.bounds)), clauses + self.clauses
        least, has_grown = case.least, True
        while has_grown:
            checkpoint()
            clauses, left, has_grown = left, [], False
            for clause in watched(clauses):
                options = [option for option in _each(clause) if all(least(x ^ 1) <= -bound for x, bound in option)]
                if any(all(least(x) >= bound for x, bound in option) for option in _each(options)):
                    continue
                if len(options) > 1:
                    left.append(options)
                elif options and all(map(case._assume, options[0])):
                    has_grown = True
                else:
                    return None
        return case._replace(clauses=left)

    def _assume(self, inequality: AtLeast) -> bool:
        sum_, bound = inequality
        if bound > self.least(sum_):
            self.bounds[sum_] = self.sums.rounded_up(sum_, bound)
        return self.least(sum_ ^ 1) <= -self.least(sum_)


def _each(options: Clause) -> Iterable[list[AtLeast]]:
    """Most clauses are too short to afford a checkpoint, but one can have an option for each transition."""
    return watched(options) if len(options) > _FEW_OPTIONS else options
