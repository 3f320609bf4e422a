"""Linear inequalities over how often each transition fires. HiGHS only advises: the checker confirms what it says."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

import highspy
import numpy as np

from imc2_plugin.engines.systems.equation.advice import TOLERANCE, Solution, Working
from imc2_plugin.support.clock import checkpoint, seconds_left, watched
from imc2_plugin.support.memory import Allowance

Row: TypeAlias = int

_LARGEST = 1e14  # HiGHS refuses larger coefficients. To distort one can only lead to bad advice
_LARGEST_DENOMINATOR = 100_000
_ENTRY_BYTES = 300
_ANY_NUMBER = 0
_SECONDS_TO_SET_UP_AN_ENTRY = 1e-6  # at each call, before HiGHS first looks at its time limit
_CALL_WORK, _ENTRIES_PER_WORK, _LINES_PER_WORK_OF_A_PIVOT, _WORK_OF_A_SLICE = 120, 15, 100, 20_000


class Solver:
    """The firings are not negative, and as few as can be. Each call starts from the last solution."""

    def __init__(self, transitions: int) -> None:
        self.numbers: dict[Row, int] = {}
        self._rows: list[Row] = []
        self._usual: list[tuple[float, float]] = []
        self._unusual: dict[int, tuple[float, float]] = {}
        self._transitions, self._entries = transitions, 0
        self._room = Allowance("the state equation")
        self._room.take(_ENTRY_BYTES * transitions)
        highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        for option, value in {"output_flag": False, "presolve": "off", "solver": "simplex"}.items():
            highs.setOptionValue(option, value)
        self._highs, self._has_found_a_pool = highs, False
        self._all = np.arange(transitions, dtype=np.int32)
        highs.addVars(transitions, np.zeros(transitions), np.full(transitions, math.inf))
        highs.changeColsCost(transitions, self._all, np.ones(transitions))

    def add(self, rows: Iterable[tuple[Row, Mapping[int, int], float]]) -> None:
        """Each has a name, what the transitions add to it, and the lower bound that it has unless a call gives one."""
        starts, columns, weights, first = [], list[int](), list[float](), len(self._rows)
        for row, changes, low in watched(rows):
            self._room.take(_ENTRY_BYTES * (1 + len(changes)))
            self.numbers[row] = len(self._rows)
            self._rows.append(row)
            self._usual.append((_clamped(low), math.inf))
            starts.append(len(columns))
            columns += changes
            weights += changes.values()
        self._entries += len(columns)
        lows = np.array([low for low, _ in self._usual[first:]])
        matrix = (
            np.array(starts, np.int32),
            np.array(columns, np.int32),
            np.array(weights, float).clip(-_LARGEST, _LARGEST),
        )
        self._highs.addRows(len(starts), lows, np.full(len(starts), math.inf), len(columns), *matrix)

    def keep_to(self, transitions: int) -> None:
        """Only those fire whose bit is set."""
        digits = np.frombuffer(transitions.to_bytes(self._transitions // 8 + 1, "little"), np.uint8)
        highs = np.where(np.unpackbits(digits, count=self._transitions, bitorder="little"), math.inf, 0)
        self._highs.changeColsBounds(self._transitions, self._all, np.zeros(self._transitions), highs)

    def solve(self, bounds: Mapping[Row, tuple[float, float]]) -> Working[Solution | dict[Row, int] | None]:
        """A solution; or weights for the rows that may show that there is none; or None if HiGHS cannot tell."""
        highs, wanted = self._highs, {self.numbers[row]: (_clamped(x), _clamped(y)) for row, (x, y) in bounds.items()}
        for number in wanted.keys() | self._unusual.keys():
            if wanted.get(number) != self._unusual.get(number):
                highs.changeRowBounds(number, *wanted.get(number, self._usual[number]))
        self._unusual, lines = wanted, self._transitions + len(self._rows)
        pivot_work = 3 + lines // _LINES_PER_WORK_OF_A_PIVOT
        highs.setOptionValue("simplex_iteration_limit", 50 + _WORK_OF_A_SLICE // pivot_work)
        pivots_left, status = 50 * lines, highspy.HighsModelStatus.kIterationLimit
        while status in (highspy.HighsModelStatus.kIterationLimit, highspy.HighsModelStatus.kTimeLimit):
            checkpoint()
            if pivots_left < 0:  # it is going round in circles
                return None
            left = seconds_left()
            if left is not None and left < (self._entries + lines) * _SECONDS_TO_SET_UP_AN_ENTRY:
                yield _WORK_OF_A_SLICE  # it would overrun the limit, so the time that is left goes to the other methods
                continue
            highs.setOptionValue("time_limit", math.inf if left is None else highs.getRunTime() + left)
            self._run()
            status, pivots = highs.getModelStatus(), max(1, highs.getInfo().simplex_iteration_count)
            pivots_left -= pivots
            yield _CALL_WORK + (self._entries + 5 * lines) // _ENTRIES_PER_WORK + pivots * pivot_work
        if status == highspy.HighsModelStatus.kOptimal:
            solution = highs.getSolution()
            return Solution(solution.row_value, solution.col_value)
        if status != highspy.HighsModelStatus.kInfeasible:
            return None
        _, has_ray, ray = highs.getDualRay()  # which may solve again
        self._leave_no_pool()
        return self._whole_numbers(ray) if has_ray else None

    def _run(self) -> None:
        """HiGHS has one pool of threads, and refuses to run with another number of them. So a refusal shows a pool."""
        self._highs.setOptionValue("threads", 1)
        self._has_found_a_pool = self._highs.run() == highspy.HighsStatus.kError
        if self._has_found_a_pool:
            self._highs.setOptionValue("threads", _ANY_NUMBER)
            self._highs.run()
        self._leave_no_pool()

    def _leave_no_pool(self) -> None:
        """The host's pool stays. One of ours would make the host's own calls fail."""
        if not self._has_found_a_pool:
            highspy.Highs.resetGlobalScheduler(True)

    def _whole_numbers(self, ray: np.ndarray) -> dict[Row, int] | None:
        (used,) = np.nonzero(abs(ray) > abs(ray).max() * TOLERANCE**2 * 100)
        if not used.size:
            return None
        weights = ray[used] / abs(ray[used]).min()
        if abs(weights - weights.round()).max() < TOLERANCE:
            return {self._rows[row]: round(weight) for row, weight in zip(used.tolist(), weights.tolist(), strict=True)}
        exact = {x: Fraction(x).limit_denominator(_LARGEST_DENOMINATOR) for x in watched(set(weights.tolist()))}
        scale = math.lcm(*[weight.denominator for weight in exact.values()])
        if scale > _LARGEST**4:
            return None
        return {self._rows[row]: int(exact[x] * scale) for row, x in zip(used.tolist(), weights.tolist(), strict=True)}


def _clamped(value: float) -> float:
    return value if value in (math.inf, -math.inf) else float(max(-_LARGEST, min(value, _LARGEST)))
