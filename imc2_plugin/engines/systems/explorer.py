"""A system and a property, set up in the kernel for one thread."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import Any

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.unbuilt import Fairness
from imc2_plugin.engines.systems.coding import search_bytes
from imc2_plugin.engines.systems.kinds import coding_of
from imc2_plugin.engines.systems.monitors import Violations, violations_of
from imc2_plugin.kernel.core import Meter
from imc2_plugin.kernel.systems import (
    HOMING_POLICY,
    CountOverflowError,
    Monitor,
    NearestSearch,
    RandomSearch,
    Run,
    TraceShrinker,
    Trial,
    path_of,
)
from imc2_plugin.support.clock import checkpoint, seconds_left, time_limit
from imc2_plugin.support.errors import InputError, LimitError
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.trace import Path

_SHRINKING_WORK, _SHRINKING_WORK_PER_SIZE = 6_000_000, 20
_SHARE_OF_TIME_TO_SHRINK = 0.25
_GREEDS = (4, 0)  # of the searches for a shorter trace


class Explorer:
    """With no property, nothing is a violation."""

    def __init__(
        self,
        system: TransitionSystem,
        b: Automaton | None,
        fairness: Fairness,
        poll: Callable[[], None] = checkpoint,
        violations: Violations | None = None,
        also_watched: Sequence[Any] = (),
    ) -> None:
        self.coding, self.meter = coding_of(system), Meter(poll)
        self.violations = violations or violations_of(b, system.has_state_letters)
        self.atoms = [] if b is None else [*system.meanings(b), *also_watched]
        self.steps = self.coding.steps(system, self.atoms, fairness is not None, self.meter)
        self.steps.behave(
            system.stutters, system.has_state_letters, system.always_goes_on, system.idles, fairness == "strong"
        )
        self.monitor = Monitor(self.violations, self.steps)

    @cached_property
    def search(self) -> RandomSearch:
        return RandomSearch(self.steps, self.monitor, search_bytes())

    @cached_property
    def trial(self) -> Trial:
        return Trial(self.steps, self.monitor, search_bytes())

    @cached_property
    def nearest(self) -> NearestSearch:
        return NearestSearch(self.trial, self.monitor)

    def search_for(self, policy: int) -> RandomSearch | NearestSearch:
        """A system with distances knows no way home, so the turn of that scheduler goes to the best-first search."""
        return self.nearest if policy == HOMING_POLICY and self.steps.has_distances else self.search

    def shrink(self, run: Run) -> None:
        """A long trace is better than none, so it leaves time for the replay."""
        left = seconds_left()
        with suppress(LimitError, CountOverflowError), time_limit(left and left * _SHARE_OF_TIME_TO_SHRINK):
            work = _SHRINKING_WORK + _SHRINKING_WORK_PER_SIZE * self.coding.size
            TraceShrinker(self.trial, run).shrink(work)
            if self.steps.has_distances:
                for greed in _GREEDS:
                    self.nearest.shorten(run, greed, work // 2)
                TraceShrinker(self.trial, run).shrink(work // 2)

    def path(self, run: Run) -> Path | None:
        """None if the system cannot take those steps again."""
        if (coded := path_of(self.steps, run)) is None:
            return None
        start, stem, loop = coded
        choice = self.coding.choice
        return Path(
            self.coding.start(start), list(map(choice, stem)), None if loop is None else list(map(choice, loop))
        )


@contextmanager
def blaming_overflow(system: TransitionSystem) -> Iterator[None]:
    try:
        yield
    except CountOverflowError as error:
        raise InputError(coding_of(system).why_overflow(error.args[0]), system.name) from None
