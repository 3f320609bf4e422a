"""Cuts a text into lexemes. Each knows where it was written, however far a macro or an inline carries it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from imc2_plugin.formats.source import Source, line_breaks
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import InputError

_LEXEME = re.compile(
    r"(?P<space>(?:[^\S\r\n]++|\\[ \t]*+(?:\r\n?|\n)|/\*(?s:.*?)\*/|//(?:\\\r?\n|[^\r\n])*+)*+)"
    r"(?:(?P<line_end>\r\n?|\n|\Z)|(?P<name>[a-zA-Z_][a-zA-Z0-9_]*+)|(?P<number>[0-9][a-zA-Z0-9_]*+)"
    r"""|(?P<string>"(?:[^"\\\r\n]|\\(?s:.))*+")|(?P<character>'(?:[^\\\r\n]|\\.)')|(?P<open_comment>/\*)"""
    r"|(?P<sign>\.\.\.?|::|->|\+\+|--|<<|>>|[<>=!]=|&&|\|\||!!|\?\?|##|\*/(?![*/])|.))"
)


class Spot(NamedTuple):
    source: Source
    start: int
    end: int
    line: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line}"


class Lexeme(NamedTuple):
    """A trace shows its `site`: the use of the macro, or the parameter of the inline, that it has replaced."""

    kind: str  # name, number, string, character or sign; or call, for that of an inline
    text: str
    written: Spot
    site: Spot
    follows_space: bool = False
    call: Spot | None = None  # the name of the inline that it is in, where that is called
    spent: frozenset[str] = frozenset()  # the macros that it comes from, which are not expanded in it again

    def error(self, cause: str) -> InputError:
        for user in (self.site, self.call):
            if user is not None and user.line != self.written.line and user is not self.written:
                cause += f" (by way of {' '.join(user.text.split())[:40]} at {user})"
        return self.written.source.error(cause, self.written.start)


def logical_lines(source: Source) -> Iterator[list[Lexeme]]:
    """As the preprocessor sees them: a comment or a backslash can join several lines. Empty ones are left out."""
    line, lexemes = source.first_line, list[Lexeme]()
    for match in watched(_LEXEME.finditer(source.text)):
        kind, space = match.lastgroup or "", match["space"]
        if len(space) > 1:
            line += line_breaks(space)
        if kind == "open_comment":
            raise source.error("this comment is never closed", match.start(kind))
        if kind != "line_end":
            spot = Spot(source, match.start(kind), match.end(), line)
            lexemes.append(Lexeme(kind, match[kind], spot, spot, bool(space) or not lexemes))
            line += match[kind].count("\n") if kind == "string" else 0
            continue
        line += 1
        if lexemes:
            yield lexemes
            lexemes = []


def lexemes_of(source: Source) -> list[Lexeme]:
    return [lexeme for line in logical_lines(source) for lexeme in line]


def spelled(lexemes: list[Lexeme]) -> str:
    return "".join([" " * lexeme.follows_space + lexeme.text for lexeme in lexemes]).strip()


def laid_out(lexemes: Sequence[Lexeme]) -> str:
    """With a space between any two, or a line break where one stood, as that can end a statement."""
    texts, line, source = [], 0, None
    for lexeme in watched(lexemes):
        site = lexeme.site
        texts += [" " if site.line == line and site.source is source else "\n", lexeme.text]
        line, source = site.line, site.source
    return "".join(texts[1:])


def take_arguments(pending: list[Lexeme], name: Lexeme) -> tuple[list[list[Lexeme]], Lexeme]:
    """Pops a list in parentheses off a stack. Returns what stands between its commas, and its last lexeme."""
    arguments: list[list[Lexeme]] = [[]]
    pending.pop()
    depth = 1
    while pending:
        lexeme = pending.pop()
        depth += (lexeme.text == "(") - (lexeme.text == ")")
        if depth == 0:
            return arguments, lexeme
        if depth == 1 and lexeme.text == ",":
            arguments.append([])
        else:
            arguments[-1].append(lexeme)
    raise name.error(f"the parenthesis after {name.text} is never closed")
