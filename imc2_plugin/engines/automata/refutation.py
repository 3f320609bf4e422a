"""The guided search, with the methods of the prover as one more tactic."""

from __future__ import annotations

from typing import TYPE_CHECKING

from imc2_plugin.contract.options import Options
from imc2_plugin.engines.automata.coding import CodedWord, Pair
from imc2_plugin.engines.automata.guided import GuidedSearch
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import InputError
from imc2_plugin.support.progress import announce

if TYPE_CHECKING:
    from imc2_plugin.engines.automata.portfolio import Portfolio

# At effort 1. A determinization is ever less likely to get anywhere as the automata grow, so it gets less there.
_WORK_FOR_PROOFS, _EDGES_THAT_HALVE_IT = 100_000_000, 50_000
_PROOF_WORK_PER_UNIT = 3  # most inclusions that survive the head start hold
_HEAD_START = 15_000  # of the other tactics, which mostly succeed before a portfolio is even set up


class Refutation:
    """The two sides take turns while both have work left. A proof ends the search, but is not reported."""

    def __init__(self, pair: Pair, options: Options) -> None:
        self._pair, self._options = pair, options
        guided = GuidedSearch(pair, options)
        self._budget, self._rounds, self._work = guided.budget, guided.turns(), 0
        self._edges = sum(graph.size for graph in pair.graphs)
        self._portfolio: Portfolio | None = None
        self._guided_is_done = self._portfolio_is_done = False

    def run(self, share: float = 1.0) -> CodedWord | None:
        """Go on until this share of the budget is used, or there is nothing left to find."""
        while not self._guided_is_done and (self._work < share * self._budget or share == 1):
            announce("guided search", min(1, self._work / self._budget))
            checkpoint()
            try:
                self._work += next(self._rounds)
            except StopIteration as end:
                self._guided_is_done = True
                found: CodedWord | None = end.value
                if found is not None:
                    return found
            if self._work > _HEAD_START + self._edges and (word := self._prove(_PROOF_WORK_PER_UNIT * self._work)):
                return word
        return self._prove(float("inf")) if share == 1 else None

    def close(self) -> None:
        if self._portfolio is not None:
            self._portfolio.close()

    def _prove(self, work: float) -> CodedWord | None:
        if self._portfolio_is_done:
            return None
        if self._portfolio is None:
            from imc2_plugin.engines.automata.attempt import PROOF_METHODS
            from imc2_plugin.engines.automata.portfolio import Portfolio

            most_work = self._options.effort * _WORK_FOR_PROOFS / (1 + self._edges / _EDGES_THAT_HALVE_IT)
            self._portfolio = Portfolio(self._pair, self._options, PROOF_METHODS, most_work)
        portfolio = self._portfolio
        while not portfolio.finished and portfolio.work < work:
            checkpoint()
            try:
                portfolio.take_turn()
            except (InputError, MemoryError):  # what is too much for a proof must not cost the other tactics
                break
        self._portfolio_is_done = portfolio.finished
        self._guided_is_done |= portfolio.proof is not None
        return portfolio.counterexample
