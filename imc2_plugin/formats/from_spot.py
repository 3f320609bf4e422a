"""Automata that Spot holds or can read. Spot is optional, so it is imported on need."""

from __future__ import annotations

import re
from typing import Any

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.errors import InputError
from imc2_plugin.formats.hoa_reader import read_hoa
from imc2_plugin.formats.source import Source


def from_spot(automaton: Any, name: str = "<Spot automaton>") -> Automaton:
    # Through text, which is many times faster than walking the edges in Python.
    return next(read_hoa(Source(automaton.to_str("hoa"), name)))


def read_with_spot(source: Source, kind: str) -> list[Automaton]:
    try:
        import spot
    except ImportError:
        raise InputError(f"this seems to be {kind}, which needs Spot: pip install spottl", source.name) from None
    try:
        # With the final line feed Spot takes this as text. Ending in "|", it would run as a shell command.
        return [from_spot(automaton, source.name) for automaton in spot.automata(source.text + "\n")]
    except (SyntaxError, RuntimeError) as error:
        message = str(error).strip().partition("\n")[0]
        place = re.match(r"(?:<string>:)?(\d+)\.(\d+)[^:]*: (.*)", message)
        cause = f"Spot cannot read this as {kind}: {place[3] if place else message}"
        line, column = (int(place[1]), int(place[2])) if place else (None, None)
        raise InputError(cause, source.name, line, column) from None
