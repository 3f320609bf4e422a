"""Drives the exhaustive search, which leaves out what an abstraction has shown to be hopeless."""

from __future__ import annotations

import math
from collections.abc import Collection
from typing import TYPE_CHECKING

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.unbuilt import Fairness
from imc2_plugin.engines.systems.explorer import Explorer, blaming_overflow
from imc2_plugin.engines.systems.monitors import Moves, Violations, violations_of
from imc2_plugin.kernel.systems import ExhaustiveSearch, Outcome, StubbornSets
from imc2_plugin.support.memory import budget_bytes, require_memory
from imc2_plugin.support.progress import announce
from imc2_plugin.systems.base import TransitionSystem

if TYPE_CHECKING:
    from imc2_plugin.checker.systems.abstraction import Abstraction

_MOST_BYTES = 1 << 60
_MORE_PATIENCE = 16
_WORK_OF_A_TURN = 5_000_000


class Exhaustion:
    def __init__(
        self,
        system: TransitionSystem,
        b: Automaton | None,
        fairness: Fairness,
        most_bytes: float = _MOST_BYTES,
        footprints: object = None,
    ) -> None:
        """With footprints, as `Coding.footprints` gives them, it takes only the steps of stubborn sets."""
        self._footprints = footprints
        self._most_bytes = int(min(most_bytes, _MOST_BYTES))
        self._system, self._b, self._fairness, self._patience = system, b, fairness, 1
        self._hopeful = _Hopeful(violations_of(b, system.has_state_letters))
        self._start()

    def prune(self, abstraction: Abstraction) -> None:
        self._hopeful.abstraction = abstraction
        self.search.reconsider()

    def advance(self, work: int) -> tuple[Outcome, int]:
        """With the work that it has really taken."""
        before = self.explorer.meter.work
        outcome = self.search.advance(work)
        work = self.explorer.meter.work - before
        if outcome == Outcome.GAVE_UP and self.explorer.steps.is_partial:
            self._patience *= _MORE_PATIENCE
            self._start()
            work *= _MORE_PATIENCE  # in advance, as a list of steps cannot be made in several turns
        return outcome, work

    def _start(self) -> None:
        explorer = self.explorer = Explorer(self._system, self._b, self._fairness, violations=self._hopeful)
        self.stubborn = None if self._footprints is None else StubbornSets(explorer.steps, self._footprints)
        self.search = ExhaustiveSearch(
            explorer.steps, explorer.monitor, self._most_bytes, self._patience, self.stubborn
        )


class _Hopeful(Violations):
    def __init__(self, violations: Violations) -> None:
        self._all = violations
        self.abstraction: Abstraction | None = None

    def moves(self, state: int, true: Collection[int]) -> Moves:
        if self.abstraction is not None and self.abstraction.is_hopeless(self._all.key(state), true):
            return Moves([], False)
        return self._all.moves(state, true)

    def meet(self, one: int, other: int) -> int:
        return self._all.meet(one, other)

    def wishes(self, state: int) -> list[int]:
        return self._all.wishes(state)


def count_states(system: TransitionSystem) -> int:
    """Those that it can reach, with no reduction. Raises LimitError."""
    exhaustion = Exhaustion(system.observed_by({}), None, fairness=None, most_bytes=budget_bytes() / 2)
    with blaming_overflow(system):
        while exhaustion.advance(_WORK_OF_A_TURN)[0] == Outcome.GAVE_UP:
            announce("counting the states")
            require_memory(math.inf if exhaustion.search.is_full else 0, "counting the states")
    return exhaustion.search.size
