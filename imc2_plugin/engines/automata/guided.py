"""The guided search: three tactics that take turns, within a budget of work."""

from __future__ import annotations

from collections.abc import Generator

from imc2_plugin.contract.options import Options
from imc2_plugin.engines.automata.coding import CodedWord, Pair
from imc2_plugin.kernel.core import Meter, OutOfWorkError
from imc2_plugin.kernel.guided import LassoSearch, LoopSearch, StemSearch, WalkSearch
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.memory import OverBudgetError

_BASE_WORK = 2_500_000
_FIRST_TURN, _LONGEST_TURN = 1 << 9, 1 << 20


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
        self._tactics = [stems, stems, LoopSearch(self._search), WalkSearch(self._search)]  # half the work for stems
        # Walks seldom run out of new words, so they do not inherit all that the systematic tactics leave.
        self._walks_left = options.effort * _BASE_WORK + self.budget / 4
        self._turn = _FIRST_TURN

    def turns(self) -> Generator[int, None, CodedWord | None]:
        """Go on until the budget is used or nothing new is left to try. Yields the work of each round."""
        while self._meter.work < self.budget:
            before = self._meter.work
            try:
                if not self._play_round() or self._search.counterexample is not None:
                    break
            except (OutOfWorkError, OverBudgetError):
                return None
            yield self._meter.work - before
        return self._search.counterexample

    def _play_round(self) -> bool:
        """Give each tactic a turn, and return whether any has more to try."""
        for tactic in self._tactics:
            before = self._meter.work
            tactic.run(self._turn)
            if isinstance(tactic, WalkSearch):
                self._walks_left -= self._meter.work - before
        if self._walks_left <= 0:
            self._tactics = [tactic for tactic in self._tactics if not isinstance(tactic, WalkSearch)]
        if all(tactic.idle for tactic in self._tactics):
            return False
        self._turn = min(_LONGEST_TURN, self._turn + self._turn // 2, int(self.budget) // 32 + 1)
        return True
