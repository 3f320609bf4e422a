"""Which engine takes a question. One is imported when it is first needed."""

from __future__ import annotations

from functools import cache

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.contract.query import Query
from imc2_plugin.engines.engine import Engine


def engine_for(query: Query) -> Engine:
    """A system decides the matter. Otherwise B does, as it is what has to be complemented."""
    return _engine(query.b.kind if query.a.kind in ("automaton", "formula") else query.a.kind)


def engine_of(value: Automaton) -> Engine:
    return _engine(value.kind)


@cache
def _engine(kind: str) -> Engine:
    if kind == "automaton":
        from imc2_plugin.engines.automata.engine import AutomataEngine

        return AutomataEngine()
    if kind == "formula":
        from imc2_plugin.engines.formulas.engine import FormulaEngine

        return FormulaEngine()
    from imc2_plugin.engines.systems.engine import SystemEngine

    return SystemEngine()
