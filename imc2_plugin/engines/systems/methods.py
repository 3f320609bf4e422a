"""The methods that prove a property of a system. Only an exhaustive search proves; the others shorten it."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, cast

from imc2_plugin.automata.labels import minterm
from imc2_plugin.automata.unbuilt import Fairness
from imc2_plugin.contract.query import Query
from imc2_plugin.engines.systems.exhaustion import Exhaustion
from imc2_plugin.engines.systems.finding import Finding, Proved
from imc2_plugin.engines.systems.kinds import coding_of
from imc2_plugin.engines.systems.reductions import Reduced, Reductions
from imc2_plugin.engines.turns import Task, Turns
from imc2_plugin.kernel.systems import CountOverflowError, Outcome, StubbornSets
from imc2_plugin.support.bitsets import bits
from imc2_plugin.support.memory import OverBudgetError, budget_bytes, over_budget
from imc2_plugin.systems import reductions
from imc2_plugin.systems.base import TransitionSystem

if TYPE_CHECKING:
    from imc2_plugin.checker.systems.abstraction import Abstraction
    from imc2_plugin.engines.systems.sweeping import Sweeping

# A search that yields as a task does. It returns whether it has met a violation that may be no run of the system.
Search: TypeAlias = Generator[int, None, bool]

WITHOUT_SOLVER = "the state equation may prove it with no search, but needs HiGHS: install the extra [nets]"
_OUT_OF_MEMORY = "the built-in prover ran out of memory"

# If the searches together take too much memory, they end in this order.
_SLICE, _DEPTH_FIRST, _STUBBORN, _SWEEP = _SEARCHES = "slice", "depth first", "stubborn", "sweep"
_REFINEMENT = "refinement"
_OUTDONE = 1 / 4  # of its share is left to the sweep, if stubborn sets pass their trial
_SHARE_OF_THE_LAST_HOPE = 8  # of the depth-first search, late and where no sweep can do its work
_MEMORY_OF_ONE, _MEMORY_OF_A_SLICE, _MEMORY_OF_ALL = 1 / 2, 1 / 8, 5 / 8  # a table takes more while it grows
# After so much work, stubborn sets stop if they keep more than this share of the actions.
_STUBBORN_TRIAL, _MOST_KEPT = 4_000_000, 0.8
_DELAY, _DELAY_PER_SIZE = 500_000, 100  # most checks end before it is worth looking at the structure
_LARGEST_USEFUL_SLICE = 0.75
_WORK_OF_A_MICROSECOND = 130
_LAST_TURN = 5_000_000
_MOST_LETTERS_SEEN = 256


class _Shares(NamedTuple):
    """For each unit of work of the guided search. That finds ever less, so after its usual work these get more."""

    early: dict[str, float]
    late: dict[str, float]


# The state equation proves most that it applies to, with the depth-first search that it prunes.
_WITH_EQUATION = _Shares(
    early={_DEPTH_FIRST: 0.2, _SLICE: 0.1, _STUBBORN: 0.05, _SWEEP: 0.05, _REFINEMENT: 0.8},
    late={_DEPTH_FIRST: 3, _SLICE: 4, _STUBBORN: 2, _SWEEP: 4, _REFINEMENT: 4},
)
_WITHOUT_EQUATION = _Shares(
    early={_DEPTH_FIRST: 0.2, _SLICE: 0.1, _STUBBORN: 1, _SWEEP: 2},
    late={_DEPTH_FIRST: 2, _SLICE: 4, _STUBBORN: 8, _SWEEP: 16},
)


class Methods:
    """A proof rests on `abstraction`, if there is one. Without a finding, `reason` says why."""

    def __init__(self, query: Query) -> None:
        self._system, self._b, self._options = cast(TransitionSystem, query.a), query.b, query.options
        self._whole, self._fairness = Reduced(self._system, ()), query.options.fairness
        self._reductions = Reductions(self._system, self._b, is_fair=self._fairness is not None)
        self._turns, self._credit, self._is_late = Turns(), 0, False
        self._searches: dict[str, Exhaustion | Sweeping] = {}
        self._has_stubborn_sets = self._is_depth_first_waiting = False
        self._finding: Finding | None = None
        self._obstacle, self._lacks_solver = over_budget("the built-in prover", query.options.max_memory), False
        self.abstraction: Abstraction | None = None

    def reason(self, limit: str | None) -> str:
        return (limit or self._obstacle) + (f"; {WITHOUT_SOLVER}" if self._lacks_solver else "")

    def catch_up(self, work: int, is_late: bool) -> Finding | None:
        """The guided search has done so much work since the last call."""
        if not self._credit:
            delay = _DELAY + _DELAY_PER_SIZE * coding_of(self._system).size
            shares = self._shares()
            self._turns.add(_DEPTH_FIRST, self._search_whole(), shares[_DEPTH_FIRST])
            if self._system.has_state_equation:
                self._turns.add(_REFINEMENT, self._refine(), shares[_REFINEMENT], delay)
            self._turns.add(_SWEEP, self._sweep_all(), shares[_SWEEP], delay)
            self._turns.add(_SLICE, self._search_slice(), shares[_SLICE], delay)
            self._turns.add(_STUBBORN, self._search_stubborn(), shares[_STUBBORN], delay)
        self._is_late = is_late
        self._reweigh()
        self._credit += work
        self._turns.catch_up(self._credit)
        return self._finding

    def finish(self, most_work: float) -> Finding | None:
        while self.catch_up(_LAST_TURN, is_late=True) is None and self._turns.work < most_work:
            if not (self._turns or self._is_depth_first_waiting):
                break
        return self._finding

    def close(self) -> None:
        self._turns.clear()
        self._finding = None

    def _shares(self) -> dict[str, float]:
        early, late = _WITH_EQUATION if self._system.has_state_equation else _WITHOUT_EQUATION
        shares = dict(late if self._is_late else early)
        if self._fairness is not None:  # of the reductions, only the slice knows of it
            shares[_SLICE] = max(shares[_SLICE], 1)
        if self._has_stubborn_sets and _STUBBORN in self._turns:
            shares[_STUBBORN], shares[_SWEEP] = shares[_SWEEP], shares[_SWEEP] * _OUTDONE
        if self._is_late and (self._fairness is not None or _SWEEP not in self._turns):
            shares[_DEPTH_FIRST] = _SHARE_OF_THE_LAST_HOPE
        return shares

    def _reweigh(self) -> None:
        shares = self._shares()
        for name, share in shares.items():
            self._turns.reweigh(name, share)
        if self._is_depth_first_waiting and _SWEEP not in self._turns and _STUBBORN not in self._turns:
            self._is_depth_first_waiting = False
            self._turns.add(_DEPTH_FIRST, self._search_whole(), shares[_DEPTH_FIRST])

    def _settle(self, finding: Finding) -> None:
        self._finding, self._is_depth_first_waiting = finding, False
        self._turns.clear()

    # The tasks.

    def _search_whole(self) -> Task:
        try:
            yield from self._go_deep(_DEPTH_FIRST, self._whole, self._fairness)
        except MemoryError as error:
            self._obstacle = error.reason if isinstance(error, OverBudgetError) else _OUT_OF_MEMORY

    def _search_slice(self) -> Task:
        with suppress(MemoryError, CountOverflowError):
            yield from self._reductions.wait()
            if (part := (yield from self._reductions.sliced())) is not None and self._is_worth_it(part):
                yield from self._go_deep(_SLICE, part, self._fairness)

    def _is_worth_it(self, part: Reduced) -> bool:
        transitions = self._system.sizes.get("transition")
        return transitions is None or part.system.sizes["transition"] <= _LARGEST_USEFUL_SLICE * transitions

    def _sweep_all(self) -> Task:
        """First the system as it is, for about as long as it would take to simplify it."""
        with suppress(MemoryError):
            if reductions.holds_by_its_text(self._system, self._b):
                self._settle(Proved(("text",)))
                return
            with closing(self._sweep(self._whole)) as sweep_of_the_whole:
                yield from self._reductions.meanwhile(sweep_of_the_whole)
                if self._finding is None and (yield from self._search_smallest()):
                    yield from sweep_of_the_whole

    def _search_smallest(self) -> Generator[int, None, bool]:
        """Returns whether a sweep of the whole system is needed: if there is no other, or to find a trace."""
        smallest = yield from self._reductions.symmetric()
        if not smallest.walk or (yield from self._sweep(smallest)):
            return True
        reduced = smallest if self._fairness is None else (yield from self._reductions.simplified())
        if self._finding is None and reduced.walk:  # a sweep cannot judge all loops, and knows no fairness
            yield from self._go_deep(_SWEEP, reduced, self._fairness)
        return False

    def _search_stubborn(self) -> Task:
        """With no fairness, since to put a step off is just what that forbids."""
        with suppress(MemoryError):
            yield from self._reductions.wait()
            simplified = yield from self._reductions.simplified()
            if (yield from self._try_stubborn_sets(simplified)) and simplified.walk and self._fairness is None:
                yield from self._try_stubborn_sets(self._whole)

    def _try_stubborn_sets(self, reduced: Reduced) -> Search:
        self._has_stubborn_sets = False
        if (footprints := (yield from self._reductions.footprints(reduced))) is None:
            return False
        stubborn = reduced.then("stubborn", footprints.system)
        with closing(self._go_deep(_STUBBORN, stubborn, None, footprints)) as search:
            while not self._has_stubborn_sets:
                try:
                    yield next(search)
                except StopIteration as end:
                    return bool(end.value)
                exhaustion = cast(Exhaustion, self._searches[_STUBBORN])
                sets = cast(StubbornSets, exhaustion.stubborn)
                if exhaustion.explorer.meter.work > _STUBBORN_TRIAL + 2 * sets.work_in_python:
                    if sets.actions_chosen >= _MOST_KEPT * sets.actions_enabled:
                        return False
                    self._has_stubborn_sets = True
            return (yield from search)

    # The searches.

    def _go_deep(self, name: str, reduced: Reduced, fairness: Fairness, footprints: object = None) -> Search:
        most_bytes = budget_bytes() * (_MEMORY_OF_A_SLICE if name == _SLICE else _MEMORY_OF_ONE)
        exhaustion = Exhaustion(reduced.system, self._b, fairness, most_bytes, footprints)
        if self.abstraction is not None:
            exhaustion.prune(self.abstraction)
        return (yield from self._run(name, exhaustion, reduced, fairness))

    def _sweep(self, reduced: Reduced) -> Search:
        from imc2_plugin.engines.systems.sweeping import NoSweepError, Sweeping

        try:
            sweeping = Sweeping(reduced.system, self._b, budget_bytes() * _MEMORY_OF_ONE, self._options.threads)
        except NoSweepError:
            return False
        with closing(sweeping):
            has_met_violation = yield from self._run(_SWEEP, sweeping, reduced, None)
            if isinstance(self._finding, Proved):
                sweeping.share(self._finding)
        return has_met_violation

    def _run(self, name: str, search: Exhaustion | Sweeping, reduced: Reduced, fairness: Fairness) -> Search:
        outcome = Outcome.GAVE_UP
        try:
            while outcome == Outcome.GAVE_UP and not search.is_stuck:
                self._searches[name] = search
                outcome, work = search.advance(self._turns.length)
                if reduced.system.must_not_halt and search.has_halted:
                    return True
                if outcome == Outcome.GAVE_UP:
                    self._share_the_memory(name)
                    yield work
        finally:
            self._searches.pop(name, None)
        if outcome == Outcome.EXHAUSTED:
            self._settle(Proved(reduced.walk, search.cautions))
        elif outcome == Outcome.FOUND and reduced.system is self._system and search.refutes_under(self._fairness):
            self._settle(search.violation())
        return outcome == Outcome.FOUND and self._finding is None

    def _share_the_memory(self, running: str) -> None:
        for name in _SEARCHES:
            if sum([search.memory for search in self._searches.values()]) <= budget_bytes() * _MEMORY_OF_ALL:
                return
            if name in self._searches and name != running:
                self._is_depth_first_waiting |= name == _DEPTH_FIRST
                self._turns.remove(name)
                self._searches.pop(name, None)

    # The state equation.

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
        for search in self._searches.values():
            if isinstance(search, Exhaustion):
                search.prune(abstraction)
        if _DEPTH_FIRST not in self._turns:  # it has filled the memory, and may do better now
            self._is_depth_first_waiting = False
            self._turns.add(_DEPTH_FIRST, self._search_whole(), self._shares()[_DEPTH_FIRST])

    def _letters_seen(self) -> Iterator[int]:
        atoms = len(self._b.letters or self._b.propositions)
        letters = self._searches[_DEPTH_FIRST].explorer.steps.letters if _DEPTH_FIRST in self._searches else []
        return (bits(minterm(true, atoms)) for true in letters[:_MOST_LETTERS_SEEN])
