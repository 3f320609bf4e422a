"""Tells the format of an automaton by its content, and reads it."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.formats.foreign import foreign_format
from imc2_plugin.formats.source import OPENING_CHARACTERS, Includes, Source
from imc2_plugin.support.errors import InputError, StreamError, nearest, quoted

_HOA_START = r"\s*+(?:HOA:|VAR_MAP:|--ABORT--|/\*(?s:.*?)\bHOA:)"
_NEVER_CLAIM = (
    r"(?>\s++|/\*.*?\*/|//[^\n]*+|#\s*+ifdef\s++NOTES.*?#\s*+endif|#(?:\\\r?\n|[^\n])*+)*+"
    r"never\b[^{,\n]*+\s*+\{"
)
_SPOT_FORMATS = {
    r"\s*+D[RS]A\s++v2\s": "an ltl2dstar automaton",
    r"\s*+\d++[ \t]++\d++[st]*+\s++(?:\Z|\d++\s++[01]\s++(?:\d++\s++)*+(?:-1|[!&|pt]))": "an LBTT automaton",
}


def text_source(text: str, name: str) -> Source:
    if not isinstance(text, str):
        raise InputError(f"expected text, but got {type(text).__name__}")
    source = Source(text.lstrip("\ufeff"), name, includes=Includes({}))
    if not text.isascii() and (surrogate := re.search("[\ud800-\udfff]", source.text)):
        raise source.error("this character is not valid Unicode", surrogate.start())
    return source


def only_one(automata: Iterable[Automaton], source: Source) -> Automaton:
    rest = iter(automata)
    first, second = next(rest), next(rest, None)
    if second is None:
        return first
    error = StreamError(first.if_several, source.name)
    error.automata = itertools.chain([first, second], rest)
    raise error


def is_hoa(text: str) -> bool:
    """Damaged HOA counts too: as BA it would pass for a list of states, and so for the empty language."""
    return "--BODY--" in text or bool(re.match(_HOA_START, text)) or "\nHOA: v" in text


def read_automata(source: Source) -> Iterable[Automaton]:
    text = source.text
    if not text or text.isspace():
        raise InputError("there is no automaton: the file is empty", source.name, source.first_line)
    if is_hoa(text) and not text.startswith("UNREALIZABLE"):
        from imc2_plugin.formats.hoa.reader import read_hoa

        return read_hoa(source)
    opening = text[:OPENING_CHARACTERS]
    if "des" in opening and re.match(r"\s*+des[ \t]*+\((?![^\n]*->)[ \t]*+\d++[ \t]*+,", opening):
        from imc2_plugin.formats.aldebaran import read_aldebaran

        return [read_aldebaran(source)]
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


def own_properties(value: Automaton) -> list[Automaton]:
    """Only a Promela model has any."""
    return list(getattr(value, "properties", {}).values())


def one_property(properties: Iterable[Automaton], name: str, source: str) -> Automaton:
    """A model among them stands for its own."""
    by_name = {each.name: each for value in properties for each in own_properties(value) or [value]}
    if name not in by_name:
        guess = nearest(name, by_name) or next(iter(by_name))
        raise InputError(f"there is no property {quoted(name)}; did you mean {quoted(guess)}?", source)
    return by_name[name]
