"""The names that a formula's other side has, and where they stand in the formula's text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import Any

from imc2_plugin.automata.quoting import PIECE, pieces
from imc2_plugin.support.clock import watched

NEXT_PIECE = re.compile(rf"\s*+({PIECE})")
_ONE_WORD = re.compile(r'[a-zA-Z_.][a-zA-Z0-9_.]*+|"[^"]*+"')
_SPELLINGS = ""  # the key under which a node of the tree lists the names that end there. No piece is empty


class Names:
    """A *phrase* is a name that is not one plain word, such as s=0, P-1 or send(1, 2). Spaces in it do not matter."""

    def __init__(self, names: frozenset[str]) -> None:
        self.all = names
        self._tree: dict[str, Any] = {}
        for name in watched(sorted(names)) if names else ():
            if name.strip() and not _ONE_WORD.fullmatch(name):
                node = self._tree
                for piece in pieces(name):
                    node = node.setdefault(piece, {})
                node.setdefault(_SPELLINGS, []).append(name)
        self.has_phrases = bool(self._tree)

    def phrases_at(self, text: str, start: int) -> list[tuple[list[str], int]]:
        """Each with its spellings and its end. The longest phrase comes first, and so does the spelling of the text."""
        found, node, end = [], self._tree, start
        while (piece := NEXT_PIECE.match(text, end)) and piece[1] in node:
            node, end = node[piece[1]], piece.end()
            if _SPELLINGS in node:
                written = text[start:end]
                found.append((sorted(node[_SPELLINGS], key=written.__ne__), end))
        return found[::-1]

    def phrases_in(self, text: str) -> Iterator[tuple[str, int, int]]:
        """From left to right, each with its start and its end. One may follow operators directly, as in GP-1."""
        done = 0
        for piece in watched(NEXT_PIECE.finditer(text) if self.has_phrases else ()):
            operators = min(len(piece[1]) - len(piece[1].lstrip("XFG")), len(piece[1]) - 1)
            for start in watched(range(piece.start(1), piece.start(1) + operators + 1)):
                if start >= done and (found := self.phrases_at(text, start)):
                    spellings, done = found[0]
                    yield spellings[0], start, done


def occurring(names: Iterable[str], text: str) -> set[str]:
    """Only these names can change how the text is read."""
    without_spaces = "".join(text.split())
    return {name for name in watched(names) if "".join(name.split()) in without_spaces}
