"""Names in Spot's and HOA's syntax."""

from __future__ import annotations

import re

# Spot reads many capitals as temporal operators, and these words as keywords.
_BARE_NAME = re.compile(r"(?!(?i:true|false|xor|cycle|first_match)\Z)[a-z_][a-zA-Z0-9_]*")
STRING = r'"(?:[^"\\]|\\[\s\S])*+"'
# A string, a number, a word or a sign. Spaces between such pieces never matter.
PIECE = rf"{STRING}|[0-9]++|\w++|\S"


def pieces(name: str) -> tuple[str, ...]:
    """Two names have the same pieces if they differ only in their spaces, as x > 0 and x>0 do."""
    return tuple(re.findall(PIECE, name))


def quote(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def unescape(text: str) -> str:
    return re.sub(r"(?s)\\(.)", r"\1", text) if "\\" in text else text


def name_text(name: str) -> str:
    return name if _BARE_NAME.fullmatch(name) else quote(name)


def unquote(string: str) -> str:
    return unescape(string[1:-1])
