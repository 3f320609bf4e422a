"""Loads files and `ltl:` formulas."""

from __future__ import annotations

import os

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.formats.ltl import is_formula
from imc2_plugin.formats.reading import read_one
from imc2_plugin.formats.source import read_source
from imc2_plugin.hookspecs import hookimpl


@hookimpl(trylast=True)
def imc2_load(source: object) -> Automaton | None:
    if is_formula(source):
        from imc2_plugin.formats.ltl.reader import read_formula

        return read_formula(str(source))
    return read_one(read_source(source)) if isinstance(source, str | os.PathLike) else None
