"""The reductions of one question, each worked out once and a portion at a time, so that other tasks get their turns."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from typing import Any, NamedTuple, TypeVar

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.checker.claims import Reduction, Walk
from imc2_plugin.engines.systems.kinds import coding_of
from imc2_plugin.support.clock import in_portions
from imc2_plugin.systems import reductions
from imc2_plugin.systems.base import TransitionSystem

Item = TypeVar("Item")

_WORK_OF_A_CHECKPOINT = 200
_WORK_OF_WAITING = 200_000


class Reduced(NamedTuple):
    system: TransitionSystem
    walk: Walk  # how it has come from the system of the question

    def then(self, name: Reduction, system: TransitionSystem | None) -> Reduced:
        return self if system is None else Reduced(system, (*self.walk, name))


class Reductions:
    """Its methods yield as a task does, and then return."""

    def __init__(self, system: TransitionSystem, b: Automaton, is_fair: bool) -> None:
        self._system, self._b, self._is_fair = system, b, is_fair
        self._simplified: Reduced | None = None
        self._is_due = self._is_being_simplified = False

    def meanwhile(self, search: Iterator[int]) -> Iterator[int]:
        """Runs a search until it has cost what simplifying would."""
        left = coding_of(self._system).work_to_simplify
        try:
            while left > 0 and (work := next(search, None)) is not None:
                left -= work
                yield work
        finally:
            self._is_due = True

    def wait(self) -> Iterator[int]:
        """Until simplifying is worth its cost."""
        while coding_of(self._system).work_to_simplify and not self._is_due:
            yield _WORK_OF_WAITING

    def simplified(self) -> Generator[int, None, Reduced]:
        while self._is_being_simplified:
            yield _WORK_OF_WAITING
        if self._simplified is None:
            self._simplified, self._is_being_simplified = Reduced(self._system, ()), True
            try:
                system = yield from self._worked_out(
                    lambda: reductions.simplified(self._system, self._b, self._is_fair)
                )
                self._simplified = self._simplified.then("simplified", system)
            finally:
                self._is_being_simplified = False
        return self._simplified

    def symmetric(self) -> Generator[int, None, Reduced]:
        simplified = yield from self.simplified()
        return simplified.then(
            "symmetry", (yield from self._worked_out(lambda: reductions.symmetric(simplified.system, self._b)))
        )

    def sliced(self) -> Generator[int, None, Reduced | None]:
        simplified = yield from self.simplified()
        part = yield from self._worked_out(lambda: reductions.sliced(simplified.system, self._b))
        return None if part is None else simplified.then("slice", part)

    def footprints(self, reduced: Reduced) -> Generator[int, None, Any]:
        return self._worked_out(lambda: reductions.footprints_of(reduced.system, self._b))

    def _worked_out(self, job: Callable[[], Item]) -> Generator[int, None, Item]:
        expected = coding_of(self._system).work_to_simplify // _WORK_OF_A_CHECKPOINT
        return in_portions(job, _WORK_OF_A_CHECKPOINT, first_portion=4 * expected + 40 * coding_of(self._system).size)
