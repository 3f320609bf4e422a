"""Names in Spot's and HOA's syntax."""

from __future__ import annotations

import re

# Spot reads many capitals as temporal operators, and these words as keywords.
_BARE_NAME = re.compile(r"(?!(?i:true|false|xor|cycle|first_match)\Z)[a-z_][a-zA-Z0-9_]*")


def quote(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def unescape(text: str) -> str:
    return re.sub(r"(?s)\\(.)", r"\1", text) if "\\" in text else text


def name_text(name: str) -> str:
    return name if _BARE_NAME.fullmatch(name) else quote(name)
