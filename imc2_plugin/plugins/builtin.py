"""The built-in prover, as a plugin."""

from __future__ import annotations

from imc2_plugin.contract.answer import Answer
from imc2_plugin.contract.query import Query
from imc2_plugin.hookspecs import hookimpl
from imc2_plugin.plugins.traits import EVERY_KIND, Traits

NAME = "builtin"
kinds = EVERY_KIND
traits = Traits(goes_last=True, accounts_for_itself=True, searches=True)


@hookimpl(trylast=True)
def imc2_prove(query: Query) -> Answer:
    from imc2_plugin.engines.prover import prove

    return query.within_limits(prove)
