"""Tells a format by its content, and reads it."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.formats.foreign import foreign_format
from imc2_plugin.formats.source import Source
from imc2_plugin.support.errors import InputError

_HOA_START = re.compile(r"\s*+(?:HOA:|VAR_MAP:|--ABORT--|/\*(?s:.*?)\bHOA:)")
_OPENING_CHARACTERS = 1 << 12
_NEVER_CLAIM = (
    r"(?>\s++|/\*.*?\*/|//[^\n]*+|#\s*+ifdef\s++NOTES.*?#\s*+endif|#(?:\\\r?\n|[^\n])*+)*+"
    r"never\b[^{,\n]*+\s*+\{"
)
_SPOT_FORMATS = {
    r"\s*+D[RS]A\s++v2\s": "an ltl2dstar automaton",
    r"\s*+\d++[ \t]++\d++[st]*+\s++(?:\Z|\d++\s++[01]\s++(?:\d++\s++)*+(?:-1|[!&|pt]))": "an LBTT automaton",
}


def parse(text: str, name: str = "<text>") -> Automaton:
    """The one automaton in a text: HOA, BA, a never claim or, with Spot installed, a format that Spot reads."""
    if not isinstance(text, str):
        raise InputError(f"expected text, but got {type(text).__name__}")
    source = Source(text.lstrip("\ufeff"), name)
    if not text.isascii() and (surrogate := re.search("[\ud800-\udfff]", source.text)):
        raise source.error("this character is not valid Unicode", surrogate.start())
    return read_one(source)


def read_one(source: Source) -> Automaton:
    automata = list(itertools.islice(read_all(source), 2))
    if len(automata) > 1:
        cause = "this is a stream of several automata where one is expected; imc2 batch pairs two streams"
        raise InputError(cause, source.name)
    return automata[0]


def is_hoa(text: str) -> bool:
    """Damaged HOA counts too: as BA it would pass for a list of states, and so for the empty language."""
    return bool(_HOA_START.match(text)) or "--BODY--" in text or "\nHOA: v" in text


def read_all(source: Source) -> Iterable[Automaton]:
    text = source.text
    if not text or text.isspace():
        raise InputError("there is no automaton: the file is empty", source.name, source.first_line)
    if is_hoa(text) and not text.startswith("UNREALIZABLE"):
        from imc2_plugin.formats.hoa.reader import read_hoa

        return read_hoa(source)
    opening = text[:_OPENING_CHARACTERS]
    if not re.match(r"[\w\[\] ]*+\r?\n?[\w ]++,[^\n]+->", opening):  # spares most BA files the other patterns
        if re.match(_NEVER_CLAIM, text, re.DOTALL):
            from imc2_plugin.formats.never.reader import read_never_claims

            return read_never_claims(source)
        for pattern, kind in _SPOT_FORMATS.items():
            if re.match(pattern, text, re.DOTALL):
                from imc2_plugin.formats.with_spot.automata import read_with_spot

                return read_with_spot(source, kind)
        if found := foreign_format(opening):
            raise InputError(f"this is neither HOA nor BA: it seems to be {found}", source.name, source.first_line)
    from imc2_plugin.formats.ba.reader import read_ba

    return [read_ba(source)]
