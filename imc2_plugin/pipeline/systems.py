"""The question of inclusion where A is a system. Other plugins need automata, so only our own are asked."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING, cast

from imc2_plugin.contract.query import CERTAIN, Answer, Query
from imc2_plugin.contract.result import Counterexample, Result
from imc2_plugin.engines.systems.search import can_deadlock, search_system
from imc2_plugin.support.errors import InputError
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.trace import word_of

if TYPE_CHECKING:
    from imc2_plugin.checker.certificate import Certificate


def check_system(query: Query, certificate: object, start: float) -> Result:
    system = cast(TransitionSystem, query.a)
    if query.options.prover not in (None, "auto", "builtin"):
        cause = f"the prover {query.options.prover} needs an automaton; imc2 convert makes one of a small system"
        raise InputError(cause, system.name)
    attempt = None
    if query.options.prover is not None:
        from imc2_plugin.engines.systems.attempt import SystemAttempt

        attempt = SystemAttempt(query)
    answer = search_system(query, attempt)
    if certificate is not None and attempt is not None and answer.verdict in CERTAIN:
        from imc2_plugin.engines.systems.certify import system_proof_lines
        from imc2_plugin.pipeline.certificates import write_system_certificate

        trace = answer.trace
        lines = (
            [["trace", *trace.replayed.path]]
            if trace
            else system_proof_lines(query.b, attempt.abstraction, attempt.is_sliced)
        )
        write_system_certificate(certificate, lines)
    return _result(query, system, answer, start)


def verify_system(query: Query, certificate: Certificate) -> Result:
    """Raises InvalidCertificateError."""
    from imc2_plugin.checker.systems.verification import check_system_certificate

    system = cast(TransitionSystem, query.a)
    trace = check_system_certificate(certificate, system, query.b, query.options.fairness is not None)
    answer = Answer("included" if trace is None else "not-included", decided_by="certificate", trace=trace)
    return _result(query, system, answer, time.perf_counter())


def _result(query: Query, system: TransitionSystem, answer: Answer, start: float) -> Result:
    warnings = list(dict.fromkeys(system.warnings + query.b.warnings))
    if answer.trace is None and not system.stutters and can_deadlock(query, system):
        warnings.append(
            f"{system.name} can reach a deadlock; a path that ends there is no word, so it violates no property"
        )
    word = word_of(answer.trace)
    return Result(
        question="inclusion",
        verdict=answer.verdict,
        counterexample=None if word is None else Counterexample(word, "a", system.propositions),
        trace=answer.trace,
        guarantee=answer.guarantee,
        decided_by=answer.decided_by,
        reason=answer.reason,
        seed=query.options.seed,
        samples=answer.samples,
        seconds=time.perf_counter() - start,
        warnings=tuple(warnings),
    )
