"""Reads HOA automata."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from lark import Token, Tree

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.edges import EdgeTable, integers
from imc2_plugin.formats.grammar import Grammar
from imc2_plugin.formats.hoa.grammar import GRAMMARS
from imc2_plugin.formats.hoa.header import AlternationError, Header, only_state
from imc2_plugin.formats.hoa.labels import LabelReader
from imc2_plugin.formats.hoa.stream import spans, without_comments
from imc2_plugin.formats.names import HoaNames, PackedNames
from imc2_plugin.formats.source import Source
from imc2_plugin.formats.syntax_errors import position
from imc2_plugin.kernel.decoding import BodyError, HoaBody
from imc2_plugin.support import limits
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.errors import InputError
from imc2_plugin.support.memory import Allowance

if TYPE_CHECKING:
    from imc2_plugin.kernel.decoding.native import Body

_PLAIN_MARKS = re.compile(r"\{(?>\s*+(?:[1-9]\d{0,8}|0)\b)*+\s*+\}")


def read_hoa(source: Source, bulk: bool = True) -> Iterator[Automaton]:
    text = without_comments(source)
    checkpoint()
    pieces = list(spans(text))
    if not pieces:
        raise InputError("there is no automaton: each one ends in --ABORT--", source.name)
    for start, end in pieces:
        try:
            automaton = _Reader(source, GRAMMARS[bulk], text[start:end], start).automaton()
        except AlternationError:
            automaton = _without_alternation(source, text.index("HOA:", start), end)
        yield automaton


def _without_alternation(source: Source, start: int, end: int) -> Automaton:
    from imc2_plugin.formats.with_spot.library import hoa_of_text

    text, *_ = hoa_of_text(source, "an alternating automaton", start, end)
    return next(read_hoa(Source(text, source.name)))


def _joined_marks(marks: list[frozenset[int]], pairs: list[tuple[int, int]]) -> tuple[frozenset[int], ...]:
    """Those of a state with those of an edge."""
    joined, room = [], Allowance("putting the marks of states on their edges")
    for of_state, of_edge in watched(pairs):
        if marks[of_state] and marks[of_edge]:
            joined.append(marks[of_state] | marks[of_edge])
            room.take(sys.getsizeof(joined[-1]))
        else:
            joined.append(marks[of_state] or marks[of_edge])
    return tuple(joined)


class _Reader:
    """Reads the one automaton in `text`, which stands at `offset` in the source."""

    def __init__(self, source: Source, grammar: Grammar, text: str, offset: int) -> None:
        self._source = source
        self._grammar = grammar
        self._text = text
        plain = grammar.tokens(text, "_HOA", "IDENTIFIER", "PLAIN_HEADERS", "BODY", "PLAIN_ITEMS", "_END")
        version, *rest = plain[1:-1] if plain else grammar.parse(source, text, offset, "automaton").children
        body = next(index for index, child in enumerate(rest) if isinstance(child, Token) and child.type == "BODY")
        self._header = Header(source, grammar, offset, version, rest[:body], rest[body])
        self._items: list[Token | Tree[Any]] = [*rest[body + 1 :]]
        self._labels = LabelReader(source, grammar, len(self._header.propositions))
        for name, syntax in watched(self._header.aliases):
            self._labels.define(name, syntax, offset)

    def automaton(self) -> Automaton:
        header = self._header
        try:
            body = self._body()
        except BodyError as error:
            raise self._source.error(*error.args) from None
        edges = EdgeTable(*body["columns"])
        marks = [*(self._marks(*snippet) for snippet in watched(body["marks"])), frozenset[int]()]
        warnings = list(header.warnings)
        if body["undefined"]:
            warnings.append(f"states with no State: block are taken as dead ends (there are {body['undefined']:,})")
        return Automaton(
            initial=tuple(dict.fromkeys(body["initial"])),
            edges=edges,
            propositions=header.propositions,
            labels=tuple([self._labels.read(*snippet) for snippet in body["labels"]]),
            mark_sets=_joined_marks(marks, body["mark_pairs"]),
            acceptance=header.acceptance,
            num_sets=header.num_sets,
            accepting_ends=frozenset([state for state, index in body["marked_ends"] if 0 in marks[index]]),
            state_names=HoaNames(
                len(integers(edges.first)) - 1, PackedNames(*body["names"]), body["name_of"], body["numbers"]
            ),
            name=self._source.name,
            warnings=tuple(f"{self._source.name}: {warning}" for warning in warnings),
        )

    def _body(self) -> Body:
        header = self._header
        if header.states is None:
            body = HoaBody(len(header.propositions), limits.STATES, f"the limit is {limits.STATES:,} states")
        else:
            body = HoaBody(len(header.propositions), header.states, f"States: declares {header.states}")
        self._items.reverse()
        while self._items:  # popping frees each run of text as soon as it is decoded
            checkpoint()
            item = self._items.pop()
            if isinstance(item, Token):
                body.add_plain(item.value, header.place(item))
            elif item.data == "state":
                self._add_state(body, *item.children)
            else:
                self._add_edge(body, *item.children)
        return body.finish(header.starts, header.states or 0)

    def _add_state(self, body: HoaBody, *children: Any) -> None:
        keyword, label, number, name, marks = children
        place = self._header.place(keyword)
        body.add_state(int(number), self._snippet(label), name and name[1:-1], self._snippet(marks), place)

    def _add_edge(self, body: HoaBody, *children: Any) -> None:
        label, conjunction, marks = children
        target = only_state(conjunction)
        place = self._header.place(label.children[0] if label else target)
        body.add_edge(int(target), self._snippet(label), self._snippet(marks), place)

    def _snippet(self, enclosed: Any) -> tuple[str, int] | None:
        if enclosed is None:
            return None
        opening, closing = enclosed.children[0], enclosed.children[-1]
        return self._text[position(opening) : position(closing) + 1], self._header.place(opening)

    def _marks(self, text: str, offset: int) -> frozenset[int]:
        if not _PLAIN_MARKS.fullmatch(text):
            self._grammar.parse(self._source, text, offset, "marks")
        return frozenset(self._header.set_number(n[0], offset + n.start()) for n in watched(re.finditer(r"\d+", text)))
