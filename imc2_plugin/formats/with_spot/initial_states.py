"""Spot 2.13 drops initial states, or crashes, if it reads several and one of them has no edge. This prevents that."""

from __future__ import annotations

import re
from collections.abc import Callable

from imc2_plugin.formats.hoa.stream import without_comments
from imc2_plugin.formats.source import Source, blanked

_START = r'"(?>[^"\\]++|\\[\s\S])*+"|(?<![\w.-])Start:(?P<states>[\s\d&]*+)'
_LBTT_HEADER = r"\s*+(?P<states>\d++)\s++\d++(?P<marked>[st]*+)"
_LBTT_MARKS = r"(?>\s++\d++)*+\s++-1"


def without_dead_starts(source: Source, dead_ends: Callable[[str], set[int]]) -> str:
    """A HOA automaton without the `Start:` lines that name a dead end, since those accept nothing.

    `dead_ends` finds the states with no edge, in a text that has one such line.
    """
    starts = [found for found in re.finditer(_START, without_comments(source)) if found["states"]]
    if len(starts) < 2:
        return source.text
    dead = dead_ends(blanked(source.text, starts[1:]))
    useless = [start for start in starts if dead.intersection(map(int, re.findall(r"\d+", start["states"])))]
    return blanked(source.text, useless[1:] if useless == starts else useless)


def require_one_lbtt_start(source: Source) -> None:
    """The format asks for that anyway. Any other fault is left for Spot to report."""
    place = 0
    while header := re.compile(_LBTT_HEADER).match(source.text, place):
        of_edge = _LBTT_MARKS if "t" in header["marked"] else ""
        of_state = _LBTT_MARKS if "s" in header["marked"] or not of_edge else ""
        block = re.compile(rf"\s*+\d++\s++(\d++){of_state}(?>\s++\d++{of_edge}\s*+[^\n]++)*+\s++-1")
        place, has_start = header.end(), False
        for _ in range(int(header["states"][:18])):
            if (state := block.match(source.text, place)) is None:
                return
            if state[1].strip("0"):
                if has_start:
                    raise source.error("an LBTT automaton has one initial state, and this is a second", state.start(1))
                has_start = True
            place = state.end()
