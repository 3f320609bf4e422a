"""Reads `.aut` files. All states accept."""

from __future__ import annotations

import re
from collections.abc import Iterator

from lark import Token

from imc2_plugin.automata.actions import INTERNAL_ACTIONS
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.edges import Edge, EdgeTable
from imc2_plugin.formats.grammar import Grammar
from imc2_plugin.formats.source import Source
from imc2_plugin.formats.syntax_errors import position
from imc2_plugin.support import limits
from imc2_plugin.support.clock import watched
from imc2_plugin.support.memory import require_memory

_DESCRIPTIONS = {"_OPEN": "'('", "INT": "a number", "_COMMA": "','", "LABEL": "a label", "_CLOSE": "')'"}
_GRAMMAR = Grammar("aut", ["header", "edge"], _DESCRIPTIONS)
_EDGE = ("_OPEN", "INT", "_COMMA", "STRING", "_COMMA", "INT", "_CLOSE")
_STATE_BYTES = 100


class _LabelledSystem(Automaton):
    has_actions = True


def read_aldebaran(source: Source) -> Automaton:
    (offset, first), *lines = _lines(source.text)
    start, edges, states = _GRAMMAR.parse(source, first, offset, "header").children
    if int(states) > limits.STATES:
        raise source.error(f"the automaton passes the limit of {limits.STATES:,} states", offset + position(states))
    if len(lines) != int(edges):
        cause = f"the header announces {int(edges):,} transitions, but the file has {len(lines):,}"
        raise source.error(cause, offset + position(edges))
    require_memory(_STATE_BYTES * (int(states) - len(lines)), f"the states that {source.name} announces")

    def state(token: Token, line_offset: int) -> int:
        if int(token) >= int(states):
            cause = f"there is no state {token}: the header announces {int(states):,}, which count from 0"
            raise source.error(cause, line_offset + position(token))
        return int(token)

    initial, letters, rows = state(start, offset), dict[str, int](), dict[int, list[Edge]]()
    for offset, line in watched(lines):
        tokens = _GRAMMAR.tokens(line, *_EDGE)
        origin, label, target = tokens[1::2] if tokens else _GRAMMAR.parse(source, line, offset, "edge").children
        letter = letters.setdefault(label[1:-1] if label.type == "STRING" else str(label), len(letters))
        rows.setdefault(state(origin, offset), []).append((letter, state(target, offset), 1))
    warnings = [
        f"{source.name}: the letter {letter} counts like any other, and is not hidden as an internal step"
        for letter in INTERNAL_ACTIONS
        if letter in letters
    ]
    return _LabelledSystem(
        initial=(initial,),
        edges=EdgeTable.from_rows(rows.get(number, ()) for number in range(int(states))),
        letters=tuple(letters),
        accepting_ends=frozenset(number for number in watched(range(int(states))) if number not in rows),
        name=source.name,
        warnings=tuple(warnings),
    )


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Those that are not blank, with their offsets."""
    return ((line.start(), line[0]) for line in watched(re.finditer(r"\S[^\r\n]*+", text)))
