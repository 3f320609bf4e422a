"""Runs the Lark grammars: cached tables, a bound on nesting, and syntax errors in the user's words."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cached_property
from importlib import import_module
from types import MappingProxyType
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedInput, UnexpectedToken
from lark.lexer import PatternRE, TerminalDef

from imc2_plugin.automata.quoting import unescape
from imc2_plugin.formats.source import Source
from imc2_plugin.support import limits
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.errors import InputError, quoted

_TOKENS_BETWEEN_CHECKPOINTS = 1024
_LONGEST_SHORT_TEXT = 1 << 22
_NESTING = {"_OPEN": 1, "_CLOSE": -1, "LEFT": 1, "RIGHT": -1}


class Grammar:
    """A file of `grammars/`. With `bulk` off, its PLAIN_ terminals match nothing, and ordinary rules do it all."""

    def __init__(
        self,
        name: str,
        starts: list[str],
        descriptions: Mapping[str, str],
        transformer: Transformer[Token, Any] | None = None,
        bulk: bool = True,
        summaries: Mapping[str, Collection[str]] = MappingProxyType({}),
    ) -> None:
        """If a terminal of `summaries` is expected, a message leaves out those that it lists."""
        self.name = name
        self.bulk = bulk
        self._descriptions, self._summaries = descriptions, summaries
        self._patterns: dict[str, re.Pattern[str]] = {}
        self._options: dict[str, Any] = {"parser": "lalr", "start": starts, "transformer": transformer}

    @cached_property
    def _lark(self) -> Lark:
        directory = next(iter(import_module("imc2_plugin.grammars").__path__))
        with open(os.path.join(directory, f"{self.name}.lark"), encoding="utf-8") as file:
            text = file.read()
        if not self.bulk:
            return Lark(text, edit_terminals=_disable_bulk, **self._options)
        try:
            return Lark(text, cache=_cache_file(directory, self.name), **self._options)
        except OSError:  # a cache that cannot be read or written only costs time
            return Lark(text, **self._options)

    def tokens(self, text: str, *terminals: str) -> list[Token] | None:
        """The tokens of a short text that is just these terminals with spaces between, or None.

        Most files are such a text, and for a small one the parser's set-up would be most of the cost.
        """
        tokens, end = [], 0
        for name in terminals if self.bulk and len(text) < _LONGEST_SHORT_TEXT else ():
            if name not in self._patterns:
                pattern = self._lark.get_terminal(name).pattern.to_regexp()
                self._patterns[name] = re.compile(rf"[ \t\r\n]*+({pattern})")
            if (match := self._patterns[name].match(text, end)) is None:
                return None
            tokens.append(Token(name, "" if name.startswith("PLAIN_") else match[1], match.start(1)))
            tokens[-1].value = match[1]  # a long text is read from here, and so is not copied once more
            end = match.end()
        checkpoint()
        return tokens if tokens and not text[end:].strip(" \t\r\n") else None

    def scanner(self, terminals: tuple[str, ...]) -> re.Pattern[str]:
        """For a lexer of one's own: matches spaces, and then the first of the terminals that fits, as a named group."""
        if (key := " ".join(terminals)) not in self._patterns:
            groups = (f"(?P<{name}>{self._lark.get_terminal(name).pattern.to_regexp()})" for name in terminals)
            self._patterns[key] = re.compile(rf"\s*+(?:{'|'.join(groups)})")
        return self._patterns[key]

    def parse(
        self,
        source: Source,
        text: str,
        offset: int = 0,
        start: str | None = None,
        tokens: Iterable[Token] | None = None,
    ) -> Any:
        """Parse `text`, which stands at `offset` in the source. The positions of its tokens are relative to it."""
        parser = self._lark.parse_interactive(text, start)
        if tokens is None:
            tokens = parser.lexer_thread.lex(parser.parser_state)  # type: ignore[no-untyped-call]
        depth = 0
        try:
            for count, token in enumerate(tokens, 1):
                depth += _NESTING.get(token.type, 0)
                if depth > limits.NESTING:
                    cause = f"parentheses pass the limit of {limits.NESTING:,} levels"
                    raise source.error(cause, offset + position(token))
                if count % _TOKENS_BETWEEN_CHECKPOINTS == 0 or len(token) > _TOKENS_BETWEEN_CHECKPOINTS:
                    checkpoint()
                parser.feed_token(token)
            return parser.feed_eof()  # type: ignore[no-untyped-call]
        except UnexpectedInput as error:
            raise self._syntax_error(error, parser.accepts(), source, text, offset) from None  # type: ignore[no-untyped-call]

    @cached_property
    def literals(self) -> dict[str, str]:
        """For each text that is a terminal by itself, the name of that."""
        return {x.pattern.value: x.name for x in self._lark.terminals if not isinstance(x.pattern, PatternRE)}

    def parse_tokens(
        self, tokens: Iterable[Token], start: str, blame: Callable[[Token | None, str], InputError]
    ) -> Any:
        """For tokens from several texts. `blame` gets the one that does not fit, or None, and what was expected."""
        parser = self._lark.parse_interactive("", start)
        try:
            for token in watched(tokens):
                parser.feed_token(token)
            return parser.feed_eof()  # type: ignore[no-untyped-call]
        except UnexpectedToken as error:
            expected = self._described(parser.accepts())  # type: ignore[no-untyped-call]
            raise blame(None if error.token.type == "$END" else error.token, expected) from None

    def _syntax_error(
        self, error: UnexpectedInput, expected: Collection[str], source: Source, text: str, offset: int
    ) -> InputError:
        at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
        position = len(text.rstrip()) if at_end else error.pos_in_stream or 0
        word = re.match(r'"[^"\n]*"?|[\w@.:-]+|.', text[position : position + 100], re.DOTALL)
        if at_end or word is None:
            found = "the end of the text"
        elif word[0] == "\n":
            found = "the end of the line"
        elif word[0].isdigit() and isinstance(error, UnexpectedCharacters) and "INT" in expected:
            return source.error(f"the number {quoted(word[0])} is too large or has a leading zero", offset + position)
        else:
            found = quoted(word[0])
        return source.error(f"expected {self._described(expected)}, but found {found}", offset + position)

    def _described(self, terminals: Collection[str]) -> str:
        terminals = set(terminals).difference(*(more for name, more in self._summaries.items() if name in terminals))
        *others, last = list(dict.fromkeys(v for k, v in self._descriptions.items() if k in terminals)) or ["no more"]
        return f"{', '.join(others)} or {last}" if others else last


def position(token: Token) -> int:
    return token.start_pos or 0


def unquote(string: str) -> str:
    return unescape(string[1:-1])


def _disable_bulk(terminal: TerminalDef) -> None:
    if terminal.name.startswith("PLAIN_"):
        terminal.pattern = PatternRE(f"(?!){terminal.name}")


def _cache_file(package_directory: str, name: str) -> str:
    """Where the LALR tables are kept. Lark's default is the shared temporary directory, unsafe for a pickle."""
    directory = os.path.join(package_directory, "__pycache__")
    if not os.access(directory, os.W_OK):
        directory = os.path.join(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "imc2")
        os.makedirs(directory, exist_ok=True)
    return os.path.join(directory, f"{name}.{sys.implementation.cache_tag}.lalr")
