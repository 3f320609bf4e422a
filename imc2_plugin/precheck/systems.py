"""The search for a trace of a system that B rejects."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import cast

from imc2_plugin.checker.counterexamples import FalseCounterexampleError
from imc2_plugin.checker.traces import confirm_trace
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.query import Answer, Query
from imc2_plugin.kernel.systems import Outcome, Run
from imc2_plugin.search.systems.explorer import Explorer, blaming_overflow
from imc2_plugin.search.systems.restarts import Restarts
from imc2_plugin.search.systems.samples import Samples
from imc2_plugin.support.clock import interruptible, overtime, seconds_left
from imc2_plugin.support.errors import InputError, LimitError
from imc2_plugin.support.progress import announce
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.model import System
from imc2_plugin.systems.trace import word_of

# The lengths of all rounds together, with effort 1. A step of a model takes far longer than the work that it counts.
_UNITS, _UNITS_OF_A_MODEL, _UNITS_FOR_DEADLOCKS = 1024, 448, 32
_TIMES_LONGER_WITH_A_PROVER = 100
NO_PROOF = "no counterexample was found, and no prover proves a property of a system"


def search_system(query: Query) -> Answer:
    system, options, samples = cast(TransitionSystem, query.a), query.options, None
    try:
        with blaming_overflow(system):
            restarts = Restarts(system, query.b, options, _units(query))
            if options.strategy != "paper" and (ending := restarts.run()) and ending.outcome == Outcome.FOUND:
                return _confirmed(query, system, ending.explorer, ending.explorer.search.run, "guided", 0)
            if options.strategy == "paper" or (options.strategy == "auto" and options.prover is None):
                samples = Samples(restarts.explorer, options)
                if (run := samples.search()) is not None:
                    return _confirmed(query, system, restarts.explorer, run, "paper", samples.drawn)
    except LimitError as error:
        return Answer("unknown", reason=error.reason, samples=samples.drawn if samples else 0)
    drawn, guarantee = (samples.drawn, samples.guarantee) if samples else (0, None)
    if options.prover is not None:
        return Answer("unknown", reason=NO_PROOF, samples=drawn, guarantee=guarantee)
    return Answer("no-counterexample", samples=drawn, guarantee=guarantee)


def _units(query: Query) -> float:
    units = query.options.effort * (_UNITS_OF_A_MODEL if isinstance(query.a, System) else _UNITS)
    if query.options.prover is None:
        return units
    return units * _TIMES_LONGER_WITH_A_PROVER if seconds_left() is None else math.inf


def _confirmed(query: Query, system: TransitionSystem, explorer: Explorer, run: Run, search: str, drawn: int) -> Answer:
    announce("shrinking the trace")
    explorer.shrink(run)
    with overtime(), interruptible(None):
        try:
            if (path := explorer.path(run)) is None:
                raise FalseCounterexampleError("its steps cannot be taken again")
            trace = confirm_trace(system, query.b, path, query.options.fairness is not None)
        except FalseCounterexampleError as error:
            if isinstance(system, System):
                cause = "its functions must give the same answers, in the same order, each time that they see a state"
                raise InputError(
                    f"a trace of the model could not be replayed, as {error}; {cause}", system.name
                ) from None
            return Answer("unknown", reason=f"a trace was found, but the replay refused it: {error}", samples=drawn)
    return Answer("not-included", word_of(trace), decided_by=search, samples=drawn, trace=trace)


def can_deadlock(query: Query, system: TransitionSystem) -> bool:
    """Whether a short search meets a state with no step."""
    with suppress(LimitError):
        restarts = Restarts(system, None, Options(seed=query.options.seed), _UNITS_FOR_DEADLOCKS)
        restarts.run()
        return restarts.explorer.search.has_met_deadlock
    return False
