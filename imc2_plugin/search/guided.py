"""The guided search: three tactics that take turns, within a budget of work."""

from __future__ import annotations

from imc2_plugin.automata.clock import checkpoint
from imc2_plugin.kernel.base import Meter
from imc2_plugin.kernel.hunt import Hunt
from imc2_plugin.kernel.loops import LoopSearch
from imc2_plugin.kernel.stems import StemSearch
from imc2_plugin.kernel.walks import WalkSearch
from imc2_plugin.search.coding import CodedWord, Pair
from imc2_plugin.search.options import Options
from imc2_plugin.search.prepared import graph_of
from imc2_plugin.search.progress import announce

# A unit of work is about one edge looked at. The budget grows steeply with the edges up to a knee, then gently.
_BASE_WORK = 1_000_000
_STEEP_WORK_PER_EDGE = 10_000
_KNEE_EDGES = 12_000
_GENTLE_WORK_PER_EDGE = 20
_FIRST_TURN, _LONGEST_TURN = 1 << 9, 1 << 21


class GuidedSearch:
    def __init__(self, pair: Pair, options: Options) -> None:
        edges = graph_of(pair.a).size + graph_of(pair.b).size
        work = _BASE_WORK + _STEEP_WORK_PER_EDGE * min(edges, _KNEE_EDGES) + _GENTLE_WORK_PER_EDGE * edges
        self._budget = options.effort * work
        self._meter = Meter(checkpoint)
        a, b = pair.memberships(self._meter)
        self._hunt = Hunt(a, b, options.seed)
        self._tactics = [StemSearch(self._hunt), LoopSearch(self._hunt), WalkSearch(self._hunt)]
        self._turn = _FIRST_TURN

    def run(self, share: float = 1.0) -> CodedWord | None:
        """Go on until this share of the whole budget is used, or nothing new is left to try."""
        while self._meter.work < share * self._budget and self._hunt.witness is None:
            announce("guided search", self._meter.work / self._budget)
            checkpoint()
            for tactic in self._tactics:
                tactic.run(self._turn)
            if all(tactic.idle for tactic in self._tactics):
                break
            self._turn = min(_LONGEST_TURN, self._turn + self._turn // 2, int(self._budget) // 32 + 1)
        return self._hunt.witness
