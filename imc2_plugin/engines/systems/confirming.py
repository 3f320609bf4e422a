"""Has the checker replay a trace, whoever has found it."""

from __future__ import annotations

from typing import cast
from weakref import WeakKeyDictionary

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.checker.counterexamples import FalseCounterexampleError
from imc2_plugin.checker.systems.traces import confirm_trace
from imc2_plugin.contract.query import Query
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.trace import Path, Trace

# The last trace that has passed for each system, with its B and its fairness. Through many hands, it costs one replay.
_last: WeakKeyDictionary[Automaton, tuple[Trace, Automaton, str | None]] = WeakKeyDictionary()


def confirmed_path(query: Query, path: Path) -> Trace:
    """Raises FalseCounterexampleError."""
    trace = confirm_trace(cast(TransitionSystem, query.a), query.b, path, query.options.fairness)
    _last[query.a] = trace, query.b, query.options.fairness
    return trace


def confirmed_trace(query: Query, trace: Trace) -> Trace:
    """A trace names its steps by their labels, which several runs may share. One that violates B is enough."""
    last = _last.get(query.a)
    if last is not None and last[0] is trace and last[1:] == (query.b, query.options.fairness):
        return trace
    from imc2_plugin.engines.systems.labelled import paths_labelled

    faults: list[FalseCounterexampleError] = []
    for path in paths_labelled(query, trace):
        try:
            return confirmed_path(query, path)
        except FalseCounterexampleError as error:
            faults = faults or [error]
    raise faults[0]
