"""Drives the exhaustive search that goes depth first, which leaves out what an abstraction has shown to be hopeless."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.unbuilt import Fairness
from imc2_plugin.engines.systems.explorer import Explorer
from imc2_plugin.engines.systems.finding import Violation
from imc2_plugin.engines.systems.monitors import MonitorMoves, Violations, violations_of
from imc2_plugin.kernel.systems import ExhaustiveSearch, Outcome
from imc2_plugin.systems.base import TransitionSystem

if TYPE_CHECKING:
    from imc2_plugin.checker.systems.abstraction import Abstraction

_MOST_BYTES = 1 << 60
_MORE_PATIENCE = 16


class Exhaustion:
    def __init__(
        self,
        system: TransitionSystem,
        b: Automaton | None,
        fairness: Fairness,
        most_bytes: float = _MOST_BYTES,
        footprints: object = None,
    ) -> None:
        """With footprints, as `systems.reductions` gives them, it takes only the steps of stubborn sets."""
        self._footprints = footprints
        self._most_bytes = int(min(most_bytes, _MOST_BYTES))
        self._system, self._b, self._fairness, self._patience = system, b, fairness, 1
        self._hopeful = _Hopeful(violations_of(b, system.has_state_letters))
        self._start()

    @property
    def is_stuck(self) -> bool:
        return self.search.is_full

    @property
    def memory(self) -> int:
        return self.search.bytes

    @property
    def has_halted(self) -> bool:
        return self.explorer.coding.has_halted(self.explorer.steps)

    @property
    def cautions(self) -> tuple[str, ...]:
        return self.explorer.coding.cautions([self.explorer.steps])

    def refutes_under(self, fairness: Fairness) -> bool:
        return fairness == self._fairness

    def violation(self) -> Violation:
        """After FOUND."""
        return Violation(self.explorer, self.search.run, "builtin")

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
        self.stubborn = (
            None if self._footprints is None else explorer.coding.stubborn_sets(self._footprints, explorer.steps)
        )
        self.search = ExhaustiveSearch(
            explorer.steps, explorer.monitor, self._most_bytes, self._patience, self.stubborn
        )


class _Hopeful(Violations):
    def __init__(self, violations: Violations) -> None:
        self._all = violations
        self.abstraction: Abstraction | None = None

    def moves(self, state: int, true: Collection[int]) -> MonitorMoves:
        if self.abstraction is not None and self.abstraction.is_hopeless(self._all.key(state), true):
            return MonitorMoves([], False)
        return self._all.moves(state, true)

    def meet(self, one: int, other: int) -> int:
        return self._all.meet(one, other)

    def wishes(self, state: int) -> list[int]:
        return self._all.wishes(state)
