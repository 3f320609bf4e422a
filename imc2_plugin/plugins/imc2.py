"""IMC² itself, as a pre-check."""

from __future__ import annotations

from imc2_plugin.contract.query import Answer, Query
from imc2_plugin.engines.automata.search import search
from imc2_plugin.hookspecs import hookimpl
from imc2_plugin.support.clock import time_limit
from imc2_plugin.support.memory import memory_budget


@hookimpl(trylast=True)
def imc2_precheck(query: Query) -> Answer:
    # A host's own manager has set no limits.
    with time_limit(query.seconds_left()), memory_budget(query.options.max_memory):
        return search(query)
