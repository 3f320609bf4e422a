"""A set of markings that is being ruled out, case by case."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

from imc2_plugin.checker.systems.sums import AtLeast, Clause, Option, Sum, Sums, inequalities_in
from imc2_plugin.support.clock import checkpoint, watched

_FEW_OPTIONS = 100


class OpenClause(NamedTuple):
    options: Clause
    sums: frozenset[Sum]  # that it speaks of, each without its sign


class Case(NamedTuple):
    """The markings that keep to the lower bounds, and satisfy the clauses."""

    bounds: dict[Sum, int]
    clauses: list[OpenClause]
    sums: Sums

    def least(self, sum_: Sum) -> float:
        """A whole number, or minus infinity."""
        return self.bounds.get(sum_, 0 if sum_ in self.sums.positive else -math.inf)

    def given(self, clauses: list[Clause]) -> Case | None:
        """With more clauses, and all that plainly follows from them. None if that is a contradiction."""
        case, left, pending = self._replace(bounds=dict(self.bounds)), self.clauses, clauses
        while pending:
            checkpoint()
            bounded, inner, still_open = set[Sum](), list[Clause](), list[OpenClause]()
            for clause in watched(pending):
                if (options := case._open_options(clause)) is None:
                    continue
                if len(options) > 1:
                    still_open.append(OpenClause(options, frozenset([x & ~1 for x, _ in inequalities_in(options)])))
                    continue
                if not options or not all(case._assume(x) for x in options[0] if isinstance(x, AtLeast)):
                    return None
                bounded.update([x.sum & ~1 for x in options[0] if isinstance(x, AtLeast)])
                inner += [x for x in options[0] if not isinstance(x, AtLeast)]
            left = still_open + left
            pending = inner + [clause.options for clause in left if not bounded.isdisjoint(clause.sums)]
            left = [clause for clause in left if bounded.isdisjoint(clause.sums)]
        return case._replace(clauses=left)

    def _open_options(self, clause: Clause) -> Clause | None:
        """Those that the bounds do not contradict, without what the bounds imply. None if they imply the clause."""
        options: Clause = []
        for option in _each(clause):
            if (rest := self._open_items(option)) is None:
                continue
            if not rest:
                return None
            options.append(rest)
        return options

    def _open_items(self, option: Option) -> Option | None:
        """None if the bounds contradict one."""
        items: list[AtLeast | Clause] = []
        for item in option:
            if isinstance(item, AtLeast):
                if self.least(item.sum ^ 1) > -item.bound:
                    return None
                if self.least(item.sum) < item.bound:
                    items.append(item)
            elif (options := self._open_options(item)) is not None:
                if not options:
                    return None
                items += options[0] if len(options) == 1 else [options]
        return items

    def _assume(self, inequality: AtLeast) -> bool:
        sum_, bound = inequality
        if bound > self.least(sum_):
            self.bounds[sum_] = self.sums.rounded_up(sum_, bound)
        return self.least(sum_ ^ 1) <= -self.least(sum_)


def _each(options: Clause) -> Iterable[Option]:
    """Most clauses are too short to afford a checkpoint, but one can have an option for each transition."""
    return watched(options) if len(options) > _FEW_OPTIONS else options
