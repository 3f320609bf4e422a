"""The tokens of a formula, once it is settled what each stands for."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from imc2_plugin.automata.quoting import name_text, quote

PREFIXES = {"X": "X", "F": "F", "G": "G", "next": "X", "eventually": "F", "always": "G", "not": "!"}
INFIXES = {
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
# These are operators only where they cannot be names.
PAST_PREFIXES = {
    **dict.fromkeys(["Y", "yesterday", "previous", "previously"], "Y"),
    **dict.fromkeys(["O", "once"], "O"),
    **dict.fromkeys(["H", "historically"], "H"),
    "Z": "Z",
}
PAST_INFIXES = {"S": "S", "since": "S", "T": "T", "triggered": "T"}
SHORT_CONSTANTS = {"tt": "1", "ff": "0"}
KEYWORDS = {*PREFIXES, *INFIXES, *PAST_PREFIXES, *PAST_INFIXES, *SHORT_CONSTANTS}
CONSTANTS = {"true": "1", "false": "0"}  # in any mixture of cases
RESERVED = {*KEYWORDS, *CONSTANTS}
RELATION = re.compile("<(?!-?->|=>|>)|(?<![-<=])>|(?<!<)=(?!>)|[≤≥≠]")  # but no arrow
RELATION_SPELLINGS = {"≤": "<=", "≥": ">=", "≠": "!=", "=": "=="}
_LETTERS = {*"XFGYZOH"}

# Kinds of token. Operands and operators take turns, and each of these two is followed by the other.
BARE_NAMES = {"WORD", "COMPARISON", "COUNT"}
OPERANDS = {*BARE_NAMES, "STRING", "CONSTANT"}
BINARIES = {"BINARY", "XOR", "IMPLIES", "EQUIVALENT", "_AND", "_OR"}
BEFORE_AN_OPERAND = {"_OPEN", "NOT", "UNARY", "BOUNDED"}
AFTER_AN_OPERAND = {"_CLOSE", "VALUE"}


class Lexeme(NamedTuple):
    """Its kind is a terminal of the grammar. The value of a WORD, a COMPARISON or a COUNT is a proposition's name."""

    kind: str
    value: str
    start: int
    end: int
    misfits: int = 0  # one for a name that the other side lacks, and one for passing over a name that it has
    is_cut: bool = False  # whether it takes only the start of a word, as G does in Ga
    is_call: bool = False  # as f(x) is, if it is compared with nothing


def is_only_a_name(word: str) -> bool:
    """A short cut for most propositions."""
    return word.islower() and word.isidentifier() and word not in RESERVED


def as_text(lexemes: Iterable[Lexeme]) -> str:
    """In Spot's syntax, with spaces and quotes that leave one reading."""
    text, previous = [], "("
    for lexeme in lexemes:
        shown = _shown(lexeme)
        is_attached = (
            previous in ("(", "!") or lexeme.kind in AFTER_AN_OPERAND or (shown == "(" and previous in _LETTERS)
        )
        text.append(shown if is_attached else f" {shown}")
        previous = shown
    return "".join(text)


def _shown(lexeme: Lexeme) -> str:
    if lexeme.kind == "CONSTANT":
        return "true" if lexeme.value in "1⊤" else "false"
    if lexeme.kind == "COUNT":  # its first place could be taken for an operator
        return re.sub(r"\A[XFG][\w.]*+(?!\[)", lambda place: quote(place[0]), lexeme.value)
    if lexeme.kind in ("WORD", "COMPARISON"):
        return quote(lexeme.value) if lexeme.value in KEYWORDS else name_text(lexeme.value)
    return lexeme.value
