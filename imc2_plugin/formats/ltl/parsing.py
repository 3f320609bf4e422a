"""Reads a formula by the lexer and the grammar. A plain one needs neither."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple

from imc2_plugin.formats.ltl import PREFIX
from imc2_plugin.formats.ltl.lexemes import RELATION, Lexeme
from imc2_plugin.formats.ltl.lexer import Lexer, PslError
from imc2_plugin.formats.ltl.meanings import Meanings
from imc2_plugin.formats.ltl.names import Names
from imc2_plugin.formats.ltl.parts import PARSER, parse_parts
from imc2_plugin.formats.source import Source
from imc2_plugin.logic.syntax import Ltl
from imc2_plugin.support.errors import InputError


class Parsed(NamedTuple):
    formula: Ltl
    lexemes: list[Lexeme]
    has_chosen: bool  # whether some of the text could have been read in another way
    has_relations: bool
    guesses: Collection[str]  # the names that rest on a choice with a warning
    warnings: list[str]


def parsed(name: str, known: frozenset[str], has_counts: bool, equations: frozenset[str]) -> Parsed | None:
    """The name is the text with its prefix. None if that is PSL."""
    source = Source(name.removeprefix(PREFIX), "<formula>")
    if not source.text.strip():
        raise InputError("there is no formula after ltl:", name)
    if unreadable := re.search("[\0\ud800-\udfff]", source.text):
        raise source.error("this character cannot be in a formula", unreadable.start())
    text = source.text
    if "/*" in text:
        from imc2_plugin.formats.hoa.stream import without_comments

        text = without_comments(source)
    lexer = Lexer(source, text, Meanings(PARSER, text, Names(known), has_counts))
    try:
        formula = parse_parts(source, text, lexer, equations)
    except PslError:
        return None
    return Parsed(formula, lexer.lexemes, lexer.has_chosen, bool(RELATION.search(text)), lexer.guesses, lexer.warnings)
