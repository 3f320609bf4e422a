"""IMC² itself, as a pre-check."""

from __future__ import annotations

from imc2_plugin.contract.query import Answer, Query
from imc2_plugin.hookspecs import hookimpl
from imc2_plugin.precheck.strategy import search
from imc2_plugin.support.clock import time_limit


@hookimpl(trylast=True)
def imc2_precheck(query: Query) -> Answer:
    with time_limit(query.seconds_left()):  # a host's own manager has started no clock
        return search(query)
