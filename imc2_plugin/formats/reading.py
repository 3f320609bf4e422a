"""Tells a format by its content, and reads it."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.errors import InputError
from imc2_plugin.formats.source import Source

_HOA_START = re.compile(r"\s*+(?:HOA:|VAR_MAP:|--ABORT--|/\*(?s:.*?)\bHOA:)")
_OPENING_CHARACTERS = 1 << 12
_SPOT_FORMATS = {
    r"(?>\s++|/\*.*?\*/|#[^\n]*+)*+never\b[^{,\n]*+\s*+\{": "a never claim",
    r"\s*+\d++[ \t]++\d++[st]*+\s++(?:\Z|\d++\s++[01]\s++(?:\d++\s++)*+(?:-1|[!&|pt]))": "an LBTT automaton",
}
_FOREIGN_FORMATS = {
    r'(?>\s++|/\*.*?\*/|//[^\n]*+)*+(?:strict\s++)?(?:di)?graph\b\s*+(?:"[^"]*+"|\w*+)\s*+\{': "a DOT picture",
    r"\s*+(?:<\?xml[^>]*+>\s*+)?<[sS]tructure\b": "a GOAL file, which GOAL can save as HOA or BA",
    r"\s*+<(?:\?xml|!DOCTYPE|html|svg)": "an XML or HTML document",
    r'\s*+\[?\s*+\{\s*+"[^"\n]*+"\s*+:': "JSON",
    r"D[RS]A\s++v2\s": "an ltl2dstar automaton, which ltl2dstar can write as HOA",
    r"version https://git-lfs": "a Git LFS pointer, whose content git lfs pull fetches",
}


def parse(text: str, name: str = "<text>") -> Automaton:
    """The one automaton in a text: HOA, BA or, with Spot installed, a never claim or LBTT."""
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
    if is_hoa(text):
        from imc2_plugin.formats.hoa_reader import read_hoa

        return read_hoa(source)
    opening = text[:_OPENING_CHARACTERS]
    if not re.match(r"[\w\[\] ]*+\r?\n?[\w ]++,[^\n]+->", opening):  # spares most BA files the other patterns
        for pattern, kind in _SPOT_FORMATS.items():
            if re.match(pattern, opening, re.DOTALL):
                from imc2_plugin.formats.from_spot import read_with_spot

                return read_with_spot(source, kind)
        for pattern, kind in _FOREIGN_FORMATS.items():
            if re.match(pattern, opening, re.DOTALL):
                raise InputError(f"this is neither HOA nor BA: it seems to be {kind}", source.name)
    from imc2_plugin.formats.ba_reader import read_ba

    return [read_ba(source)]
