"""The guided search of a system: depth-first searches that start again and again, each time with another scheduler."""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator
from contextlib import closing
from contextvars import ContextVar
from functools import partial
from typing import NamedTuple, Protocol

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.contract.options import Options
from imc2_plugin.engines.earliest import Earliest, Worker
from imc2_plugin.engines.systems.coding import search_bytes
from imc2_plugin.engines.systems.explorer import Explorer
from imc2_plugin.engines.systems.finding import Finding, SeenAll, Violation
from imc2_plugin.engines.systems.kinds import coding_of
from imc2_plugin.kernel.systems import (
    FAIR_POLICY,
    HOMING_POLICY,
    POLICY_COUNT,
    UNIFORM_POLICY,
    Outcome,
)
from imc2_plugin.support.clock import is_limited
from imc2_plugin.support.memory import budget_bytes
from imc2_plugin.support.progress import announce
from imc2_plugin.systems.base import TransitionSystem

_UNIT, _UNIT_PER_SIZE = 6_000, 1.0  # the work of the shortest restarts
_LONG_RESTART = 12  # times the others of its round
_TIMES_LONGER_WITH_A_RIVAL = 100  # unless there is a time limit
_ROUNDS_ALONE = 7  # most searches end before other threads could be set up


def luby(index: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, …, from index 0. No fixed schedule is much better (Luby, Sinclair and Zuckerman, 1993)."""
    place = index + 1
    while (place + 1).bit_count() > 1:  # the first 2^k - 1 places repeat, and then comes a new length
        repeated = 2 ** (place.bit_length() - 1) - 1
        place -= repeated
    return (place + 1) // 2


class Restart(NamedTuple):
    number: int
    work: int


class Sifter(Protocol):
    """Other machines, as `swarm.py` has them."""

    def sifted(
        self, system: TransitionSystem, b: Automaton | None, options: Options, restarts: Iterator[Restart]
    ) -> Generator[tuple[Restart, bool], None, None]: ...


current_swarm: ContextVar[Sifter | None] = ContextVar("swarm", default=None)


class Rival(Protocol):
    """The methods of a prover. After each round they catch up with it, on the first thread."""

    def catch_up(self, work: int, is_late: bool) -> Finding | None: ...


class Restarts:
    """A round has a restart for each scheduler, and `units` is the sum of the lengths of all rounds.

    With a rival, that is only its usual work, and it goes on for much longer.
    """

    def __init__(
        self, system: TransitionSystem, b: Automaton | None, options: Options, units: float, rival: Rival | None = None
    ) -> None:
        self._system, self._b, self._options, self._rival = system, b, options, rival
        self._units = self._usual_units = units
        if rival is not None:
            self._units = math.inf if is_limited() else units * _TIMES_LONGER_WITH_A_RIVAL
        self._rivalled_rounds, self._rivalled_units = 0, 0
        self._unit = int(_UNIT + _UNIT_PER_SIZE * coding_of(system).size)
        self._next_round, self._spent = 0, 0
        self._earliest: Earliest[Finding] = Earliest()
        self.explorer = Explorer(system, b, options.fairness)

    def run(self, swarm: Sifter | None = None) -> Finding | None:
        """None if the work is used up. A swarm takes the place of other threads."""
        worker = Worker(self._earliest)
        self._work(worker, self.explorer, until=_ROUNDS_ALONE)
        if not self._earliest.has_ended and swarm is not None:
            self._work_with(swarm, worker)
        elif not self._earliest.has_ended:
            self._earliest.run(partial(self._work, worker, self.explorer), self._help, self._helpers())
        self._let_rival_reach(worker, self._next_round)
        return self._earliest.outcome()

    def _helpers(self) -> int:
        if self.explorer.coding.needs_the_gil:
            return 0
        room = budget_bytes() / (1 if self._rival is None else 2)
        return int(min(self._options.threads, room / (2 * search_bytes()))) - 1

    def _help(self) -> None:
        worker = Worker(self._earliest)
        try:
            explorer = Explorer(self._system, self._b, self._options.fairness, worker.poll)
        except Exception:  # the first thread has managed it, and can do without this one
            return
        self._work(worker, explorer)

    def _work(self, worker: Worker[Finding], explorer: Explorer, until: float = math.inf) -> None:
        for index, work in self._restarts(until):
            if explorer is self.explorer:
                self._let_rival_reach(worker, index // POLICY_COUNT)
            if not worker.do(index, partial(self._restart, explorer, index, work)):
                return

    def _work_with(self, swarm: Sifter, worker: Worker[Finding]) -> None:
        with closing(swarm.sifted(self._system, self._b, self._options, self._restarts(math.inf))) as restarts:
            for (index, work), has_to_run in restarts:
                self._let_rival_reach(worker, index // POLICY_COUNT)
                if has_to_run:
                    worker.do(index, partial(self._restart, self.explorer, index, work))
                if self._earliest.has_ended:
                    return

    def _restart(self, explorer: Explorer, index: int, work: int) -> Finding | None:
        search = explorer.search_for(index % POLICY_COUNT)
        outcome = search.restart(self._options.seed, index, work)
        if outcome == Outcome.FOUND:
            return Violation(explorer, search.run, "guided")
        return SeenAll() if outcome == Outcome.EXHAUSTED else None

    def _let_rival_reach(self, worker: Worker[Finding], rounds: int) -> None:
        """Give it the turns that are due after so many rounds. Each has its place between two restarts."""
        while self._rival is not None and self._rivalled_rounds < rounds:
            work = sum(self._length(self._rivalled_rounds, policy) for policy in range(POLICY_COUNT)) * self._unit
            self._rivalled_units += luby(self._rivalled_rounds)
            self._rivalled_rounds += 1
            catch_up = partial(self._rival.catch_up, work, self._rivalled_units > self._usual_units)
            before_next_round = self._rivalled_rounds * POLICY_COUNT - 0.5
            if not worker.do(before_next_round, catch_up):
                return

    def _restarts(self, until: float) -> Iterator[Restart]:
        while True:
            with self._earliest.lock:
                if self._earliest.has_ended or self._next_round >= until or self._spent >= self._units:
                    return
                number = self._next_round
                self._next_round += 1
                self._spent += luby(number)
            announce("searching the system", None if self._units == math.inf else min(1, self._spent / self._units))
            for policy in range(POLICY_COUNT):
                yield Restart(number * POLICY_COUNT + policy, self._length(number, policy) * self._unit)

    def _length(self, round_number: int, policy: int) -> int:
        length = luby(round_number)
        if policy == UNIFORM_POLICY:  # now and then far longer, as a small product can be exhausted
            is_longest_so_far = length == round_number // 2 + 1  # Luby first has the length n in round 2n - 2
            is_long = is_longest_so_far and length > 2
        elif policy == HOMING_POLICY:  # the best-first search tries every step of each state that it expands
            is_long = self.explorer.steps.has_distances
        else:  # a fair loop needs a step of everybody
            is_long = policy == FAIR_POLICY and self._options.fairness is not None
        return length * _LONG_RESTART if is_long else length
