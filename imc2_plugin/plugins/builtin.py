"""The built-in prover, as a plugin."""

from __future__ import annotations

from imc2_plugin.contract.query import Answer, Query
from imc2_plugin.hookspecs import hookimpl
from imc2_plugin.support.clock import time_limit

NAME = "builtin"


@hookimpl(trylast=True)
def imc2_prove(query: Query) -> Answer:
    from imc2_plugin.prover.driver import prove

    with time_limit(query.seconds_left()):  # a host's own manager has started no clock
        return prove(query)
