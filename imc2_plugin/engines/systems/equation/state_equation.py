"""Shows that a situation never occurs: each reachable marking is the initial one plus the effects of some firings."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING

from imc2_plugin.checker.systems.cases import Case
from imc2_plugin.checker.systems.facts import Combination, Evidence, Facts, Invariant, Never, Situation, Trap
from imc2_plugin.checker.systems.sums import AtLeast, Clause, Sum
from imc2_plugin.engines.systems.equation.advice import TOLERANCE, Solution, Working
from imc2_plugin.engines.systems.equation.optional_solver import solver_for
from imc2_plugin.engines.systems.equation.traps import Traps
from imc2_plugin.support.bitsets import members

if TYPE_CHECKING:
    from imc2_plugin.engines.systems.equation.solver import Solver

_FIRST_CASES, _MORE_CASES, _MOST_CASES = 40, 8, 30_000
_CASE_WORK, _WORK_OF_A_SUM = 30, 1
_ROUNDING = 1e-3


class StateEquation:
    def __init__(self, facts: Facts) -> None:
        self._facts, self._sums = facts, facts.sums
        self._most_cases, self._uses_traps, self._has_given_up = _FIRST_CASES, False, False
        self._combinations: dict[Sum, list[Combination]] = {}  # those that have worked, by one of their sums
        self._starts: dict[Sum, int] = {}
        self._traps = Traps(facts.sums)

    def try_harder(self) -> bool:
        """From now on. False if that would have made no difference so far."""
        has_given_up, self._has_given_up = self._has_given_up, False
        self._most_cases *= _MORE_CASES
        self._uses_traps = True
        return has_given_up and self._most_cases <= _MOST_CASES

    def rule_out(self, situation: Situation) -> Working[bool]:
        """If it can, it adds that fact, in a form that leaves out what is not needed."""
        if (evidence := (yield from self._evidence(self._facts.case_of(situation)))) is None:
            return False
        now, step, then = situation
        for literal in members(then):
            if self._facts.shows(Never(Situation(now, step, then ^ 1 << literal), evidence)):
                then ^= 1 << literal
        if not then and step is not None and self._facts.shows(Never(Situation(now), evidence)):
            step = None
        for literal in members(now):
            if self._facts.shows(Never(Situation(now ^ 1 << literal, step, then), evidence)):
                now ^= 1 << literal
        yield _CASE_WORK * (len(evidence) + 1) * (2 + (situation.now | situation.then).bit_count()) // 2
        return self._facts.add(Never(Situation(now, step, then), evidence))

    def rule_out_breach(self) -> Working[bool]:
        """Of B, if that is an invariant. Nothing else has to be shown then, so it tries harder than usual."""
        if self._facts.breach is None:
            return False
        usual = self._most_cases, self._uses_traps
        self._most_cases, self._uses_traps = self._most_cases * _MORE_CASES, True
        evidence: list[AtLeast | Combination | None] = []
        try:
            for case in self._facts.cases_of_breach():
                if (tree := (yield from self._evidence(case))) is None:
                    return False
                evidence += tree
        finally:
            self._most_cases, self._uses_traps = usual
        return self._facts.add(Invariant(evidence))

    def _evidence(self, case: Case | None) -> Working[Evidence | None]:
        evidence: list[AtLeast | Combination | None] = []
        splits: list[tuple[Case, AtLeast, int]] = []  # whose second case is still to come, each with its place
        for _ in range(self._most_cases):
            yield _work_of(case)
            item = case and (self._known_combination(case) or (yield from self._examine(case)))
            if case is not None and item is None:
                return None
            evidence.append(item)
            if isinstance(item, AtLeast):
                assert case is not None
                splits.append((case, item, len(evidence) - 1))
                case = case.given([[[item]]])
                continue
            while splits and (yield from self._is_needless(*splits[-1], evidence)):
                del evidence[splits.pop()[2]]
            if not splits:
                return evidence
            whole, split, _ = splits.pop()
            case = whole.given([[[split.negated()]]])
        self._has_given_up = True
        return None

    def _is_needless(self, whole: Case, split: AtLeast, place: int, evidence: Evidence) -> Working[bool]:
        """Whether what has closed the first case of a split closes both."""
        below = evidence[place + 1 :]
        if any(x == split.sum for item in below if isinstance(item, Combination) for _, x in item.terms):
            return False
        yield _work_of(whole) * len(below) // 4
        return self._facts.closes([whole], below)

    def _known_combination(self, case: Case) -> Combination | None:
        known = (combination for sum_ in case.bounds for combination in self._combinations.get(sum_, ()))
        return next((combination for combination in known if self._facts.rules_out(combination, case)), None)

    def _examine(self, case: Case) -> Working[AtLeast | Combination | None]:
        """What rules the case out, or what to split it by. None if it may well have a reachable marking."""
        case.bounds.update(dict.fromkeys(self._facts.traps.keys() - case.bounds.keys(), 1))
        for _ in range(self._most_cases):
            answer = yield from self._solve(case)
            if not isinstance(answer, Solution):
                return None if answer is None else self._combination(answer, case)
            if (split := self._unmet(case, answer.rows)) is not None:
                return split
            if not self._uses_traps:
                self._has_given_up = True
                return None
            empty = [p for p in range(len(self._sums.places)) if answer.rows[p] + self._start(2 * p) < TOLERANCE]
            trap = yield from self._traps.marked_among(empty)
            if trap is None or not self._facts.add(Trap(trap)):
                return self._fraction(case, answer.rows)
            case.bounds[trap] = 1
        self._has_given_up = True
        return None

    def _solve(self, case: Case) -> Working[Solution | dict[Sum, int] | None]:
        """A row says how far a sum is from its start."""
        used = set[Sum]().union(*[clause.sums for clause in case.clauses])
        bounded = {x & ~1 for x in case.bounds}
        if new := sorted((used | bounded) - self._solver.numbers.keys()):
            self._solver.add((x, self._sums.changes(x), float("-inf")) for x in new)
        bounds = {x: (case.least(x) - self._start(x), -case.least(x ^ 1) - self._start(x)) for x in bounded}
        return (yield from self._solver.solve(bounds))

    def _combination(self, weights: dict[Sum, int], case: Case) -> Combination | None:
        """The places that count only as not being negative make one sum."""
        terms = [(abs(weight), x ^ (weight < 0)) for x, weight in weights.items()]
        bounded = [(factor, x) for factor, x in terms if x in case.bounds]
        rest = [
            (p, factor * weight) for factor, x in terms if x not in case.bounds for p, weight in self._sums.terms(x)
        ]
        combination = Combination((*bounded, *[(1, self._sums.of(rest))] * bool(rest)))
        if not self._facts.rules_out(combination, case):
            return None
        for _, sum_ in bounded[-1:]:
            self._combinations.setdefault(sum_, []).append(combination)
        return combination

    def _unmet(self, case: Case, rows: list[float]) -> AtLeast | None:
        """An inequality of the narrowest clause that the solution fails, from the option that it comes nearest to."""
        numbers = self._solver.numbers

        def failures(item: AtLeast | Clause) -> list[AtLeast]:
            if not isinstance(item, AtLeast):
                return min([[x for each in option for x in failures(each)] for option in item], key=len)
            value = rows[numbers[item.sum & ~1]] + self._start(item.sum & ~1)
            is_open = case.least(item.sum) < item.bound
            return [item] if is_open and (-value if item.sum & 1 else value) < item.bound - TOLERANCE else []

        clauses = sorted([clause.options for clause in case.clauses], key=len)
        return next((found[0] for clause in clauses if (found := failures(clause))), None)

    def _fraction(self, case: Case, rows: list[float]) -> AtLeast | None:
        """A split that leaves out a solution in which some place has a part of a token."""
        for place in range(len(self._sums.places)):
            tokens = rows[place] + self._start(2 * place)
            bound = self._sums.rounded_up(2 * place, math.ceil(tokens - _ROUNDING))
            if bound > max(tokens + _ROUNDING, case.least(2 * place)):
                return AtLeast(2 * place, bound)
        return None

    @cached_property
    def _solver(self) -> Solver:
        return solver_for(self._sums, [-self._start(2 * place) for place in range(len(self._sums.places))])

    def _start(self, sum_: Sum) -> int:
        if sum_ not in self._starts:
            self._starts[sum_] = self._sums.initially(sum_)
        return self._starts[sum_]


def _work_of(case: Case | None) -> int:
    return _CASE_WORK + (0 if case is None else _WORK_OF_A_SUM * sum([len(clause.sums) for clause in case.clauses]))
