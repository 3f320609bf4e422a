"""The built-in prover, as a plugin."""

from __future__ import annotations

from dataclasses import replace

from imc2_plugin.automata.unbuilt import AnySystem
from imc2_plugin.contract.query import Answer, Query
from imc2_plugin.hookspecs import hookimpl
from imc2_plugin.precheck.strategy import search
from imc2_plugin.support.clock import time_limit
from imc2_plugin.support.memory import memory_budget

NAME = "builtin"


@hookimpl(trylast=True)
def imc2_prove(query: Query) -> Answer:
    from imc2_plugin.prover.driver import prove

    # A host's own manager has set no limits.
    with time_limit(query.seconds_left()), memory_budget(query.options.max_memory):
        if isinstance(query.a, AnySystem):
            return search(Query(query.a, query.b, replace(query.options, prover=NAME)))
        return prove(query)
