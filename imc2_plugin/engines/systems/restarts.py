"""The guided search of a system: depth-first searches that start again and again, each time with another scheduler."""

from __future__ import annotations

import math
import threading
from collections.abc import Iterator
from typing import NamedTuple, Protocol

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.contract.options import Options
from imc2_plugin.engines.systems.coding import coding_of, search_bytes
from imc2_plugin.engines.systems.explorer import Explorer
from imc2_plugin.kernel.systems import FAIR_POLICY, POLICY_COUNT, UNIFORM_POLICY, CycleSearch, Outcome
from imc2_plugin.support.clock import checkpoint, seconds_left
from imc2_plugin.support.memory import budget_bytes
from imc2_plugin.support.progress import announce
from imc2_plugin.support.threads import start_helper
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.model import System

_UNIT, _UNIT_PER_SIZE = 6_000, 1.0  # the work of the shortest restarts
_LONG_RESTART = 12  # times the others of its round
_TIMES_LONGER_WITH_A_RIVAL = 100  # unless there is a time limit
_ROUNDS_ALONE = 7  # most searches end before other threads could be set up


def luby(index: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, …, from index 0. No fixed schedule is much better (Luby, Sinclair and Zuckerman, 1993)."""
    index += 1
    while index & (index + 1):
        index -= (1 << index.bit_length() - 1) - 1
    return (index + 1) // 2


class Finding(NamedTuple):
    """A search has found a violation, or has seen the whole product."""

    explorer: Explorer
    search: CycleSearch
    outcome: Outcome


class Rival(Protocol):
    """It gets a turn after each round, on the first thread."""

    def take_turn(self, work: int, is_late: bool) -> Finding | None: ...


class _Ending(NamedTuple):
    restart: float  # a turn of the rival lies between two
    cause: Finding | Exception


class _OvertakenError(Exception):
    """An earlier restart has ended the search."""


class Restarts:
    """The earliest restart that comes to an end decides, so that the result is the same on any number of threads.

    A round has a restart for each scheduler, and `units` is the sum of the lengths of all rounds.
    With a rival, that is only its usual work, and it goes on for much longer.
    """

    def __init__(
        self, system: TransitionSystem, b: Automaton | None, options: Options, units: float, rival: Rival | None = None
    ) -> None:
        self._system, self._b, self._options, self._rival = system, b, options, rival
        self._units = self._usual_units = units
        if rival is not None:
            self._units = units * _TIMES_LONGER_WITH_A_RIVAL if seconds_left() is None else math.inf
        self._rivalled_rounds, self._rivalled_units = 0, 0
        self._unit = int(_UNIT + _UNIT_PER_SIZE * coding_of(system).size)
        self._lock = threading.Lock()
        self._next_round, self._spent = 0, 0
        self._ending: _Ending | None = None
        self._is_over = False
        self.explorer = Explorer(system, b, options.fairness is not None)

    def run(self) -> Finding | None:
        """None if the work is used up."""
        helpers = []
        try:
            self._work(self.explorer, [0], until=_ROUNDS_ALONE)
            for _ in range(self._helpers()):
                if (helper := start_helper(self._help)) is not None:
                    helpers.append(helper)
            self._work(self.explorer, [0], until=math.inf)
            for helper in helpers:
                helper.join()
            self._let_rival_reach(self._next_round)
        finally:
            self._is_over = True
        if isinstance(cause := self._ending and self._ending.cause, Exception):
            raise cause
        return cause

    def _helpers(self) -> int:
        if self._ending is not None or isinstance(self._system, System):  # a model needs the GIL anyway
            return 0
        room = budget_bytes() / (1 if self._rival is None else 2)
        return int(min(self._options.threads, room / (2 * search_bytes()))) - 1

    def _help(self) -> None:
        index = [0]

        def poll() -> None:
            checkpoint()
            if self._is_over or self._has_ended_before(index[0]):
                raise _OvertakenError

        try:
            explorer = Explorer(self._system, self._b, self._options.fairness is not None, poll)
        except Exception:  # the first thread has managed it, and can do without this one
            return
        self._work(explorer, index, until=math.inf)

    def _work(self, explorer: Explorer, index: list[int], until: float) -> None:
        """`index` has that of the restart in hand."""
        for index[0], work in self._restarts(until):
            if explorer is self.explorer:
                self._let_rival_reach(index[0] // POLICY_COUNT)
            if self._has_ended_before(index[0]):
                return
            try:
                checkpoint()
                if (outcome := explorer.search.restart(self._options.seed, index[0], work)) != Outcome.GAVE_UP:
                    self._end(index[0], Finding(explorer, explorer.search, outcome))
                    return
            except _OvertakenError:
                return
            except Exception as error:
                self._end(index[0], error)

    def _let_rival_reach(self, rounds: int) -> None:
        """Give it the turns that are due after so many rounds."""
        while self._rival is not None and self._rivalled_rounds < rounds:
            if self._has_ended_before(turn := (self._rivalled_rounds + 1) * POLICY_COUNT - 0.5):
                return
            work = sum(self._length(self._rivalled_rounds, policy) for policy in range(POLICY_COUNT)) * self._unit
            self._rivalled_units += luby(self._rivalled_rounds)
            self._rivalled_rounds += 1
            try:
                if finding := self._rival.take_turn(work, self._rivalled_units > self._usual_units):
                    self._end(turn, finding)
            except Exception as error:
                self._end(turn, error)

    def _has_ended_before(self, restart: float) -> bool:
        return (ending := self._ending) is not None and ending.restart < restart

    def _end(self, restart: float, cause: Finding | Exception) -> None:
        with self._lock:
            if not self._has_ended_before(restart):
                self._ending = _Ending(restart, cause)

    def _restarts(self, until: float) -> Iterator[tuple[int, int]]:
        while True:
            with self._lock:
                if self._is_over or self._ending is not None or self._next_round >= until or self._spent >= self._units:
                    return
                number = self._next_round
                self._next_round += 1
                self._spent += luby(number)
            announce("searching the system", None if self._units == math.inf else min(1, self._spent / self._units))
            for policy in range(POLICY_COUNT):
                yield number * POLICY_COUNT + policy, self._length(number, policy) * self._unit

    def _length(self, round_number: int, policy: int) -> int:
        length = luby(round_number)
        if policy == UNIFORM_POLICY:  # now and then far longer, as a small product can be exhausted
            is_long = length == round_number // 2 + 1 > 2
        else:  # a fair loop needs a step of everybody
            is_long = policy == FAIR_POLICY and self._options.fairness is not None
        return length * _LONG_RESTART if is_long else length
