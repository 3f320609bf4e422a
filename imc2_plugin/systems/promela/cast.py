"""Finds out which processes a model will ever have, where that is the same on all its runs."""

from __future__ import annotations

from itertools import islice
from typing import Any, NamedTuple

from imc2_plugin.support.bitsets import bits, members
from imc2_plugin.systems.promela.accesses import Accesses, Use
from imc2_plugin.systems.promela.data import HALT_CELL, PLACE_CELL, PROCESS_COUNT_CELL
from imc2_plugin.systems.promela.evaluation import Evaluation
from imc2_plugin.systems.promela.expressions import Constant, Place
from imc2_plugin.systems.promela.model import PromelaModel
from imc2_plugin.systems.promela.places import cells_of, globals_written, statements_of
from imc2_plugin.systems.promela.stepping import PromelaCursor
from imc2_plugin.systems.promela.waiting import is_mortal

_MOST_FIRST_STEPS = 1000


class Cast(NamedTuple):
    state: Evaluation  # it has them all, and all that they can do follows from it
    starters: set[int]  # the pids of those who have to move to bring the others about


def cast_of(model: PromelaModel, accesses: Accesses) -> Cast | None:
    return _Opening(model, accesses).forced() or _Opening(model, accesses).by_a_loner()


class _Opening:
    """The first steps of a model, until nobody can start a process any more."""

    def __init__(self, model: PromelaModel, accesses: Accesses) -> None:
        self._model, self._program, self._accesses = model, model.program, accesses
        self._runs = bits([number for number, access in enumerate(accesses.listed) if access.use == Use.RUN])
        self._state, self._movers = Evaluation(model.program, model.first_state), set[Any]()

    def forced(self) -> Cast | None:
        """If there is only one way for all runs to begin."""
        return Cast(self._state, self._movers) if self._play(only=None) else None

    def by_a_loner(self) -> Cast | None:
        """If one process starts all others, whatever they do meanwhile, and no death frees a pid."""
        first = self._model.first_state
        if len(starters := self._starters()) != 1 or not self._is_a_loner(starters[0]) or not self._play(starters):
            return None
        cells = [*first, *self._state.cells[len(first) :]]  # each process as it begins
        cells[PROCESS_COUNT_CELL] = len(self._state.processes)
        return Cast(Evaluation(self._program, cells), set(starters))

    def _play(self, only: list[int] | None) -> bool:
        for _ in range(_MOST_FIRST_STEPS):
            if self._state.cells[HALT_CELL] or not self._starters():
                return not self._state.cells[HALT_CELL]
            cursor = self._model.cursor(self._state.cells)
            assert isinstance(cursor, PromelaCursor)
            steps: list[Any] = list(islice(cursor.successors() if only is None else cursor.successors_by(only), 2))
            if len(steps) != 1:
                return False
            move, cells = steps[0]
            self._movers.update(move.actors)
            self._state = Evaluation(self._program, cells)
        return False

    def _future_of(self, pid: int) -> int:
        return self._accesses.of_futures[self._state.cells[self._state.processes[pid].frame + PLACE_CELL]]

    def _starters(self) -> list[int]:
        return [pid for pid in range(len(self._state.processes)) if self._future_of(pid) & self._runs]

    def _is_a_loner(self, pid: int) -> bool:
        program, own = self._program, self._state.node_of(pid).proctype
        others = [number for number in range(len(program.proctypes)) if number != own]
        if any(
            is_mortal(program, x) or self._accesses.of_futures[program.proctypes[x].start] & self._runs for x in others
        ):
            return False
        accesses, changing = self._future_of(pid), globals_written(x for _, x in statements_of(program))
        for of_setup in self._accesses.of_setups:
            accesses |= of_setup
        for use, target in map(self._accesses.listed.__getitem__, members(accesses)):
            reads_news = use == Use.READ and isinstance(target, Place) and cells_of(target) & changing
            starts_a_twin = use == Use.RUN and target == Constant(own)
            if reads_news or starts_a_twin or use in (Use.SEND, Use.RECEIVE, Use.OBSERVE, Use.COUNT):
                return False
        return True
