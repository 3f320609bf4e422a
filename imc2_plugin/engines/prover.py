"""The built-in prover: runs the attempts at the inclusions of a question, and turns the outcome into an answer."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

from imc2_plugin.contract.answer import Answer
from imc2_plugin.contract.query import Conjunction, Query
from imc2_plugin.engines.choice import engine_for
from imc2_plugin.engines.engine import ProofAttempt
from imc2_plugin.engines.turns import Task, Turns
from imc2_plugin.support.clock import checkpoint, seconds_left
from imc2_plugin.support.errors import InputError, LimitError
from imc2_plugin.support.progress import announce

REFUTED_ELSEWHERE = "another part of the question is refuted"


class _RefutedElsewhereError(LimitError):
    @property
    def reason(self) -> str:
        return REFUTED_ELSEWHERE


def prove(query: Query, most_work: float = math.inf) -> Answer:
    """With a bound on its work, it keeps to this query, whatever others that belongs with."""
    conjunction = query.conjunction
    if conjunction is None or most_work < math.inf:
        return _prove_alone(query, most_work)
    if not isinstance(conjunction.workspace, Prover):
        conjunction.workspace = Prover(conjunction)
    return conjunction.workspace.answer(query)


def _prove_alone(query: Query, most_work: float) -> Answer:
    """With nobody to take turns with, and no certificate to write."""
    try:
        attempt = engine_for(query).attempt(query, most_work)
        try:
            answer = attempt.answer(query, None if attempt.finished else _obstacle_of(partial(_run_alone, attempt)))
        finally:
            attempt.close()
    except LimitError as error:
        return Answer.unknown(error.reason)
    return _without_proof(answer)


def _run_alone(attempt: ProofAttempt) -> None:
    while not attempt.finished:
        checkpoint()
        attempt.take_turn()


def _obstacle_of(run: Callable[[], None]) -> Exception | None:
    announce("proving")
    try:
        run()
    except (LimitError, MemoryError, InputError) as error:
        return error
    return None


def _without_proof(answer: Answer) -> Answer:
    """That frees the tables which the proof is made of."""
    if answer.proof is None:
        return answer
    return Answer("included", decided_by=answer.decided_by, samples=answer.samples, cautions=answer.cautions)


class Prover:
    """While it works on one inclusion the others get turns too, so that a hard proof holds up no easy refutation."""

    def __init__(self, conjunction: Conjunction) -> None:
        self._conjunction = conjunction
        self._attempts: dict[int, ProofAttempt] = {}  # by the identity of their queries
        self._with_proofs: list[ProofAttempt] = []  # kept for a certificate, and so still a part of the memory

    def close(self) -> None:
        for attempt in self._attempts.values():
            attempt.close()

    def attempt(self, query: Query) -> ProofAttempt:
        attempt = self._attempts.get(id(query))
        if attempt is None or (attempt.was_interrupted and seconds_left() != 0):
            attempt = self._attempts[id(query)] = engine_for(query).attempt(query, math.inf)
        return attempt

    def answer(self, query: Query) -> Answer:
        self._drop_the_settled()
        try:
            attempt = self.attempt(query)
            answer = attempt.answer(query, None if attempt.finished else _obstacle_of(partial(self._run, attempt)))
        except LimitError as error:
            return Answer.unknown(error.reason)
        if answer.proof is None or not self._conjunction.wants_proofs:
            return _without_proof(answer)
        self._with_proofs.append(attempt)
        return answer

    def _drop_the_settled(self) -> None:
        for key in self._attempts.keys() - map(id, self._conjunction.open):
            self._attempts.pop(key).close()

    def _run(self, wanted: ProofAttempt) -> None:
        if len(self._conjunction.open) == 1 and not self._with_proofs:
            _run_alone(wanted)
            return
        attempts = [self.attempt(query) for query in self._conjunction.open]
        turns = Turns()
        for number, attempt in enumerate(attempts):
            turns.add(str(number), self._turns_of(attempt, [*attempts, *self._with_proofs]), delay=attempt.work)
        while not wanted.finished:
            if any(attempt.is_refuted for attempt in attempts):
                raise _RefutedElsewhereError
            checkpoint()
            turns.take()

    def _turns_of(self, attempt: ProofAttempt, holders: list[ProofAttempt]) -> Task:
        others = [holder for holder in holders if holder is not attempt]
        while not attempt.finished:
            before = attempt.work
            attempt.take_turn(sum([other.memory for other in others]))
            yield attempt.work - before
