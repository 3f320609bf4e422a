"""The guided search, with the methods of the prover as one more tactic."""

from __future__ import annotations

from imc2_plugin.contract.options import Options
from imc2_plugin.engines.automata.attempt import PROOF_METHODS
from imc2_plugin.engines.automata.coding import CodedWord, Pair
from imc2_plugin.engines.automata.guided import GuidedSearch
from imc2_plugin.engines.automata.portfolio import Portfolio
from imc2_plugin.engines.turns import Task, Turns
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import InputError
from imc2_plugin.support.progress import announce

# At effort 1. A determinization is ever less likely to get anywhere as the automata grow, so it gets less there.
_WORK_FOR_PROOFS, _EDGES_THAT_HALVE_IT = 100_000_000, 50_000
_SHARE_OF_PROOFS = 3  # most inclusions that survive the head start hold
_HEAD_START = 15_000  # of the other tactics, which mostly succeed before a portfolio is even set up


class Refutation:
    """The two take turns while they have work left. A proof ends the search, but is not reported."""

    def __init__(self, pair: Pair, options: Options) -> None:
        self._pair, self._options = pair, options
        self._guided = GuidedSearch(pair, options)
        self._edges = sum(graph.size for graph in pair.graphs)
        self._portfolio: Portfolio | None = None
        self._word: CodedWord | None = None
        self._turns = Turns()
        self._turns.add("guided", self._search())
        self._turns.add("proofs", self._prove(), _SHARE_OF_PROOFS, _SHARE_OF_PROOFS * (_HEAD_START + self._edges))

    def run(self, share: float = 1.0) -> CodedWord | None:
        """Go on until the guided search has used this share of its budget, or there is nothing left to find."""
        turns, guided = self._turns, self._guided
        while turns and self._word is None and (share == 1 or ("guided" in turns and guided.used < share)):
            announce("guided search", min(1, guided.used))
            checkpoint()
            turns.take()
        return self._word

    def close(self) -> None:
        self._turns.clear()
        if self._portfolio is not None:
            self._portfolio.close()

    def _search(self) -> Task:
        self._word = yield from self._guided.turns()

    def _prove(self) -> Task:
        most_work = self._options.effort * _WORK_FOR_PROOFS / (1 + self._edges / _EDGES_THAT_HALVE_IT)
        portfolio = self._portfolio = Portfolio(self._pair, self._options, PROOF_METHODS, most_work)
        # It makes up for the head start.
        counted = _SHARE_OF_PROOFS * (_HEAD_START + self._edges)
        while not portfolio.finished:
            try:
                portfolio.take_turn()
            except (InputError, MemoryError):  # what is too much for a proof must not cost the other tactics
                return
            if not portfolio.finished:
                yield max(0, portfolio.work - counted)
                counted = max(counted, portfolio.work)
        self._word = portfolio.counterexample
        if portfolio.proof is not None:
            self._turns.remove("guided")
