"""The guided search: three tactics that take turns, within a budget of work."""

from __future__ import annotations

import math
from collections.abc import Generator

from imc2_plugin.contract.options import Options
from imc2_plugin.engines.automata.coding import CodedWord, Pair
from imc2_plugin.engines.turns import Task, Turns
from imc2_plugin.kernel.core import Meter, OutOfWorkError
from imc2_plugin.kernel.guided import LassoSearch, LoopSearch, StemSearch, WalkSearch
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.memory import OverBudgetError

_BASE_WORK = 2_500_000
_FIRST_TURN, _LONGEST_TURN = 1 << 9, 1 << 20

_Tactic = StemSearch | LoopSearch | WalkSearch


def budget(edges_of_a: int, edges_of_b: int) -> int:
    """The work at effort 1, in units of about one edge looked at.

    It grows with the product of the automata, as the search space does, up to about a second's worth.
    Beyond that it keeps pace with reading them.
    """
    edges = edges_of_a + edges_of_b
    return min(_BASE_WORK + 1_000 * edges + 4 * edges_of_a * edges_of_b, 120_000_000) + 8 * edges


class GuidedSearch:
    def __init__(self, pair: Pair, options: Options) -> None:
        self.budget = options.effort * budget(*(graph.size for graph in pair.graphs))
        self._meter = Meter(checkpoint, self.budget)
        a, b = pair.memberships(self._meter)
        self._search = LassoSearch(a, b, options.seed)
        stems = StemSearch(self._search)
        # Stems get half of the work.
        self._tactics: dict[str, _Tactic] = {"stems": stems, "more stems": stems, "loops": LoopSearch(self._search)}
        self._tactics["walks"] = WalkSearch(self._search)
        # Walks seldom run out of new words, so they do not inherit all that the systematic tactics leave.
        self._allowances = {"walks": options.effort * _BASE_WORK + self.budget / 4}

    @property
    def used(self) -> float:
        """The share of its budget."""
        return self._meter.work / self.budget

    def turns(self) -> Generator[int, None, CodedWord | None]:
        """Go on until the budget is used or nothing new is left to try. Yields the work of each round."""
        turns = Turns()
        for name in self._tactics:
            turns.add(name, self._play(name))
        while self._meter.work < self.budget:
            before = self._meter.work
            try:
                turns.take_all()
            except (OutOfWorkError, OverBudgetError):
                return None
            if self._search.counterexample is not None or all(tactic.idle for tactic in self._tactics.values()):
                break
            yield self._meter.work - before
        return self._search.counterexample

    def _play(self, name: str) -> Task:
        """Its turns grow."""
        tactic, left, length = self._tactics[name], self._allowances.get(name, math.inf), _FIRST_TURN
        while True:
            before = self._meter.work
            tactic.run(length)
            if (left := left - (self._meter.work - before)) <= 0:
                break
            yield self._meter.work - before
            length = min(_LONGEST_TURN, length + length // 2, int(self.budget) // 32 + 1)
        del self._tactics[name]
