"""Tells a format by its content, and reads it."""

from __future__ import annotations

import itertools
import os
import re
from collections.abc import Iterable

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.formats.foreign import foreign_format
from imc2_plugin.formats.source import Source, peek
from imc2_plugin.support import limits
from imc2_plugin.support.errors import InputError, nearest, quoted

_HOA_START = re.compile(r"\s*+(?:HOA:|VAR_MAP:|--ABORT--|/\*(?s:.*?)\bHOA:)")
_OPENING_CHARACTERS = 1 << 12
_NEVER_CLAIM = (
    r"(?>\s++|/\*.*?\*/|//[^\n]*+|#\s*+ifdef\s++NOTES.*?#\s*+endif|#(?:\\\r?\n|[^\n])*+)*+"
    r"never\b[^{,\n]*+\s*+\{"
)
_XML_ROOT = r"(?>\s++|<\?.*?\?>|<!--.*?-->)*+<(?:!DOCTYPE\s++)?(?:\w++:)?(pnml|property-set)[\s>/\[]"
_SPOT_FORMATS = {
    r"\s*+D[RS]A\s++v2\s": "an ltl2dstar automaton",
    r"\s*+\d++[ \t]++\d++[st]*+\s++(?:\Z|\d++\s++[01]\s++(?:\d++\s++)*+(?:-1|[!&|pt]))": "an LBTT automaton",
}


def parse(text: str, name: str = "<text>") -> Automaton:
    """The one automaton in a text: in any format that `load` reads from a file."""
    return read_one(text_source(text, name))


def text_source(text: str, name: str) -> Source:
    if not isinstance(text, str):
        raise InputError(f"expected text, but got {type(text).__name__}")
    source = Source(text.lstrip("\ufeff"), name)
    if not text.isascii() and (surrogate := re.search("[\ud800-\udfff]", source.text)):
        raise source.error("this character is not valid Unicode", surrogate.start())
    return source


def read_one(source: Source) -> Automaton:
    automata = list(itertools.islice(read_all(source), 2))
    if len(automata) > 1:
        cause = "this is a stream of several automata where one is expected; imc2 batch pairs two streams"
        if hasattr(automata[0], "meanings"):
            cause = "this file has several properties where one is expected; pick one by its id"
        raise InputError(cause, source.name)
    return automata[0]


def is_hoa(text: str) -> bool:
    """Damaged HOA counts too: as BA it would pass for a list of states, and so for the empty language."""
    return bool(_HOA_START.match(text)) or "--BODY--" in text or "\nHOA: v" in text


def read_all(source: Source) -> Iterable[Automaton]:
    text = source.text
    if not text or text.isspace():
        raise InputError("there is no automaton: the file is empty", source.name, source.first_line)
    if text[:_OPENING_CHARACTERS].lstrip().startswith("<") and re.match(_XML_ROOT, text, re.DOTALL):
        return _read_xml(source)
    if is_hoa(text) and not text.startswith("UNREALIZABLE"):
        from imc2_plugin.formats.hoa.reader import read_hoa

        return read_hoa(source)
    opening = text[:_OPENING_CHARACTERS]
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


def _read_xml(source: Source) -> Iterable[Automaton]:
    from imc2_plugin.formats.nets.contest import read_properties
    from imc2_plugin.formats.nets.documents import Document
    from imc2_plugin.formats.nets.pnml import read_nets

    document = Document(source)
    return read_nets(document) if document.root.tag == "pnml" else read_properties(document)


def has_properties(path: str) -> bool:
    """Whether it is an ordinary file of the contest's properties. A pipe is left unread."""
    size = _OPENING_CHARACTERS
    while (opening := peek(path, size)).lstrip().startswith("<") and size < limits.FILE_BYTES:
        if root := re.match(_XML_ROOT, opening, re.DOTALL):
            return root[1] == "property-set"
        if size > os.path.getsize(path) and len(opening) < size // 4:  # all is read, also if it is gzipped UTF-32
            break
        size *= 4  # comments before the root may have any length
    return False


def one_property(properties: Iterable[Automaton], name: str, source: str) -> Automaton:
    by_name = {each.name: each for each in properties}
    if name not in by_name:
        guess = nearest(name, by_name) or next(iter(by_name))
        raise InputError(f"there is no property {quoted(name)}; did you mean {quoted(guess)}?", source)
    return by_name[name]
