"""Reads HOA automata. The grammar and Lark are imported only for one that is not plain."""

from __future__ import annotations

from collections.abc import Iterator

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.formats.hoa.plain import plain_automaton
from imc2_plugin.formats.source import Source
from imc2_plugin.support.errors import InputError


def read_hoa(source: Source, bulk: bool = True) -> Iterator[Automaton]:
    """With `bulk` off, the ordinary rules of the grammar do it all."""
    if bulk and (only := plain_automaton(source.text, source.name)) is not None:
        return iter([only])
    return _read_stream(source, bulk)


def _read_stream(source: Source, bulk: bool) -> Iterator[Automaton]:
    from imc2_plugin.formats.hoa.stream import spans, without_comments

    text = without_comments(source)
    pieces = list(spans(text))
    if not pieces:
        raise InputError("there is no automaton: each one ends in --ABORT--", source.name)
    for start, end in pieces:
        piece = text[start:end]
        is_untried = bulk and piece is not source.text
        automaton = plain_automaton(piece, source.name) if is_untried else None
        if automaton is None:
            from imc2_plugin.formats.hoa.parsing import parsed_automaton

            automaton = parsed_automaton(source, piece, start, bulk)
        yield automaton or _without_alternation(source, text.index("HOA:", start), end)


def _without_alternation(source: Source, start: int, end: int) -> Automaton:
    from imc2_plugin.formats.with_spot.library import hoa_of_text

    text, *_ = hoa_of_text(source, "an alternating automaton", start, end)
    return next(read_hoa(Source(text, source.name)))
