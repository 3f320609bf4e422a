"""Loads files and `ltl:` formulas."""

from __future__ import annotations

import os
from collections.abc import Iterable

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.contract.options import Defines, Options
from imc2_plugin.formats.includes import defining
from imc2_plugin.formats.ltl import is_formula
from imc2_plugin.formats.reading import only_one, read_automata, text_source
from imc2_plugin.formats.source import Source, read_source
from imc2_plugin.hookspecs import hookimpl
from imc2_plugin.plugins.traits import Traits

traits = Traits(goes_last=True)


@hookimpl(trylast=True)
def imc2_load(source: object) -> Automaton | None:
    if is_formula(source):
        from imc2_plugin.formats.ltl.reader import read_formula

        return read_formula(str(source))
    return read_one(read_source(source)) if isinstance(source, str | os.PathLike) else None


def parse(text: str, name: str = "<text>", *, defines: Defines | None = None) -> Automaton:
    """The one automaton in a text: in any format that `load` reads from a file."""
    with defining(defines and Options(defines=defines).defines):
        return read_one(text_source(text, name))


def read_one(source: Source) -> Automaton:
    return only_one(read_all(source), source)


def read_all(source: Source) -> Iterable[Automaton]:
    if source.text.startswith("HOA:"):  # by far the most common
        return read_automata(source)
    from imc2_plugin.engines.systems.kinds import KINDS

    for kind in KINDS.values():
        if (found := kind.read(source)) is not None:
            return found
    return read_automata(source)
