"""Reads one HOA automaton by its grammar."""

from __future__ import annotations

import re
import sys
from typing import TYPE_CHECKING, Any

from lark import Token, Tree

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.formats.hoa.body import automaton_of
from imc2_plugin.formats.hoa.grammar import GRAMMARS
from imc2_plugin.formats.hoa.header import AlternationError, Header, only_state
from imc2_plugin.formats.hoa.labels import LabelReader
from imc2_plugin.formats.source import Source
from imc2_plugin.formats.syntax_errors import position
from imc2_plugin.kernel.decoding import BodyError, HoaBody
from imc2_plugin.support import limits
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import Allowance

if TYPE_CHECKING:
    from imc2_plugin.kernel.decoding.native import Body

_PLAIN_MARKS = re.compile(r"\{(?>\s*+(?:[1-9]\d{0,8}|0)\b)*+\s*+\}")


def parsed_automaton(source: Source, text: str, offset: int, bulk: bool) -> Automaton | None:
    """The one in `text`, which stands at `offset` in the source. None if it is alternating."""
    try:
        return _Reader(source, text, offset, bulk).automaton()
    except AlternationError:
        return None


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
    def __init__(self, source: Source, text: str, offset: int, bulk: bool) -> None:
        self._source = source
        self._grammar = grammar = GRAMMARS[bulk]
        self._text = text
        version, *rest = grammar.parse(source, text, offset, "automaton").children
        body = next(index for index, child in enumerate(rest) if isinstance(child, Token) and child.type == "BODY")
        self._header = Header(source, offset, version, rest[:body], rest[body])
        self._items: list[Token | Tree[Any]] = [*rest[body + 1 :]]
        self._labels = LabelReader(source, grammar, len(self._header.propositions))
        for name, syntax in watched(self._header.aliases):
            self._labels.define(name, syntax, offset)

    def automaton(self) -> Automaton:
        header = self._header
        if header.states is None:
            items = HoaBody(len(header.propositions), limits.STATES, f"the limit is {limits.STATES:,} states")
        else:
            items = HoaBody(len(header.propositions), header.states, f"States: declares {header.states}")
        try:
            body = self._body(items)
        except BodyError as error:
            raise self._source.error(*error.args) from None
        label_texts, mark_texts, mark_pairs = items.snippets()
        marks = [*(self._marks(*snippet) for snippet in watched(mark_texts)), frozenset[int]()]
        return automaton_of(
            body,
            self._source.name,
            header.warnings,
            propositions=header.propositions,
            labels=tuple([self._labels.read(*snippet) for snippet in label_texts]),
            mark_sets=_joined_marks(marks, mark_pairs),
            acceptance=header.acceptance,
            num_sets=header.num_sets,
            accepting_ends=frozenset([state for state, index in body["marked_ends"] if 0 in marks[index]]),
        )

    def _body(self, body: HoaBody) -> Body:
        header = self._header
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
