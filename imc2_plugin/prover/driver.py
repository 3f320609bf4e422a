"""The built-in prover: runs a portfolio to its end, and turns the outcome into an answer."""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextvars import ContextVar

from imc2_plugin.checker.claims import Side
from imc2_plugin.contract.query import Answer, Query
from imc2_plugin.prover.portfolio import Portfolio
from imc2_plugin.search.coding import Pair
from imc2_plugin.search.shrink import confirmed
from imc2_plugin.support.clock import checkpoint, seconds_left
from imc2_plugin.support.errors import InputError, LimitError
from imc2_plugin.support.memory import over_budget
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
        self.proofs: dict[Side, Portfolio] = {}  # kept for a certificate, and so still a part of the memory

    def __enter__(self) -> Prover:
        self._token = _current.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _current.reset(self._token)
        for portfolio in self._portfolios.values():
            portfolio.close()

    def knows(self, query: Query) -> bool:
        return any(query is known for known in self._queries)

    def leave_out(self, query: Query, kept_as: Side | None) -> None:
        """Stop working on an inclusion. Its proof is dropped, unless it is to be kept in `proofs`."""
        self._queries = [known for known in self._queries if known is not query]
        if portfolio := self._portfolios.pop(id(query), None):
            portfolio.close()
            if kept_as is not None:
                self.proofs[kept_as] = portfolio

    def portfolio(self, query: Query) -> Portfolio:
        portfolio = self._portfolios.get(id(query))
        if portfolio is None or (portfolio.was_interrupted and seconds_left() != 0):
            portfolio = self._portfolios[id(query)] = Portfolio(
                Pair(query.a, query.b), query.options, most_work=self._most_work
            )
        return portfolio

    def answer(self, query: Query) -> Answer:
        try:
            return self._answer(query)
        except LimitError as error:
            return Answer.unknown(error.reason)

    def _answer(self, query: Query) -> Answer:
        portfolio = self.portfolio(query)
        try:
            reason = self._run(portfolio)
        except LimitError as error:
            reason = error.reason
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
            due = min((x for x in portfolios if not x.finished), key=lambda portfolio: portfolio.work)
            due.take_turn(sum(x.memory for x in (*portfolios, *self.proofs.values()) if x is not due))
        return over_budget("the built-in prover", wanted.options.max_memory)


def prove(query: Query) -> Answer:
    prover = _current.get()
    if prover is not None and prover.knows(query):
        return prover.answer(query)
    with Prover([query]) as prover:
        return prover.answer(query)
