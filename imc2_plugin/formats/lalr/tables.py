"""The tables of a grammar, from their cache if that was made of the same text."""

from __future__ import annotations

import marshal
import os
from contextlib import suppress
from typing import TypeAlias, TypedDict, cast

from imc2_plugin.formats.grammar_files import cache_file, grammar_text

_LAYOUT = 1  # of the cache

# The symbol that it makes; its length; the name of its tree; its children; whether an only child takes its place.
# A child has its position, or None; and whether its own children take its place. With no list, all are as they stand.
Rule: TypeAlias = tuple[str, int, str, list[tuple[int | None, bool]] | None, bool]


class Tables(TypedDict):
    text: str
    patterns: dict[str, str]  # of the terminals
    literals: dict[str, str]  # for each text that is a terminal by itself, the name of that
    actions: list[dict[str, int]]  # for each state and symbol: the next state, or ~rule to reduce
    ends: dict[str, tuple[int, int]]  # for each start: its first state and its last
    rules: list[Rule]


def tables_of(name: str, starts: list[str]) -> Tables:
    text = grammar_text(name)
    with suppress(OSError, EOFError, ValueError, TypeError, KeyError), open(cache_file(name, _LAYOUT), "rb") as file:
        cached: Tables = marshal.loads(file.read())
        if cached["text"] == text and list(cached["ends"]) == starts:
            return cached
    from imc2_plugin.formats.lalr.generation import plain_tables

    tables = cast(Tables, plain_tables(text, starts))
    with suppress(OSError):  # a cache that cannot be written only costs time
        path = cache_file(name, _LAYOUT)
        with open(draft := f"{path}.{os.getpid()}", "wb") as file:
            file.write(marshal.dumps(dict(tables)))
        os.replace(draft, path)
    return tables
