"""The search for a trace of a system that B rejects, alone or beside an attempt at a proof."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import TYPE_CHECKING, cast

from imc2_plugin.checker.counterexamples import FalseCounterexampleError
from imc2_plugin.contract.answer import Answer
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.query import Query
from imc2_plugin.engines.systems.confirming import confirmed_path
from imc2_plugin.engines.systems.explorer import Explorer, blaming_overflow
from imc2_plugin.engines.systems.finding import Proved, Violation
from imc2_plugin.engines.systems.kinds import coding_of
from imc2_plugin.engines.systems.restarts import Restarts, current_swarm
from imc2_plugin.kernel.systems import Run
from imc2_plugin.support.clock import interruptible, overtime
from imc2_plugin.support.errors import LimitError
from imc2_plugin.support.progress import announce
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.trace import word_of

if TYPE_CHECKING:
    from imc2_plugin.engines.systems.methods import Methods

# The lengths of all rounds together, with effort 1. A step in Python takes far longer than the work that it counts.
_UNITS, _UNITS_IN_PYTHON, _UNITS_FOR_DEADLOCKS = 1024, 448, 32


def search_system(query: Query) -> Answer:
    system, options, samples = cast(TransitionSystem, query.a), query.options, None
    reason = None
    try:
        with blaming_overflow(system):
            restarts = Restarts(system, query.b, options, _units(query))
            finding = restarts.run(current_swarm.get()) if options.strategy != "paper" else None
            if isinstance(finding, Violation):
                return _refutation(query, *finding)
            if options.strategy != "guided":
                from imc2_plugin.engines.systems.samples import Samples

                samples = Samples(restarts.explorer, options)
                if (run := samples.search()) is not None:
                    return _refutation(query, restarts.explorer, run, "paper", samples.drawn)
    except LimitError as error:
        reason = error.reason
    drawn, guarantee = (samples.drawn, samples.guarantee) if samples else (0, None)
    return Answer("unknown" if reason else "no-counterexample", reason=reason, samples=drawn, guarantee=guarantee)


def decide_system(query: Query, methods: Methods, most_work: float) -> Answer | Proved | None:
    """The methods of proof take turns with the guided search, and go on after it. None if they give up.

    If their work is bounded, the guided search has had its turn already.
    """
    system, finding = cast(TransitionSystem, query.a), None
    with blaming_overflow(system):
        if query.options.strategy != "paper" and most_work == math.inf:
            finding = Restarts(system, query.b, query.options, _units(query), methods).run(current_swarm.get())
        if not isinstance(finding, Violation | Proved):
            finding = methods.finish(most_work)
        if isinstance(finding, Violation):
            return _refutation(query, *finding)
        return finding if isinstance(finding, Proved) else None


def can_deadlock(query: Query, system: TransitionSystem) -> bool:
    """Whether a short search meets a state with no step."""
    with suppress(LimitError):
        restarts = Restarts(system, None, Options(seed=query.options.seed), _UNITS_FOR_DEADLOCKS)
        restarts.run()
        return restarts.explorer.search.has_met_deadlock
    return False


def _units(query: Query) -> float:
    is_slow = coding_of(cast(TransitionSystem, query.a)).needs_the_gil
    return query.options.effort * (_UNITS_IN_PYTHON if is_slow else _UNITS)


def _refutation(query: Query, explorer: Explorer, run: Run, search: str, drawn: int = 0) -> Answer:
    announce("shrinking the trace")
    explorer.shrink(run)
    with overtime(), interruptible(None):
        try:
            if (path := explorer.path(run)) is None:
                raise FalseCounterexampleError("its steps cannot be taken again")
            trace = confirmed_path(query, path)
        except FalseCounterexampleError as error:
            cast(TransitionSystem, query.a).cannot_repeat(str(error))
            return Answer("unknown", reason=f"a trace was found, but the replay refused it: {error}", samples=drawn)
    return Answer("not-included", word_of(trace), decided_by=search, samples=drawn, trace=trace)
