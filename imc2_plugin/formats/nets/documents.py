"""XML as a tree whose elements can be blamed by their lines. No entity is ever declared, let alone resolved."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import cache, cached_property
from xml.etree.ElementTree import Element, ParseError, XMLParser
from xml.parsers import expat

from imc2_plugin.formats.source import Source
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.errors import InputError, quoted
from imc2_plugin.systems.net import MOST_TOKENS

_CHUNK = 1 << 20
_MOST_DIGITS = 30


class _StopError(Exception):
    """Enough of the document has been read."""


class Document:
    """Tags are without their namespaces."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._text = source.text.lstrip()  # XML allows nothing before its declaration, but editors put it there
        self._first_line = source.first_line + source.text.count("\n", 0, len(source.text) - len(self._text))
        try:
            self._lines(1)
            parser = XMLParser()
            for start in range(0, len(self._text), _CHUNK):
                checkpoint()
                parser.feed(self._text[start : start + _CHUNK])
            self.root: Element = parser.close()
        except (ParseError, expat.ExpatError) as error:
            line, column = error.position if isinstance(error, ParseError) else (error.lineno, error.offset)
            cause = f"this XML is malformed: {expat.ErrorString(error.code)}"
            raise InputError(cause, source.name, self._first_line + line - 1, column + 1) from None
        local_name = cache(lambda tag: tag.rpartition("}")[2])
        for element in watched(self.root.iter()):
            element.tag = local_name(element.tag)

    def error(self, cause: str, element: Element) -> InputError:
        return InputError(cause, self.source.name, self._line_of[element])

    @cached_property
    def _line_of(self) -> dict[Element, int]:
        return dict(zip(self.root.iter(), self._lines(), strict=True))

    def count(self, text: str, what: str, element: Element, least: int = 0) -> int:
        if not re.fullmatch(r"[+-]?[0-9]+", text := text.strip()):
            raise self.error(f"{what} must be a whole number, not {quoted(text)}", element)
        if len(text) > _MOST_DIGITS or not least <= int(text) <= MOST_TOKENS:
            raise self.error(f"{what} must be from {least} to 2^63 - 1, not {quoted(text)}", element)
        return int(text)

    def _lines(self, most: int | None = None) -> list[int]:
        """Of the first elements. The fast parser keeps no lines, so another finds them. It also sees declarations."""
        parser, lines = expat.ParserCreate(), []

        def note(*_: object) -> None:
            lines.append(self._first_line + parser.CurrentLineNumber - 1)
            if len(lines) == most:
                raise _StopError

        def refuse(*_: object) -> None:
            cause = "this XML has a DOCTYPE, which could declare entities; those are never read, so remove it"
            raise InputError(cause, self.source.name, self._first_line + parser.CurrentLineNumber - 1)

        parser.StartElementHandler, parser.StartDoctypeDeclHandler = note, refuse
        with suppress(_StopError):
            for start in range(0, len(self._text), _CHUNK):
                checkpoint()
                parser.Parse(self._text[start : start + _CHUNK], start + _CHUNK >= len(self._text))
        return lines


def content(label: Element) -> str:
    return (label.findtext("text") or label.findtext("value") or label.get("value") or label.text or "").strip()
