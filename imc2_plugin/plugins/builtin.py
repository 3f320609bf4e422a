"""The built-in prover, as a plugin."""

from __future__ import annotations

from imc2_plugin.automata.unbuilt import AnySystem
from imc2_plugin.contract.query import Answer, Query
from imc2_plugin.hookspecs import hookimpl
from imc2_plugin.support.clock import time_limit
from imc2_plugin.support.memory import memory_budget

NAME = "builtin"


@hookimpl(trylast=True)
def imc2_prove(query: Query) -> Answer:
    # A host's own manager has set no limits.
    with time_limit(query.seconds_left()), memory_budget(query.options.max_memory):
        if isinstance(query.a, AnySystem):
            from imc2_plugin.engines.systems.attempt import SystemAttempt
            from imc2_plugin.engines.systems.search import search_system

            return search_system(query, SystemAttempt(query))
        from imc2_plugin.engines.automata.prover import prove

        return prove(query)
