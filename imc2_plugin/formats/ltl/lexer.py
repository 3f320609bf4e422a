"""Cuts a formula into the tokens of its grammar, and decides what each word stands for."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterator

from lark import Token

from imc2_plugin.formats.source import Source
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import InputError, quoted

TERMINALS = (
    *("COMPARISON", "BOUNDED", "WORD", "EQUIVALENT", "IMPLIES", "UNARY", "_OPEN", "_CLOSE", "_AND", "_OR", "NOT"),
    *("CONSTANT", "XOR", "BINARY", "STRING", "VALUE"),
)
_ENDS_AN_OPERAND = {"WORD", "COMPARISON", "STRING", "VALUE", "CONSTANT", "_CLOSE"}
_STARTS_AN_OPERAND = {"WORD", "COMPARISON", "STRING", "CONSTANT", "_OPEN", "NOT", "UNARY", "BOUNDED"}
_PREFIXES = {"X": "X", "F": "F", "G": "G", "next": "X", "eventually": "F", "always": "G", "not": "!"}
_INFIXES = {
    **dict.fromkeys(["U", "until", "stronguntil"], ("BINARY", "U")),
    **dict.fromkeys(["W", "weakuntil"], ("BINARY", "W")),
    **dict.fromkeys(["R", "V", "release"], ("BINARY", "R")),
    "M": ("BINARY", "M"),
    "xor": ("XOR", "xor"),
    "implies": ("IMPLIES", "->"),
    "equivalent": ("EQUIVALENT", "<->"),
    "and": ("_AND", "&"),
    "or": ("_OR", "|"),
}
_PAST_PREFIXES = {"Y", "Z", "H", "O", "P", "previous", "previously", "yesterday", "once", "historically"}
_PAST_INFIXES = {"S", "T", "B", "since", "triggered"}
# What follows an operator's letter, if the two together look like a word: Grant or GO, but not Ga or Fp0.
_REST_OF_A_WORD = re.compile(r"[a-zA-Z]{2}|[A-Z]")
_LONGEST_GIST = 256


class PslError(Exception):
    """The text has a regular expression in braces."""


class Lexer:
    """`known` has the propositions of the other side. After the last token, the other attributes are complete."""

    def __init__(self, source: Source, text: str, scanner: re.Pattern[str], known: Collection[str]) -> None:
        self._source, self._text, self._scanner, self._known = source, text, scanner, known
        self._spellings: dict[str, str] | None = None
        self.doubtful: set[str] = set()
        self.departs_from_spot = False
        self.warnings: list[str] = []

    def __iter__(self) -> Iterator[Token]:
        at, previous, word_start = 0, Token("_OPEN", ""), -1
        while (match := self._scanner.match(self._text, at)) and (kind := match.lastgroup):
            text, start, at = match[kind], match.start(kind), match.end()
            if kind not in ("WORD", "COMPARISON"):
                value, word_start = text, -1
            else:
                is_operator = previous.type in _ENDS_AN_OPERAND
                kind, value, length = self._infix(text) if is_operator else self._operand(kind, text, at)
                if length < len(text):
                    checkpoint()
                    at, word_start = start + length, start if word_start < 0 else word_start
                elif word_start >= 0:
                    if kind == "WORD" and _REST_OF_A_WORD.match(text) and text not in self._known:
                        self._warn_of_split(self._text[word_start:start], text)
                    word_start = -1
            if previous.type in _ENDS_AN_OPERAND and kind in _STARTS_AN_OPERAND:
                self._refuse_the_past(previous, text, start)
            yield (previous := Token(kind, value, start))
        if self._text[at:].strip():
            raise self._stray_character(len(self._text) - len(self._text[at:].lstrip()))

    def _infix(self, word: str) -> tuple[str, str, int]:
        """A kind of token, its value, and how much of the word it takes."""
        length = len(word) if word in _INFIXES else 1
        return (*_INFIXES[word[:length]], length) if word[:length] in _INFIXES else ("WORD", word, len(word))

    def _operand(self, kind: str, word: str, end: int) -> tuple[str, str, int]:
        if word in _PREFIXES:
            may_be_a_name = len(word) > 1 or word in self._known
            if not may_be_a_name or self._is_followed_by_an_operand(word, end):
                self.departs_from_spot |= len(word) > 1
                return "UNARY", _PREFIXES[word], len(word)
        elif word.lower() in ("true", "false"):
            return "CONSTANT", "1" if word.lower() == "true" else "0", len(word)
        elif word in ("tt", "ff") or (word[0] in "XFG" and not word[1].isdigit()):
            self.doubtful.add(gist(word))
            self.departs_from_spot |= (word in self._known) != (word in ("tt", "ff"))
            if word not in self._known and not _is_a_whole(word):
                return _beginning(word)
        elif len(word) == 1 and word in _INFIXES and word not in self._known:
            return (*_INFIXES[word], 1)
        return kind, self._spelling(word) if kind == "COMPARISON" else word, len(word)

    def _is_followed_by_an_operand(self, prefix: str, end: int) -> bool:
        """If not, a word such as next is a proposition, as it is for Spot."""
        match = self._scanner.match(self._text, end)
        if match is None or match.lastgroup not in _STARTS_AN_OPERAND:
            return False
        word = match[match.lastgroup]
        if word[0] not in "UWRMV" or (len(word) > 1 and word in self._known):
            return word != "xor"
        self.doubtful |= {gist(word), gist(word[1:])}
        if word[1:] in self._known or not _REST_OF_A_WORD.match(word, 1) or word[1] in "XFG":
            return False
        self.warnings.append(f'{word} is read as a proposition; if {prefix} is one, write "{prefix}" in double quotes')
        return True

    def _warn_of_split(self, operators: str, name: str) -> None:
        self.doubtful.add(gist(name))
        word, parts = operators + name, " ".join([*re.findall("(?i)false|.", operators), name])
        self.warnings.append(f'{word} is read as {parts}; if it is one proposition, write "{word}" in double quotes')

    def _spelling(self, comparison: str) -> str:
        """Comparisons that differ only in their spaces are one proposition."""
        if self._spellings is None:
            self._spellings = {"".join(name.split()): name for name in sorted(self._known, reverse=True)}
        self.doubtful.add(gist(comparison))
        if comparison in self._known:
            return comparison
        return self._spellings.setdefault("".join(comparison.split()), re.sub(r"\s", " ", comparison))

    def _refuse_the_past(self, previous: Token, text: str, start: int) -> None:
        is_prefix = previous.type == "WORD" and previous in _PAST_PREFIXES
        if is_prefix or text in _PAST_INFIXES:
            operator, place = (str(previous), previous.start_pos or 0) if is_prefix else (text, start)
            cause = f"{operator} is a past operator, and a formula can speak only of the future"
            raise self._source.error(cause, place)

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


def gist(name: str) -> str:
    """Enough of a name to tell that it is not some other word."""
    return "".join(name[:_LONGEST_GIST].split())[: _LONGEST_GIST // 4]


def _beginning(word: str) -> tuple[str, str, int]:
    """The first token of a word that is no proposition."""
    if word in ("tt", "ff"):
        return "CONSTANT", "1" if word == "tt" else "0", 2
    return ("CONSTANT", "0", 5) if re.match("(?i:false)(?:[UWRMV]|xor)", word) else ("UNARY", word[0], 1)


def _is_a_whole(atom: str) -> bool:
    """Whether it is like Flag > 0 or Grant[1]. Spot reads neither, so nobody expects it to be split."""
    return bool(re.match(r"[XFG][a-z]{2}[\w.]*+.", atom))
