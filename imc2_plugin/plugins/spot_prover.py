"""Spot (Duret-Lutz and others) as a prover, and its automata as input."""

from __future__ import annotations

import os
import sys
from importlib.util import find_spec

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.hookspecs import hookimpl
from imc2_plugin.plugins.external import ExternalProver
from imc2_plugin.search.options import Options
from imc2_plugin.search.query import Answer, Query

_CHILD = os.path.join(os.path.dirname(__file__), "spot_child.py")


class Spot(ExternalProver):
    name = "spot"

    @hookimpl(trylast=True)
    def imc2_load(self, source: object) -> Automaton | None:
        spot = sys.modules.get("spot")  # whoever has a Spot automaton has imported it
        if spot is None or not isinstance(source, spot.twa):
            return None
        from imc2_plugin.formats.from_spot import from_spot

        return from_spot(source)

    def why_unavailable(self, options: Options) -> str | None:
        return None if find_spec("spot") else "install it with pip install spottl, or from spot.lre.epita.fr"

    def prove(self, query: Query) -> Answer:
        import json

        from imc2_plugin.plugins.conversion import HoaPair
        from imc2_plugin.plugins.process import run_child

        pair = HoaPair(query)
        # Spot holds the GIL, so only another process can be stopped on time. Each of its two algorithms
        # solves problems that are hopeless for the other.
        command = [sys.executable, "-P", _CHILD, *pair.files]
        outcome = run_child([*command, "complement"], pair.files, query.seconds_left(), rival=[*command, "forq"])
        last_line = outcome.output.strip().rpartition("\n")[2]
        if outcome.code != 0 or not last_line.startswith("word "):
            return outcome.as_unknown(self.name)
        word = json.loads(last_line.removeprefix("word "))
        return Answer.included() if word is None else Answer.not_included(pair.word(*word))
