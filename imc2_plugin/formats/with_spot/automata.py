"""Automata that Spot holds, or whose format only Spot reads."""

from __future__ import annotations

import re
from typing import Any

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.formats.hoa.reader import read_hoa
from imc2_plugin.formats.source import Source, blanked
from imc2_plugin.formats.with_spot.initial_states import require_one_lbtt_start
from imc2_plugin.formats.with_spot.library import hoa_of_object, hoa_of_text

# What Spin writes or allows, and Spot does not read. Strings and block comments match only to be kept.
_SPIN_ONLY = (
    r'(?m)(?P<kept>"[^"\n]*+"|/\*(?s:.*?)\*/)|//[^\n]*+|(?<=\bnever)\s++\w++(?=\s*+\{)'
    r"|^[ \t]*+#[ \t]*+define[ \t]++\w++(?:\\\r?\n|[^\n])*+"
)


def from_spot(automaton: Any, name: str = "<Spot automaton>") -> Automaton:
    return next(read_hoa(Source(hoa_of_object(automaton, name), name)))


def read_with_spot(source: Source, kind: str) -> list[Automaton]:
    require_one_lbtt_start(source)
    unreadable = [match for match in re.finditer(_SPIN_ONLY, source.text) if not match["kept"]]
    texts = hoa_of_text(source._replace(text=blanked(source.text, unreadable)), kind)
    return [next(read_hoa(Source(text, source.name))) for text in texts]
