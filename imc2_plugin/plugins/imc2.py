"""IMC² itself, as a pre-check."""

from __future__ import annotations

from imc2_plugin.contract.answer import Answer
from imc2_plugin.contract.query import Query
from imc2_plugin.engines.choice import engine_for
from imc2_plugin.hookspecs import hookimpl
from imc2_plugin.plugins.traits import EVERY_KIND, Traits

kinds = EVERY_KIND
traits = Traits(goes_last=True, accounts_for_itself=True)


@hookimpl(trylast=True)
def imc2_precheck(query: Query) -> Answer:
    return query.within_limits(engine_for(query).search)
