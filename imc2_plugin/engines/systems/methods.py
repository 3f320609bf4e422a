"""The methods that prove a property of a system. Only an exhaustive search proves; the others shorten it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, cast

from imc2_plugin.automata.labels import minterm
from imc2_plugin.automata.unbuilt import Fairness
from imc2_plugin.checker.claims import Walk
from imc2_plugin.contract.query import Query
from imc2_plugin.engines.systems.exhaustion import Exhaustion
from imc2_plugin.engines.systems.kinds import coding_of
from imc2_plugin.engines.systems.restarts import Finding
from imc2_plugin.engines.turns import Task, Turns
from imc2_plugin.kernel.systems import CountOverflowError, Outcome, StubbornSets
from imc2_plugin.support.bitsets import bits
from imc2_plugin.support.memory import OverBudgetError, budget_bytes, over_budget
from imc2_plugin.systems.base import TransitionSystem

if TYPE_CHECKING:
    from imc2_plugin.checker.systems.abstraction import Abstraction

WITHOUT_SOLVER = "the state equation may prove it with no search, but needs HiGHS: install the extra [nets]"

_WHOLE: Walk = "whole"
_SLICE: Walk = "slice"
_STUBBORN: Walk = "stubborn"
_REFINEMENT = "refinement"
# For each unit of work of the guided search. That finds ever less, so after its usual work the prover gets more.
_SHARES = {_WHOLE: 0.2, _SLICE: 0.1, _STUBBORN: 0.4, _REFINEMENT: 0.8}
_LATE_SHARES = {_WHOLE: 8, _SLICE: 4, _STUBBORN: 8, _REFINEMENT: 4}
_SHARES_OF_MEMORY = {_WHOLE: 1 / 2, _SLICE: 1 / 8}  # a table takes more while it grows
# After so much work, stubborn sets stop if they keep more than this share of the processes. Else they go on alone.
_STUBBORN_TRIAL, _MOST_KEPT = 10_000_000, 0.85
_DELAY, _DELAY_PER_SIZE = 500_000, 100  # most checks end before it is worth looking at the structure
_LARGEST_USEFUL_SLICE = 0.75
_WORK_OF_A_MICROSECOND = 130
_LAST_TURN = 5_000_000
_MOST_LETTERS_SEEN = 256


class Methods:
    """A proof rests on `abstraction`, if there is one, and on its `walk`. Without one, `reason` says why."""

    def __init__(self, query: Query) -> None:
        self._system, self._b, self._options = cast(TransitionSystem, query.a), query.b, query.options
        self._turns, self._credit = Turns(), 0
        self._exhaustions: dict[str, Exhaustion] = {}
        self._finding: Finding | None = None
        self._obstacle, self._lacks_solver = over_budget("the built-in prover", query.options.max_memory), False
        self.abstraction: Abstraction | None = None
        self.walk = _WHOLE

    def reason(self, limit: str | None) -> str:
        return (limit or self._obstacle) + f"; {WITHOUT_SOLVER}" * self._lacks_solver

    def catch_up(self, work: int, is_late: bool) -> Finding | None:
        """The guided search has done so much work since the last call."""
        if not self._credit:
            delay = _DELAY + _DELAY_PER_SIZE * coding_of(self._system).size
            self._turns.add(_WHOLE, self._exhaust_whole(), _SHARES[_WHOLE])
            self._turns.add(_REFINEMENT, self._refine(), _SHARES[_REFINEMENT], delay)
            self._turns.add(_SLICE, self._exhaust_slice(), _SHARES[_SLICE], delay)
            self._turns.add(_STUBBORN, self._exhaust_stubborn(), _SHARES[_STUBBORN], delay)
        for name, share in _LATE_SHARES.items() if is_late else ():
            self._turns.reweigh(name, share)
        self._credit += work
        self._turns.catch_up(self._credit)
        return self._finding

    def finish(self, most_work: float) -> Finding | None:
        while self.catch_up(_LAST_TURN, is_late=True) is None and self._turns and self._turns.work < most_work:
            pass
        return self._finding

    def close(self) -> None:
        self._turns.clear()
        self._finding = None

    def _exhaust_whole(self) -> Task:
        try:
            yield from self._exhaust(_WHOLE, self._system, self._options.fairness)
        except MemoryError as error:
            self._obstacle = (
                error.reason if isinstance(error, OverBudgetError) else "the built-in prover ran out of memory"
            )

    def _exhaust_slice(self) -> Task:
        """With no fairness, which would force the idle transition on runs that do without it."""
        from imc2_plugin.systems.slicing import sliced

        with suppress(MemoryError, CountOverflowError):
            net = sliced(self._system)
            if net is not None and len(net.transitions) <= _LARGEST_USEFUL_SLICE * self._system.sizes["transition"] + 1:
                yield from self._exhaust(_SLICE, net, fairness=None)

    def _exhaust_stubborn(self) -> Task:
        """With no fairness, since to put a step off is just what that forbids."""
        with suppress(MemoryError):
            if (footprints := coding_of(self._system).footprints(self._system, self._b)) is None:
                return
            is_on_trial = True
            for work in self._exhaust(_STUBBORN, self._system, None, footprints):
                yield work
                exhaustion = self._exhaustions[_STUBBORN]
                sets = cast(StubbornSets, exhaustion.stubborn)
                if is_on_trial and exhaustion.explorer.meter.work > _STUBBORN_TRIAL + 2 * sets.work_in_python:
                    if sets.processes_chosen >= _MOST_KEPT * sets.processes_enabled:
                        return
                    if self._options.fairness is None:
                        self._turns.remove(_WHOLE)
                    is_on_trial = False

    def _exhaust(self, name: Walk, system: TransitionSystem, fairness: Fairness, footprints: object = None) -> Task:
        # A violation in a slice may be no run at all, and one without the fairness may be unfair.
        can_refute = name != _SLICE and fairness == self._options.fairness
        most_bytes = budget_bytes() * _SHARES_OF_MEMORY[_WHOLE if can_refute else _SLICE]
        exhaustion = self._exhaustions[name] = Exhaustion(system, self._b, fairness, most_bytes, footprints)
        try:
            if self.abstraction is not None:
                exhaustion.prune(self.abstraction)
            outcome = Outcome.GAVE_UP
            while outcome == Outcome.GAVE_UP and not exhaustion.search.is_full:
                outcome, work = exhaustion.advance(self._turns.length)
                if outcome == Outcome.GAVE_UP:
                    yield work
        finally:
            del self._exhaustions[name]
        if outcome == Outcome.EXHAUSTED or (outcome == Outcome.FOUND and can_refute):
            self._finding, self.walk = Finding(exhaustion.explorer, exhaustion.search, outcome), name
            self._turns.clear()

    def _refine(self) -> Task:
        from imc2_plugin.systems.flattening import flattened

        with suppress(MemoryError):  # the search may do without it
            if (flat := flattened(self._system, self._b)) is None:
                return
            from imc2_plugin.engines.systems.equation.optional_solver import NoSolverError
            from imc2_plugin.engines.systems.equation.refinement import Refinement

            try:
                for microseconds in Refinement(flat, self._b, self._letters_seen, self._rely_on).run():
                    yield microseconds * _WORK_OF_A_MICROSECOND
            except NoSolverError:
                self._lacks_solver = True

    def _rely_on(self, abstraction: Abstraction) -> None:
        if abstraction.hopeless == (self.abstraction.hopeless if self.abstraction else set()):
            return
        self.abstraction = abstraction
        for exhaustion in self._exhaustions.values():
            exhaustion.prune(abstraction)
        if _WHOLE not in self._turns:  # it has filled the memory, and may do better now
            self._turns.add(_WHOLE, self._exhaust_whole(), _SHARES[_WHOLE])

    def _letters_seen(self) -> Iterator[int]:
        atoms = len(self._b.letters or self._b.propositions)
        letters = self._exhaustions[_WHOLE].explorer.steps.letters if _WHOLE in self._exhaustions else []
        return (bits(minterm(true, atoms)) for true in letters[:_MOST_LETTERS_SEEN])
