"""The built-in prover: runs a portfolio to its end, and turns the outcome into an answer."""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextvars import ContextVar

from imc2_plugin.contract.query import Answer, Query
from imc2_plugin.prover.portfolio import Portfolio
from imc2_plugin.search.coding import Pair
from imc2_plugin.search.shrink import confirmed
from imc2_plugin.support.clock import OUT_OF_TIME, OutOfTimeError, checkpoint, seconds_left
from imc2_plugin.support.errors import InputError
from imc2_plugin.support.progress import announce

REFUTED_ELSEWHERE = "another part of the question is refuted"

_current: ContextVar[Prover | None] = ContextVar("prover", default=None)


class Prover:
    """Decides the inclusions that make up one question. Use it as a context.

    While it works on one of them the others get turns too, so that a hard proof never holds up an easy refutation.
    """

    def __init__(self, queries: Iterable[Query], most_work: float = math.inf) -> None:
        self._queries = list(queries)
        self._most_work = most_work
        self._portfolios: dict[int, Portfolio] = {}

    def __enter__(self) -> Prover:
        self._token = _current.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _current.reset(self._token)
        for portfolio in self._portfolios.values():
            portfolio.close()

    def knows(self, query: Query) -> bool:
        return any(query is known for known in self._queries)

    def leave_out(self, query: Query) -> Portfolio | None:
        """Stop working on an inclusion, and return the work done on it."""
        self._queries = [known for known in self._queries if known is not query]
        if portfolio := self._portfolios.pop(id(query), None):
            portfolio.close()
        return portfolio

    def portfolio(self, query: Query) -> Portfolio:
        portfolio = self._portfolios.get(id(query))
        if portfolio is None or (portfolio.was_interrupted and seconds_left() != 0):
            portfolio = self._portfolios[id(query)] = Portfolio(
                Pair(query.a, query.b), query.options, most_work=self._most_work
            )
        return portfolio

    def answer(self, query: Query) -> Answer:
        try:
            portfolio = self.portfolio(query)
        except OutOfTimeError:
            return Answer.unknown(OUT_OF_TIME)
        try:
            reason = self._run(portfolio)
        except OutOfTimeError:
            reason = OUT_OF_TIME
        except MemoryError:
            reason = "the built-in prover ran out of memory"
        except InputError as error:
            reason = f"the built-in prover cannot go on: {error}"
        samples, guarantee = (
            (0, None) if portfolio.paper is None else (portfolio.paper.drawn, portfolio.paper.guarantee)
        )
        if portfolio.counterexample is not None:
            word = confirmed(query, portfolio.pair, portfolio.counterexample)
            return Answer("not-included", word, decided_by=portfolio.decided_by, samples=samples)
        if portfolio.proof is not None:
            return Answer("included", decided_by=portfolio.decided_by, samples=samples)
        return Answer("unknown", reason=reason, samples=samples, guarantee=guarantee)

    def _run(self, wanted: Portfolio) -> str:
        """Returns why there is no verdict, in case there is none."""
        announce("proving")
        portfolios = [self.portfolio(query) for query in self._queries]
        while not wanted.finished:
            if any(portfolio.counterexample is not None for portfolio in portfolios):
                return REFUTED_ELSEWHERE
            checkpoint()
            min((x for x in portfolios if not x.finished), key=lambda portfolio: portfolio.work).take_turn()
        return f"the built-in prover needs more memory than the {wanted.options.max_memory:,.10g} MB of max_memory"


def prove(query: Query) -> Answer:
    prover = _current.get()
    if prover is not None and prover.knows(query):
        return prover.answer(query)
    with Prover([query]) as prover:
        return prover.answer(query)
