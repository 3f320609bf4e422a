"""One attempt at a proof about a system. Only the exhaustive search proves; facts about the net make it short."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, cast

from imc2_plugin.automata.labels import minterm
from imc2_plugin.contract.query import Query
from imc2_plugin.kernel.systems import Outcome
from imc2_plugin.logic.tableau import bits
from imc2_plugin.prover.systems.exhaustion import Exhaustion
from imc2_plugin.prover.turns import Task, Turns
from imc2_plugin.search.systems.coding import coding_of
from imc2_plugin.search.systems.restarts import Finding
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.memory import over_budget
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.model import System

if TYPE_CHECKING:
    from imc2_plugin.checker.systems.abstraction import Abstraction

WITHOUT_SOLVER = "the state equation may prove it with no search, but needs HiGHS: install the extra [nets]"

_EXHAUSTION, _REFINEMENT = "exhaustion", "refinement"
# For each unit of work of the guided search. That finds ever less, so once it has done its usual work, it yields.
_EARLY_SHARE_OF_EXHAUSTION, _LATE_SHARE_OF_EXHAUSTION, _SHARE_OF_REFINEMENT = 0.2, 8, 1.5
_WORK_OF_A_MICROSECOND = 130
_DELAY, _DELAY_PER_SIZE = 500_000, 100  # of the refinement, which most checks can do without
_LAST_TURN = 5_000_000


class SystemAttempt:
    """`obstacle` says why it has stopped without an end, and `hint` what else could help."""

    def __init__(self, query: Query) -> None:
        self._system, self._b, self._options = cast(TransitionSystem, query.a), query.b, query.options
        self._turns, self._credit = Turns(), 0.0
        self._exhaustion: Exhaustion | None = None
        self._finding: Finding | None = None
        self.abstraction: Abstraction | None = None  # what the exhaustive search relies on
        self._latest: Abstraction | None = None
        self.obstacle = over_budget("the built-in prover", query.options.max_memory)
        self.hint: str | None = None

    def take_turn(self, work: int, is_late: bool) -> Finding | None:
        """The guided search has done so much work since the last turn."""
        if not self._credit:
            self._turns.add(_EXHAUSTION, self._exhaust(), _EARLY_SHARE_OF_EXHAUSTION)
            if not isinstance(self._system, System):
                delay = _DELAY + _DELAY_PER_SIZE * coding_of(self._system).size
                self._turns.add(_REFINEMENT, self._refine(), _SHARE_OF_REFINEMENT, delay)
        if is_late:
            self._turns.reweigh(_EXHAUSTION, _LATE_SHARE_OF_EXHAUSTION)
        self._credit += work
        while self._turns and self._turns.next_due < self._credit:
            checkpoint()
            self._turns.take()
        return self._finding

    def finish(self) -> Finding | None:
        while self.take_turn(_LAST_TURN, is_late=True) is None and self._turns:
            pass
        return self._finding

    def _exhaust(self) -> Task:
        try:
            exhaustion = self._exhaustion = Exhaustion(self._system, self._b, self._options.fairness is not None)
            if self.abstraction is not None:
                exhaustion.prune(self.abstraction)
            while not exhaustion.search.is_full:
                outcome, work = exhaustion.advance(self._turns.length)
                if outcome != Outcome.GAVE_UP:
                    self._finding = Finding(exhaustion.explorer, exhaustion.search, outcome)
                    self._turns.clear()
                    return
                yield work
        except MemoryError as error:
            self.obstacle = str(error) or "the built-in prover ran out of memory"
        self._exhaustion = None

    def _refine(self) -> Task:
        from imc2_plugin.checker.systems.facts import Facts
        from imc2_plugin.checker.systems.monitors import monitor_of
        from imc2_plugin.prover.systems.advice import NoSolverError
        from imc2_plugin.prover.systems.refinement import Refinement
        from imc2_plugin.systems.flattening import flattened

        try:
            if (flat := flattened(self._system, self._b)) is None:
                return
            refinement = Refinement(Facts(flat), monitor_of(self._b), self._letters_seen)
            for microseconds in refinement.run():
                self._rely_on(refinement.abstraction)
                yield microseconds * _WORK_OF_A_MICROSECOND
            self._rely_on(refinement.abstraction)
        except NoSolverError:
            self.hint = WITHOUT_SOLVER
        except MemoryError:  # the search may do without it
            return

    def _rely_on(self, abstraction: Abstraction | None) -> None:
        if abstraction is None or abstraction is self._latest:
            return
        self._latest = abstraction
        if abstraction.hopeless == (self.abstraction.hopeless if self.abstraction else set()):
            return
        self.abstraction = abstraction
        if self._exhaustion is not None:
            self._exhaustion.prune(abstraction)
        elif _EXHAUSTION not in self._turns:  # it has filled the memory, and may do better now
            self._turns.add(_EXHAUSTION, self._exhaust(), _EARLY_SHARE_OF_EXHAUSTION)

    def _letters_seen(self) -> Iterator[int]:
        atoms = len(self._b.letters or self._b.propositions)
        letters = [] if self._exhaustion is None else self._exhaustion.explorer.steps.letters
        return (bits(minterm(true, atoms)) for true in letters[:256])
