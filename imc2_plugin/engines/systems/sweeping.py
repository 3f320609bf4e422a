"""Drives the sweep: the exhaustive search that goes breadth first, keeps no path, and uses several threads."""

from __future__ import annotations

from functools import partial, reduce

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.unbuilt import Fairness
from imc2_plugin.engines.lanes import Crew
from imc2_plugin.engines.systems.explorer import Explorer
from imc2_plugin.engines.systems.finding import Proved, Violation
from imc2_plugin.engines.systems.sharing import share_proof
from imc2_plugin.kernel.systems import (
    MOST_SWEPT_ATOMS,
    SHARD_COUNT,
    Outcome,
    Steps,
    Sweep,
    SweepWorker,
    run_of_sweep,
)
from imc2_plugin.support.bitsets import members
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.graphs import sccs
from imc2_plugin.systems.base import TransitionSystem

_MOST_BYTES, _MOST_BYTES_OF_A_MEMO = 1 << 60, 32 << 20
_SHARE_OF_THE_MEMOS = 1 / 8
_PENDING_FOR_THREADS = 4000  # with fewer states in a round, waking the threads takes longer than they save
_NOTHING_OWED = 0


class NoSweepError(Exception):
    """The kind of the system, or the number of the atoms, allows none."""


class Sweeping:
    """It takes no account of fairness, or of which states of a component accept. So it proves only what needs neither.

    Its work and its trace are the same on any number of threads. It has to be closed.
    """

    def __init__(self, system: TransitionSystem, b: Automaton | None, most_bytes: float, threads: int = 1) -> None:
        if b is not None and len(system.meanings(b)) + len(system.also_watched) > MOST_SWEPT_ATOMS:
            raise NoSweepError
        self._system, self._b, self._threads = system, b, min(threads, SHARD_COUNT)
        most_bytes = min(most_bytes, _MOST_BYTES)
        self._memo_bytes = int(min(most_bytes * _SHARE_OF_THE_MEMOS / self._threads, _MOST_BYTES_OF_A_MEMO))
        self.explorer = self._new_explorer()
        self.sweep = Sweep(self.explorer.steps, self.explorer.violations, int(most_bytes * (1 - _SHARE_OF_THE_MEMOS)))
        self._all_steps: list[Steps] = []  # of the workers
        self._workers: list[SweepWorker] = []
        self._crew, self._has_looked_for_loops = Crew(self._threads), False
        self._add_worker(self.explorer)

    @property
    def is_stuck(self) -> bool:
        """It is out of room, or there is a loop that only a depth-first search can judge."""
        return self.sweep.is_full or self.sweep.has_loop

    @property
    def memory(self) -> int:
        return self.sweep.bytes

    @property
    def has_halted(self) -> bool:
        return any(map(self.explorer.coding.has_halted, self._all_steps))

    @property
    def cautions(self) -> tuple[str, ...]:
        return self.explorer.coding.cautions(self._all_steps)

    def refutes_under(self, fairness: Fairness) -> bool:
        """It finds only beginnings after which every run is a violation, and each has a fair way to go on."""
        return True

    def advance(self, work: int) -> tuple[Outcome, int]:
        """With the work that it has really taken."""
        sweep = self.sweep
        before = sweep.work
        while sweep.pending and sweep.outcome != Outcome.FOUND and not sweep.is_full and sweep.work < before + work:
            if self._threads == 1 or sweep.pending <= _PENDING_FOR_THREADS:
                most_pending = _PENDING_FOR_THREADS if self._threads > 1 else _MOST_BYTES
                sweep.run_alone(self._workers[0], before + work - sweep.work, most_pending)
            else:
                self._run_round()
            if sweep.outcome == Outcome.EXHAUSTED and not self._has_looked_for_loops:
                self._look_for_loops()
        return sweep.outcome, sweep.work - before

    def violation(self) -> Violation:
        """After FOUND."""
        explorer = Explorer(self._system, self._b, fairness=None)
        return Violation(explorer, run_of_sweep(self.sweep, explorer.steps), "builtin")

    def share(self, proof: Proved) -> None:
        """After EXHAUSTED. A run that has halted at an assertion would have gone on for another property."""
        if self._system.also_watched and not self.has_halted and self._has_seen_all_states():
            share_proof(self._system, self.explorer.atoms, self.sweep.rules.valuations, proof)

    def close(self) -> None:
        self._crew.close()

    def _has_seen_all_states(self) -> bool:
        """It has if the monitor can stay in its first state on each letter. That of `G true` cannot."""
        letters = (list(members(valuation)) for valuation in watched(self.sweep.rules.valuations))
        return all(0 in dict(self.explorer.violations.moves(0, true).moves) for true in letters)

    def _new_explorer(self) -> Explorer:
        return Explorer(self._system, self._b, fairness=None, also_watched=self._system.also_watched)

    def _add_worker(self, explorer: Explorer) -> None:
        if (expander := explorer.coding.expander(self._system, explorer.steps)) is None:
            raise NoSweepError
        self._workers.append(SweepWorker(expander, self.sweep, self._memo_bytes))
        self._all_steps.append(explorer.steps)

    def _run_round(self) -> None:
        checkpoint()
        while len(self._workers) < self._threads:
            self._add_worker(self._new_explorer())
        for phase in (self.sweep.send_from, self.sweep.receive_in):
            self._crew.run([[partial(phase, x, first, self._threads)] for first, x in enumerate(self._workers)])
        self.sweep.end_round(self._workers[0])

    def _look_for_loops(self) -> None:
        """Only a loop that the monitor can take by itself, with nothing owed all the way, can be a violation."""
        self._has_looked_for_loops, moves, suspects = True, self.sweep.rules.moves, list[int]()
        for part in sccs([(source, target, number) for number, (source, target, _) in enumerate(watched(moves))]):
            numbers = [number for _, _, number in part]
            debts = dict.fromkeys([moves[number][2] for number in numbers])
            if reduce(self.explorer.violations.meet, debts) == _NOTHING_OWED:
                suspects += numbers
        if suspects:
            self.sweep.look_for_loops(suspects)
