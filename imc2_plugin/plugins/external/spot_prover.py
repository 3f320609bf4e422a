"""Spot (Duret-Lutz and others) as a prover, and its automata and formulas as input."""

from __future__ import annotations

import os
import sys
from typing import Any

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.contract.answer import Answer
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.query import Query
from imc2_plugin.formats.ltl import PREFIX
from imc2_plugin.formats.with_spot.library import MOST_ACCEPTANCE_SETS, why_spot_is_missing
from imc2_plugin.hookspecs import hookimpl
from imc2_plugin.plugins.external.prover import ExternalProver

_CHILD = os.path.join(os.path.dirname(__file__), "spot_child.py")


class Spot(ExternalProver):
    name = "spot"

    @hookimpl(trylast=True)
    def imc2_load(self, source: object) -> Automaton | None:
        spot = sys.modules.get("spot")  # whoever has one of its objects has imported it
        if isinstance(source, getattr(spot, "formula", ())):
            return _of_formula(source)
        if not isinstance(source, getattr(spot, "twa", ())):
            return None
        from imc2_plugin.formats.with_spot.automata import from_spot

        return from_spot(source)

    def why_unavailable(self, options: Options) -> str | None:
        return why_spot_is_missing(by_looking=options.prover == "auto")

    def prove(self, query: Query) -> Answer:
        import json

        from imc2_plugin.plugins.external.conversion import SymbolicPair
        from imc2_plugin.plugins.external.process import run_child

        for x in (query.a.whole, query.b.whole):
            if x.num_sets > MOST_ACCEPTANCE_SETS:
                cause = f"spot takes at most {MOST_ACCEPTANCE_SETS} acceptance sets, and {x.name} has {x.num_sets:,}"
                return Answer.unknown(cause)
        pair = SymbolicPair(query)
        files = pair.hoa_files()
        # Spot holds the GIL, so only another process can be stopped on time. Each of its two algorithms
        # solves problems that are hopeless for the other.
        command = [sys.executable, "-P", "-W", "ignore", _CHILD, *files]
        outcome = run_child([*command, "complement"], files, query.seconds_left(), rival=[*command, "forq"])
        last_line = outcome.output.strip().rpartition("\n")[2]
        if outcome.code != 0 or not last_line.startswith("word "):
            return outcome.as_unknown(self.name)
        word = json.loads(last_line.removeprefix("word "))
        return Answer.included() if word is None else Answer.not_included(pair.word(*word))


def _of_formula(formula: Any) -> Automaton:
    from imc2_plugin.formats.ltl.reader import read_printed_formula
    from imc2_plugin.formats.with_spot.formulas import atoms_of, translated

    if formula.is_ltl_formula():
        return read_printed_formula(str(formula), atoms_of(formula))
    return translated(formula, f"{PREFIX}{formula}")
