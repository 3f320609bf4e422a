"""Tells the observers of a result. None of them can hold it up, or turn it into an error, by asking for states."""

from __future__ import annotations

from dataclasses import replace

from imc2_plugin.automata.unbuilt import building_within
from imc2_plugin.contract.query import Query
from imc2_plugin.contract.result import Result
from imc2_plugin.pipeline import dispatch
from imc2_plugin.pipeline.manager import Manager
from imc2_plugin.support.clock import Deadline
from imc2_plugin.support.errors import LimitError, TooLargeError, quoted

_LEAST_SECONDS_TO_BUILD = 0.2


def report(manager: Manager, query: Query | None, result: Result) -> Result:
    """The result, with a warning for each observer that has asked for an automaton which could not be built."""
    observers = manager.implementations["imc2_report"].plain
    if not observers:
        return result
    timeout, megabytes = (None, 0.0) if query is None else (query.options.timeout, query.options.max_memory)
    deadline = Deadline(timeout and max(timeout - result.seconds, _LEAST_SECONDS_TO_BUILD))
    warnings = []
    with building_within(deadline, megabytes):
        for impl in observers:
            try:
                dispatch.call(manager, "imc2_report", impl, None, query=query, result=result)
            except (LimitError, TooLargeError) as error:
                cause = error.reason if isinstance(error, LimitError) else error
                warnings.append(f"the plugin {quoted(impl.plugin_name)} could not finish its report: {cause}")
    return replace(result, warnings=(*result.warnings, *warnings)) if warnings else result
