"""The built-in prover: runs an attempt to its end, and turns the outcome into an answer."""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextvars import ContextVar

from imc2_plugin.checker.claims import Side
from imc2_plugin.contract.query import Answer, Query
from imc2_plugin.engines.automata.attempt import AnyAttempt
from imc2_plugin.engines.automata.coding import Pair
from imc2_plugin.engines.automata.portfolio import Portfolio
from imc2_plugin.engines.automata.shrink import confirmed
from imc2_plugin.logic.specification import Specification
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
        self._attempts: dict[int, AnyAttempt] = {}
        self.proofs: dict[Side, AnyAttempt] = {}  # kept for a certificate, and so still a part of the memory

    def __enter__(self) -> Prover:
        self._token = _current.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _current.reset(self._token)
        for attempt in self._attempts.values():
            attempt.close()

    def knows(self, query: Query) -> bool:
        return any(query is known for known in self._queries)

    def leave_out(self, query: Query, kept_as: Side | None) -> None:
        """Stop working on an inclusion. Its proof is dropped, unless it is to be kept in `proofs`."""
        self._queries = [known for known in self._queries if known is not query]
        if attempt := self._attempts.pop(id(query), None):
            attempt.close()
            if kept_as is not None:
                self.proofs[kept_as] = attempt

    def attempt(self, query: Query) -> AnyAttempt:
        attempt = self._attempts.get(id(query))
        if attempt is None or (attempt.was_interrupted and seconds_left() != 0):
            attempt = self._attempts[id(query)] = _new_attempt(query, self._most_work)
        return attempt

    def answer(self, query: Query) -> Answer:
        try:
            return self._answer(query)
        except LimitError as error:
            return Answer.unknown(error.reason)

    def _answer(self, query: Query) -> Answer:
        attempt = self.attempt(query)
        try:
            reason = self._run(attempt)
        except LimitError as error:
            reason = error.reason
        except MemoryError:
            reason = "the built-in prover ran out of memory"
        except InputError as error:
            reason = f"the built-in prover cannot go on: {error}"
        samples, guarantee = (0, None) if attempt.paper is None else (attempt.paper.drawn, attempt.paper.guarantee)
        if attempt.counterexample is not None:
            word = confirmed(query, attempt.pair, attempt.counterexample)
            return Answer("not-included", word, decided_by=attempt.decided_by, samples=samples)
        if attempt.proof is not None:
            return Answer("included", decided_by=attempt.decided_by, samples=samples)
        reason = reason or over_budget("the built-in prover", attempt.options.max_memory)
        return Answer("unknown", reason=reason, samples=samples, guarantee=guarantee)

    def _run(self, wanted: AnyAttempt) -> str | None:
        """Returns why it has stopped, unless that is because it has finished."""
        announce("proving")
        if len(self._queries) == 1 and not self.proofs:
            while not wanted.finished:
                checkpoint()
                wanted.take_turn()
            return None
        attempts = [self.attempt(query) for query in self._queries]
        while not wanted.finished:
            if any(attempt.counterexample is not None for attempt in attempts):
                return REFUTED_ELSEWHERE
            checkpoint()
            due = min((x for x in attempts if not x.finished), key=lambda attempt: attempt.work)
            due.take_turn(sum(x.memory for x in (*attempts, *self.proofs.values()) if x is not due))
        return None


def _new_attempt(query: Query, most_work: float) -> AnyAttempt:
    if not isinstance(query.b, Specification):
        return Portfolio(Pair(query.a, query.b), query.options, most_work=most_work)
    from imc2_plugin.engines.formulas.negation import Negation
    from imc2_plugin.engines.formulas.pair import FormulaPair

    return Negation(FormulaPair(query.a, query.b), query.options, most_work=most_work)


def prove(query: Query) -> Answer:
    prover = _current.get()
    if prover is not None and prover.knows(query):
        return prover.answer(query)
    with Prover([query]) as prover:
        return prover.answer(query)
