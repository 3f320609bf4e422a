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

    def _most(self, sum_: Sum) -> float:
        return -self.least(sum_ ^ 1)

    def assuming(self, inequality: AtLeast) -> Case | None:
        only_option = [inequality]
        return self.given([[only_option]])

    def given(self, clauses: list[Clause]) -> Case | None:
        """With more clauses, and all that plainly follows from them. None if that is a contradiction.

        A clause with one option left is assumed. That raises bounds, so the clauses on those sums are read again.
        """
        case, resting, pending = self._replace(bounds=dict(self.bounds)), self.clauses, clauses
        while pending:
            checkpoint()
            bounded, inner, still_open = set[Sum](), list[Clause](), list[OpenClause]()
            for clause in watched(pending):
                if (options := case._open_options(clause)) is None:
                    continue
                if len(options) > 1:
                    still_open.append(OpenClause(options, _sums_in(options)))
                elif not options or not case._assume_option(options[0], bounded, inner):
                    return None
            resting = still_open + resting
            pending = inner + [clause.options for clause in resting if not bounded.isdisjoint(clause.sums)]
            resting = [clause for clause in resting if bounded.isdisjoint(clause.sums)]
        return case._replace(clauses=resting)

    def _assume_option(self, option: Option, bounded: set[Sum], inner: list[Clause]) -> bool:
        """False on a contradiction. It adds the sums that it bounds, and the clauses that are still to be assumed."""
        for item in option:
            if not isinstance(item, AtLeast):
                inner.append(item)
            elif self._assume(item):
                bounded.add(_unsigned(item.sum))
            else:
                return False
        return True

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
                if self._most(item.sum) < item.bound:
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
        return self.least(sum_) <= self._most(sum_)


def _unsigned(sum_: Sum) -> Sum:
    return sum_ & ~1


def _sums_in(clause: Clause) -> frozenset[Sum]:
    return frozenset([_unsigned(inequality.sum) for inequality in inequalities_in(clause)])


def _each(options: Clause) -> Iterable[Option]:
    """Most clauses are too short to afford a checkpoint, but one can have an option for each transition."""
    return watched(options) if len(options) > _FEW_OPTIONS else options
