"""Parses lexemes, and leads from a part of the tree back to the user's text."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias

from imc2_plugin.formats.lalr.parser import Parser, UnexpectedTokenError
from imc2_plugin.formats.lalr.trees import Token, Tree
from imc2_plugin.formats.promela.lexemes import Lexeme, lexemes_of, spelled
from imc2_plugin.formats.promela.precedence import Precedence
from imc2_plugin.formats.promela.tokens import Tokens
from imc2_plugin.formats.source import Source
from imc2_plugin.formats.syntax_errors import described, position
from imc2_plugin.support import limits
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import InputError, quoted
from imc2_plugin.systems.promela.program import Location

Part: TypeAlias = Any  # a tree or a token of the grammar

_DESCRIPTIONS = {
    "_PROCTYPE": "a proctype",
    "IF": "a statement",
    "TYPE": "a declaration",
    "TILDE": "an expression",
    "NAME": "a name",
    "NUMBER": "a number",
    "STRING": "a string",
    "_SEPARATOR": "';'",
    "STAR": "an operator",
    "EQUAL": "'='",
    "COMMA": "','",
    "COLON": "':'",
    "OF": "'of'",
    "LPAR": "'('",
    "RPAR": "')'",
    "RSQB": "']'",
    "LBRACE": "'{'",
    "_OPTION": "'::'",
    "FI": "'fi'",
    "OD": "'od'",
    "RBRACE": "'}'",
}
# Each of these says all that the others would.
_SUMMARIES = {
    "IF": ("TYPE", "TILDE", "NAME", "NUMBER", "LPAR", "LBRACE"),
    "TILDE": ("NAME", "NUMBER", "LPAR"),
    "STAR": ("EQUAL",),
}
PARSER = Parser("promela", ["model", "block", "expression"], Precedence())
_LONGEST_STATEMENT = 200


class Syntax:
    def __init__(
        self, lexemes: list[Lexeme], start: str, proctypes: Iterable[str] = (), bodies: Sequence[list[Lexeme]] = ()
    ) -> None:
        """There has to be some lexeme. `bodies` are those of the inlines."""
        self.lexemes: list[Lexeme] = []  # of all that has been parsed
        self._proctypes, self._typedefs = set(proctypes), set[str]()
        self._bodies, self._blocks, self._depth = bodies, dict[int, Tree](), 0
        self.all_lexemes = [lexemes, *bodies]
        self.tree = self._parsed(lexemes, start)

    def _parsed(self, lexemes: list[Lexeme], start: str) -> Tree:
        tokens = Tokens(lexemes, len(self.lexemes), PARSER.literals, self._proctypes, self._typedefs)
        self.lexemes += lexemes
        try:
            tree: Tree = PARSER.parse(tokens, start)
        except UnexpectedTokenError as error:
            raise self._blame(error.token, described(error.expected, _DESCRIPTIONS, _SUMMARIES)) from None
        return tree

    def unfolded(self, statement: Part) -> Part:
        """For the call of an inline, its block. Any other statement stays as it is."""
        if statement is None or statement.data != "inline_call":
            return statement
        if (number := int(statement.children[0])) not in self._blocks:
            self._blocks[number] = self._parsed(self._bodies[number], "block")
        return self._blocks[number]

    def _blame(self, token: Token | None, expected: str) -> InputError:
        if token is None:
            return self.lexemes[-1].error(f"expected {expected} after this, but the text ends")
        lexeme = self.lexeme(token)
        is_supplied = token.type == "_SEPARATOR" and lexeme.text not in (";", "->")
        text = quoted(lexeme.written.text if lexeme.kind == "call" else lexeme.text)
        found = f"the end of a line before {text}" if is_supplied else text
        return lexeme.error(f"expected {expected}, but found {found}")

    def lexeme(self, part: Part) -> Lexeme:
        """Its first."""
        return self.lexemes[_end_of(part, 0)]

    def error(self, part: Part, cause: str) -> InputError:
        return self.lexeme(part).error(cause)

    def expanded_text(self, part: Part) -> str:
        """With no macro left in it."""
        return " ".join([lexeme.text for lexeme in self.lexemes[_end_of(part, 0) : _end_of(part, -1) + 1]])

    def location(self, part: Part) -> Location:
        lexemes = self.lexemes[_end_of(part, 0) : _end_of(part, -1) + 1]
        first, last = lexemes[0].site, lexemes[-1].site
        is_in_one_piece = first.source is last.source and 0 < last.end - first.start <= 10 * _LONGEST_STATEMENT
        text = first.source.text[first.start : last.end] if is_in_one_piece else spelled(lexemes)
        if "\n" in text or "/*" in text:
            text = spelled(lexemes_of(Source(text, "")))
        text = text.replace("\t", " ")
        return Location(
            first.source.name, first.line, text[:_LONGEST_STATEMENT] + "…" * (len(text) > _LONGEST_STATEMENT)
        )

    def stands_alone(self, part: Part) -> bool:
        """Whether its text is its own, and not that of a macro which has made its neighbours too."""
        first, last = _end_of(part, 0), _end_of(part, -1)
        neighbours = [(first - 1, first), (last + 1, last)]
        return all(self.lexemes[one].site != self.lexemes[other].site for one, other in neighbours)

    @contextmanager
    def inside(self, part: Part) -> Iterator[None]:
        """The compiler and the interpreter call themselves for each level."""
        checkpoint()
        if self._depth >= limits.PROMELA_NESTING:
            raise self.error(part, f"statements and expressions pass the limit of {self._depth} levels")
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1


def operands_of(tree: Tree) -> list[Any]:
    """Its children without the punctuation."""
    return [child for child in tree.children if isinstance(child, Tree)]


def _end_of(part: Part, side: int) -> int:
    while isinstance(part, Tree):
        children = part.children
        part = children[side] or [child for child in children if child is not None][side]
    return position(part)
