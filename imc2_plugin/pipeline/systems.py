"""The question of inclusion where A is a system. Other plugins need automata, so only our own search is asked."""

from __future__ import annotations

import time
from typing import cast

from imc2_plugin.checker.certificate import Certificate
from imc2_plugin.checker.counterexamples import FalseCounterexampleError
from imc2_plugin.checker.traces import confirm_trace
from imc2_plugin.checker.verification import InvalidCertificateError
from imc2_plugin.contract.query import Answer, Query
from imc2_plugin.contract.result import Counterexample, Result
from imc2_plugin.precheck.systems import can_deadlock, search_system
from imc2_plugin.support.errors import InputError
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.trace import Path, word_of


def check_system(query: Query, certificate: object, start: float) -> Result:
    system = cast(TransitionSystem, query.a)
    if query.options.prover not in (None, "auto", "builtin"):
        cause = f"the prover {query.options.prover} needs an automaton; imc2 convert makes one of a small system"
        raise InputError(cause, system.name)
    answer = search_system(query)
    if certificate is not None and answer.trace is not None:
        from imc2_plugin.pipeline.certificates import write_trace

        write_trace(certificate, answer.trace.replayed.path)
    return _result(query, system, answer, start)


def verified_trace(query: Query, certificate: Certificate) -> Result:
    """Raises InvalidCertificateError."""
    system = cast(TransitionSystem, query.a)
    if certificate.path is None:
        raise InvalidCertificateError("the form rule fails: it is about automata, but A is a system")
    try:
        trace = confirm_trace(system, query.b, Path(*certificate.path), query.options.fairness is not None)
    except FalseCounterexampleError as error:
        raise InvalidCertificateError(f"the trace rule fails: {error}") from None
    return _result(query, system, Answer("not-included", decided_by="certificate", trace=trace), time.perf_counter())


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
