"""Cuts a formula into the tokens of its grammar. docs/formulas.md gives the rule, under Propositions.

Where text has several meanings, all are followed until they meet again. Those in which operands and operators do not
take turns drop out. Of the rest, the one that fits the names of the other side best is taken.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from imc2_plugin.formats.lalr.trees import Token
from imc2_plugin.formats.ltl.lexemes import (
    AFTER_AN_OPERAND,
    BARE_NAMES,
    OPERANDS,
    SHORT_CONSTANTS,
    Lexeme,
    as_text,
)
from imc2_plugin.formats.ltl.meanings import Meanings
from imc2_plugin.formats.source import Source
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import InputError, quoted

# What follows an operator's letter, if the two together look like a word: Grant or GO, but not Ga or Fp0.
_REST_OF_A_WORD = re.compile(r"[a-zA-Z]{2}|[A-Z]")


class PslError(Exception):
    """The text has a regular expression in braces."""


class _Place(NamedTuple):
    position: int
    wants_operand: bool


class _Reading(NamedTuple):
    """Of a stretch of the text. The better of two is the smaller."""

    misfits: int
    ranks: tuple[int, ...]  # of each lexeme among the meanings at its place
    lexemes: tuple[Lexeme, ...]


class Lexer:
    """After the last token, the public attributes are complete."""

    def __init__(self, source: Source, text: str, meanings: Meanings) -> None:
        self._source, self._text, self._meanings = source, text.rstrip(), meanings
        self.lexemes: list[Lexeme] = []
        self.has_chosen = False  # whether some text could have been read in another way
        self.guesses: set[str] = set()  # the names that rest on a choice with a warning
        self.warnings: list[str] = []

    def __iter__(self) -> Iterator[Token]:
        position, wants_operand, lexemes = 0, True, self.lexemes
        while position < len(self._text):
            meanings = self._meanings.at(position, wants_operand)
            if not meanings:
                yield self._unexpected(position)
                return
            for lexeme in meanings if len(meanings) == 1 else self._choose(_Place(position, wants_operand)):
                if lexemes and lexemes[-1].is_cut:
                    self._note_cut(lexeme)
                if lexeme.is_call:
                    self.warnings.append(f"{lexeme.value} is read as the name of one proposition")
                lexemes.append(lexeme)
                yield Token(lexeme.kind, lexeme.value, lexeme.start)
            position, wants_operand = lexeme.end, _is_followed_by_an_operand(lexeme)

    def _choose(self, start: _Place) -> tuple[Lexeme, ...]:
        """The best reading up to where all meet. If none gets that far, the longest, so that the error is its own."""
        open_ends, longest = {start: [_Reading(0, (), ())]}, None
        while open_ends:
            checkpoint()
            place = min(open_ends)
            readings = sorted(open_ends.pop(place))[:2]
            is_complete = place == (len(self._text), False)
            meanings = self._meanings.at(*place)
            if place != start and (is_complete or (meanings and not open_ends)):
                if len(readings) > 1:
                    self._note_choice(readings[0], readings[1])
                return readings[0].lexemes
            longest = readings[0]
            for rank, lexeme in enumerate(meanings):
                longer = [
                    _Reading(x.misfits + lexeme.misfits, (*x.ranks, rank), (*x.lexemes, lexeme))
                    for x in readings
                    if lexeme.kind != "VALUE" or not x.lexemes or x.lexemes[-1].kind != "_CLOSE"
                ]
                if longer:
                    open_ends.setdefault(_Place(lexeme.end, _is_followed_by_an_operand(lexeme)), []).extend(longer)
        assert longest is not None
        return longest.lexemes

    def _note_choice(self, taken: _Reading, other: _Reading) -> None:
        self.has_chosen = True
        first, rival = next(pair for pair in zip(taken.lexemes, other.lexemes, strict=False) if pair[0] != pair[1])
        if first.is_cut or rival.is_cut or self._is_settled(taken, other):
            return  # to cut a word is Spot's custom, and has a warning of its own
        self.guesses.update(lexeme.value for lexeme in taken.lexemes if lexeme.kind in BARE_NAMES)
        text = self._text[taken.lexemes[0].start : taken.lexemes[-1].end]
        self.warnings.append(
            f"{text} is read as {as_text(taken.lexemes)}, but could also be {as_text(other.lexemes)}; "
            "write the one that you mean"
        )

    def _is_settled(self, taken: _Reading, other: _Reading) -> bool:
        """By the names of the other side. Even so, a user should hear of a name that hides an operator or a truth."""
        names = [lexeme for lexeme in taken.lexemes if lexeme.kind in BARE_NAMES]
        if not names or taken.misfits or not other.misfits:
            return False
        hides_a_constant = other.lexemes[0].kind == "CONSTANT" and names[0].value not in SHORT_CONSTANTS
        return not hides_a_constant and not any(map(self._meanings.has_operators, names))

    def _note_cut(self, rest: Lexeme) -> None:
        """The lexemes so far end with the start of a word, and this one goes on with it."""
        self.has_chosen |= rest.kind in OPERANDS  # GF alone is never taken for a name
        is_wordlike = _REST_OF_A_WORD.match(rest.value) if rest.kind == "WORD" else rest.value[:1].isupper()
        if rest.kind not in BARE_NAMES or not rest.misfits or not is_wordlike:
            return
        first = len(self.lexemes)
        while first and self.lexemes[first - 1].is_cut:
            first -= 1
        self.guesses.add(rest.value)
        word = self._text[self.lexemes[first].start : rest.end]
        parts = " ".join(self._text[lexeme.start : lexeme.end] for lexeme in [*self.lexemes[first:], rest])
        self.warnings.append(f'{word} is read as {parts}; if it is one proposition, write "{word}" in double quotes')

    def _unexpected(self, position: int) -> Token:
        """A token for the parser to refuse, unless there is more to say."""
        match = self._meanings.scanner.match(self._text, position)
        if match is None or (kind := match.lastgroup) is None:
            raise self._stray_character(len(self._text) - len(self._text[position:].lstrip()))
        previous = self.lexemes[-1] if self.lexemes else None
        if previous is None or _is_followed_by_an_operand(previous):
            return Token("BINARY" if kind == "WORD" else kind, match[kind], match.start(kind))
        return Token(kind, match[kind], match.start(kind))

    def _stray_character(self, at: int) -> InputError:
        character = self._text[at]
        if character == "{":
            raise PslError
        if character == '"':
            return self._source.error("this quote in the formula is never closed", at)
        cause = f"the character {quoted(character)} has no meaning here in a formula"
        if not character.isascii():
            cause += f" (U+{ord(character):04X}, {unicodedata.name(character, 'with no name').lower()})"
        return self._source.error(f"{cause}; a proposition can have any name if it stands in double quotes", at)


def _is_followed_by_an_operand(lexeme: Lexeme) -> bool:
    return lexeme.kind not in OPERANDS and lexeme.kind not in AFTER_AN_OPERAND
