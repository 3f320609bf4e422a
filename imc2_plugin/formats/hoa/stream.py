"""What a HOA stream needs before its grammar: comments blanked, and the automata cut apart."""

from __future__ import annotations

import re
from collections.abc import Iterator

from imc2_plugin.automata.quoting import unescape
from imc2_plugin.formats.source import Source
from imc2_plugin.support.clock import checkpoint

_OPAQUE = r'"[^"\\]*+(?>\\[\s\S][^"\\]*+)*+"|VAR_MAP:[^\n]*+'
_UP_TO_COMMENT = rf'(?>[^"/V]++|{_OPAQUE}|V|/(?!\*))*+/\*'
_NAME = r"[a-zA-Z_][\w.-]*+|@[\w-]*+"  # with its dashes and dots: foo--ABORT-- is one name
_UP_TO_END = rf'(?>[^"@a-zA-Z_-]++|{_OPAQUE}|{_NAME}|--BODY--|-(?!-END--|-ABORT--))*+--(END|ABORT)--'
_UP_TO_NAME = rf'(?>[^"a-zA-Z_-]++|{_OPAQUE}|(?!name:|--BODY--)[\w.-]++)*+name:\s*+({_OPAQUE})'


def without_comments(source: Source) -> str:
    """The text with spaces in place of its comments, so that all offsets stay."""
    text = source.text
    if "*" not in text or "/*" not in text:  # one character is found many times faster
        return text
    up_to_comment, delimiter = re.compile(_UP_TO_COMMENT), re.compile(r"/\*|\*/")
    parts, done = [], 0
    while opening := up_to_comment.match(text, done):
        start, end, depth = opening.end() - 2, opening.end(), 1
        while depth:
            checkpoint()
            found = delimiter.search(text, end)
            if found is None:
                raise source.error("this comment is never closed", start)
            end, depth = found.end(), depth + (1 if found[0] == "/*" else -1)
        parts += [text[done:start], " " * (end - start)]
        done = end
    return "".join([*parts, text[done:]])


def spans(text: str) -> Iterator[tuple[int, int]]:
    """Where each automaton lies in a text without comments. Aborted ones are left out."""
    if "--ABORT--" not in text and text.count("--END--") <= 1:
        yield 0, len(text)
        return
    up_to_end, start = re.compile(_UP_TO_END), 0
    while ending := up_to_end.match(text, start):
        checkpoint()
        if ending[1] == "END":
            yield start, ending.end()
        start = ending.end()
    if text[start:].strip(" \t\r\n"):
        yield start, len(text)


def names_of_automata(source: Source) -> Iterator[str | None]:
    """What the header `name:` of each says."""
    text, name = without_comments(source) if "--BODY--" in source.text else "", re.compile(_UP_TO_NAME)
    for start, end in spans(text):
        found = name.match(text, start, end)
        yield None if found is None else unescape(found[1][1:-1])
