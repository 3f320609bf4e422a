"""Runs a grammar with Lark's own lexer and parser. `lalr/` is for those that have a lexer of ours."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedInput, UnexpectedToken
from lark.lexer import PatternRE, TerminalDef

from imc2_plugin.formats.grammar_files import cache_file, grammar_text
from imc2_plugin.formats.source import Source
from imc2_plugin.formats.syntax_errors import described, unexpected, within_limits, word_at
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import InputError, quoted


class Grammar:
    """A file of `grammars/`. With `bulk` off, its PLAIN_ terminals match nothing, and ordinary rules do it all."""

    def __init__(
        self,
        name: str,
        starts: list[str],
        descriptions: Mapping[str, str],
        transformer: Transformer[Token, Any] | None = None,
        bulk: bool = True,
    ) -> None:
        self.name = name
        self.bulk = bulk
        self._descriptions = descriptions
        self._patterns: dict[str, re.Pattern[str]] = {}
        self._options: dict[str, Any] = {"parser": "lalr", "start": starts, "transformer": transformer}

    @cached_property
    def _lark(self) -> Lark:
        text = grammar_text(self.name)
        if not self.bulk:
            return Lark(text, edit_terminals=_disable_bulk, **self._options)
        try:
            return Lark(text, cache=cache_file(self.name, "lalr"), **self._options)
        except OSError:  # a cache that cannot be read or written only costs time
            return Lark(text, **self._options)

    def tokens(self, text: str, *terminals: str) -> list[Token] | None:
        """The tokens of a text that is just these terminals with spaces between, or None. It needs no parser."""
        tokens, end = [], 0
        for name in terminals:
            if name not in self._patterns:
                pattern = self._lark.get_terminal(name).pattern.to_regexp()
                self._patterns[name] = re.compile(rf"[ \t\r\n]*+({pattern})")
            if (match := self._patterns[name].match(text, end)) is None:
                return None
            tokens.append(Token(name, match[1], match.start(1)))
            end = match.end()
        checkpoint()
        return None if text[end:].strip(" \t\r\n") else tokens

    def parse(self, source: Source, text: str, offset: int = 0, start: str | None = None) -> Any:
        """Parse `text`, which stands at `offset` in the source. The positions of its tokens are relative to it."""
        parser: Any = self._lark.parse_interactive(text, start)
        try:
            for token in within_limits(parser.lexer_thread.lex(parser.parser_state), source, offset):
                parser.feed_token(token)
            return parser.feed_eof()
        except UnexpectedInput as error:
            raise self._syntax_error(error, parser.accepts(), source, text, offset) from None

    def _syntax_error(
        self, error: UnexpectedInput, expected: Collection[str], source: Source, text: str, offset: int
    ) -> InputError:
        at, is_at_the_end = error.pos_in_stream or 0, isinstance(error, UnexpectedToken) and error.token.type == "$END"
        if isinstance(error, UnexpectedCharacters) and "INT" in expected and (word := word_at(text, at))[:1].isdigit():
            return source.error(f"the number {quoted(word)} is too large or has a leading zero", offset + at)
        return unexpected(described(expected, self._descriptions), source, text, None if is_at_the_end else at, offset)


def _disable_bulk(terminal: TerminalDef) -> None:
    if terminal.name.startswith("PLAIN_"):
        terminal.pattern = PatternRE(f"(?!){terminal.name}")
