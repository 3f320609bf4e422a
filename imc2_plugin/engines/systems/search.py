"""The search for a trace of a system that B rejects."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, cast

from imc2_plugin.checker.counterexamples import FalseCounterexampleError
from imc2_plugin.checker.systems.traces import confirm_trace
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.query import Answer, Query
from imc2_plugin.engines.systems.explorer import Explorer, blaming_overflow
from imc2_plugin.engines.systems.restarts import Finding, Restarts
from imc2_plugin.engines.systems.samples import Samples
from imc2_plugin.kernel.systems import ExhaustiveSearch, Outcome, Run
from imc2_plugin.support.clock import interruptible, overtime
from imc2_plugin.support.errors import InputError, LimitError
from imc2_plugin.support.progress import announce
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.model import REPEATABLE, System
from imc2_plugin.systems.trace import word_of

if TYPE_CHECKING:
    from imc2_plugin.engines.systems.attempt import SystemAttempt

# The lengths of all rounds together, with effort 1. A step of a model takes far longer than the work that it counts.
_UNITS, _UNITS_OF_A_MODEL, _UNITS_FOR_DEADLOCKS = 1024, 448, 32


def search_system(query: Query, attempt: SystemAttempt | None = None) -> Answer:
    """An attempt at a proof takes turns with the guided search, and goes on after it."""
    system, options, samples = cast(TransitionSystem, query.a), query.options, None
    units = options.effort * (_UNITS_OF_A_MODEL if isinstance(system, System) else _UNITS)
    try:
        with blaming_overflow(system):
            restarts = Restarts(system, query.b, options, units, attempt)
            if finding := restarts.run() if options.strategy != "paper" else None:
                if isinstance(finding.search, ExhaustiveSearch):
                    return _by_prover(query, finding, 0)
                if finding.outcome == Outcome.FOUND:
                    return _confirmed(query, finding.explorer, finding.search.run, "guided", 0)
            if options.strategy == "paper" or (options.strategy == "auto" and attempt is None):
                samples = Samples(restarts.explorer, options)
                if (run := samples.search()) is not None:
                    return _confirmed(query, restarts.explorer, run, "paper", samples.drawn)
            if attempt is not None and (finding := attempt.finish()):
                return _by_prover(query, finding, samples.drawn if samples else 0)
        reason = None
    except LimitError as error:
        reason = error.reason
    drawn, guarantee = (samples.drawn, samples.guarantee) if samples else (0, None)
    reason = reason if attempt is None else attempt.reason(reason)
    return Answer("unknown" if reason else "no-counterexample", reason=reason, samples=drawn, guarantee=guarantee)


def _by_prover(query: Query, finding: Finding, drawn: int) -> Answer:
    if finding.outcome == Outcome.FOUND:
        return _confirmed(query, finding.explorer, finding.search.run, "builtin", drawn)
    return Answer("included", decided_by="builtin", samples=drawn)


def _confirmed(query: Query, explorer: Explorer, run: Run, search: str, drawn: int) -> Answer:
    system = cast(TransitionSystem, query.a)
    announce("shrinking the trace")
    explorer.shrink(run)
    with overtime(), interruptible(None):
        try:
            if (path := explorer.path(run)) is None:
                raise FalseCounterexampleError("its steps cannot be taken again")
            trace = confirm_trace(system, query.b, path, query.options.fairness is not None)
        except FalseCounterexampleError as error:
            if isinstance(system, System):
                cause = f"a trace of the model could not be replayed, as {error}; {REPEATABLE}"
                raise InputError(cause, system.name) from None
            return Answer("unknown", reason=f"a trace was found, but the replay refused it: {error}", samples=drawn)
    return Answer("not-included", word_of(trace), decided_by=search, samples=drawn, trace=trace)


def can_deadlock(query: Query, system: TransitionSystem) -> bool:
    """Whether a short search meets a state with no step."""
    with suppress(LimitError):
        restarts = Restarts(system, None, Options(seed=query.options.seed), _UNITS_FOR_DEADLOCKS)
        restarts.run()
        return restarts.explorer.search.has_met_deadlock
    return False
