"""All that the text at one place of a formula could stand for. The lexer chooses among those."""

from __future__ import annotations

import re
from bisect import bisect_left
from functools import cached_property

from imc2_plugin.automata.quoting import STRING, pieces, quote, unescape
from imc2_plugin.formats.lalr.parser import Parser
from imc2_plugin.formats.ltl.arithmetic import Arithmetic
from imc2_plugin.formats.ltl.lexemes import (
    BARE_NAMES,
    BEFORE_AN_OPERAND,
    BINARIES,
    CONSTANTS,
    INFIXES,
    OPERANDS,
    PAST_INFIXES,
    PAST_PREFIXES,
    PREFIXES,
    RELATION,
    SHORT_CONSTANTS,
    Lexeme,
    is_only_a_name,
)
from imc2_plugin.formats.ltl.names import NEXT_PIECE, Names

_OTHER_TERMINALS = (
    *("BOUNDED", "WORD", "EQUIVALENT", "IMPLIES", "UNARY", "_OPEN", "_CLOSE", "_AND", "_OR", "NOT"),
    *("CONSTANT", "XOR", "BINARY", "STRING", "VALUE"),
)
_LAST_RESORT = 1 << 20  # more misfits than any other reading has
_FALSE_BEFORE_AN_OPERATOR = re.compile("(?i:false)(?:[UWRMV]|xor)")  # Spot reads FalseUa so, and not as F alseUa
# Like Flag > 0 or Grant[1]. Spot reads neither, so nobody expects them to be cut.
_WHOLE = re.compile(r"[XFG][a-z]{2}[\w.]*+.")
_SIGN_OF_ARITHMETIC = re.compile(rf"{RELATION.pattern}|[^\WXFG]\(")  # a comparison or a call
_PLACE = re.compile(rf"{STRING}|[a-zA-Z_.](?:[\w.]++|\[[^\]]*+\])*+")
_IN_WRINGS_STYLE = r"(?:(?:[a-zA-Z_.][\w.]*+(?:=[01])?|[01])(?:\s*+[+*]\s*+|\Z))++"  # as in a=1 * b
# The same with any names and spaces.
_OF_BOOLEANS = re.compile(rf"(?:(?:(?:{_PLACE.pattern})(?:@\w++)?(?:\s*+=\s*+[01])?|[01])(?:\s*+[+*]\s*+|\Z))++")
_SINGLE_EQUALS = re.compile(rf"({STRING})|(?<![<>=!])=(?=[01](?![0-9]))")


class Meanings:
    """If the other side `has_counts`, p=1 compares its tokens with 1. Otherwise that means p."""

    def __init__(self, parser: Parser, text: str, names: Names, has_counts: bool) -> None:
        self.scanner = parser.scanner(("COUNT" if has_counts else "COMPARISON", *_OTHER_TERMINALS))
        self._parser, self._text, self._names, self._has_counts = parser, text, names, has_counts
        self._has_equations = "=" in text and not has_counts
        self._has_arithmetic = _SIGN_OF_ARITHMETIC.search(text) is not None

    def at(self, position: int, wants_operand: bool) -> list[Lexeme]:
        """Those that fit there, the most usual one first."""
        match = self.scanner.match(self._text, position)
        if match is None or (kind := match.lastgroup) is None:
            found = []
        elif kind in BARE_NAMES:
            found = (self._operands if wants_operand else self._operators)(kind, *match.span(kind))
        elif wants_operand == (kind in OPERANDS or kind in BEFORE_AN_OPERAND):
            value = "".join(match[kind].split()) if kind == "VALUE" else match[kind]
            found = [Lexeme(kind, value, *match.span(kind))]
        else:
            found = []
        if wants_operand and self._has_equations:
            found += self._equations(position, found)
        if wants_operand and self._has_arithmetic:
            found = self._with_arithmetic(position, found)
        return self._with_phrases(position, found) if wants_operand and self._names.has_phrases else found

    def _operators(self, kind: str, start: int, end: int) -> list[Lexeme]:
        word = self._first_word(kind, start, end)
        passed_over = int(word in self._names.all)
        if word in INFIXES:
            return [Lexeme(*INFIXES[word], start, start + len(word), passed_over)]
        if word in PAST_INFIXES:
            return [Lexeme("BINARY", PAST_INFIXES[word], start, start + len(word), passed_over + 1)]
        if word[:1] in INFIXES:
            looks_like_a_name = word[1].isdigit()  # R1 is far more often a name than R true
            return [Lexeme(*INFIXES[word[0]], start, start + 1, passed_over + looks_like_a_name, is_cut=True)]
        return []

    def _operands(self, kind: str, start: int, end: int) -> list[Lexeme]:
        if kind == "WORD" and is_only_a_name(word := self._text[start:end]):
            return [Lexeme(kind, word, start, end, int(word not in self._names.all))]
        word, whole = self._first_word(kind, start, end), self._name(kind, start, end)
        is_known = word in self._names.all or (kind != "WORD" and whole.misfits == 0)
        if kind == "WORD" and word in PAST_PREFIXES:
            # The name fits even if the other side lacks it, so that Y Ua stays Y U a.
            return [whole._replace(misfits=0), Lexeme("UNARY", PAST_PREFIXES[word], start, end, 2 * is_known)]
        other = self._other_than_a_name(word, start, passed_over=int(is_known))
        if other is None:
            is_operator = kind == "WORD" and len(word) == 1 and word in INFIXES and not is_known
            return [] if is_operator else [whole]
        if other.kind == "CONSTANT" and kind != "WORD" and not other.is_cut:
            return [whole]
        if is_known or (other.is_cut and _WHOLE.match(self._text, start, end)):
            return [whole, other]
        # Spot keeps some words to itself, and takes all others for names.
        is_reserved = kind == "WORD" and (word[0] in "XFG" or word.lower() in CONSTANTS)
        return [other] if is_reserved else [other, whole]

    def _equations(self, position: int, usual: list[Lexeme]) -> list[Lexeme]:
        """The last resort for a + b = 1, which is a | b to Spot, and the only reading of x - y = 0."""
        match = self._parser.scanner(("COUNT",)).match(self._text, position)
        if match is None or any(lexeme.end >= match.end() for lexeme in usual):
            return []
        text = match["COUNT"]
        if not re.search(r"[-+*/%]|\A[0-9]", text) or re.fullmatch(_IN_WRINGS_STYLE, text):
            return []
        return [Lexeme("COMPARISON", self._spelling(text), *match.span("COUNT"), _LAST_RESORT)]

    def _with_arithmetic(self, position: int, usual: list[Lexeme]) -> list[Lexeme]:
        """The last resort for decimals, calls and parentheses, since x > 1 + (y) is x > 1 | y to Spot."""
        if (atom := self._arithmetic.atom_at(position)) is None:
            return usual
        start, end, is_comparison = atom
        if any(lexeme.end >= end for lexeme in usual) or _OF_BOOLEANS.fullmatch(self._text, start, end):
            return usual
        kind = "COUNT" if self._has_counts else "COMPARISON"
        meanings = self._operands(kind, start, end) if self._first_word(kind, start, end) else []
        whole = self._name(kind, start, end)
        is_first = not meanings or meanings[0] == whole
        whole = whole._replace(misfits=whole.misfits + _LAST_RESORT, is_call=not is_comparison)
        return [whole, *usual] if is_first else [*usual, whole]

    @cached_property
    def _arithmetic(self) -> Arithmetic:
        return Arithmetic(self._text)

    def _other_than_a_name(self, word: str, start: int, passed_over: int) -> Lexeme | None:
        if word in PREFIXES:
            return Lexeme("UNARY", PREFIXES[word], start, start + len(word), passed_over)
        if value := SHORT_CONSTANTS.get(word) or CONSTANTS.get(word.lower()):
            return Lexeme("CONSTANT", value, start, start + len(word), passed_over)
        if not word.startswith(("X", "F", "G")) or word[1].isdigit():
            return None
        if _FALSE_BEFORE_AN_OPERATOR.match(word):
            return Lexeme("CONSTANT", "0", start, start + len("false"), passed_over, is_cut=True)
        return Lexeme("UNARY", word[0], start, start + 1, passed_over, is_cut=True)

    def _first_word(self, kind: str, start: int, end: int) -> str:
        if kind == "WORD":
            return self._text[start:end]
        word = self._parser.scanner(("WORD",)).match(self._text, start)
        return word["WORD"] if word else ""

    def _name(self, kind: str, start: int, end: int) -> Lexeme:
        text = self._text[start:end]
        if kind == "COUNT":
            return self._count(text, start, end)
        name = self._spelling(text) if kind == "COMPARISON" or "[" in text else text
        return Lexeme(kind, name, start, end, int(name not in self._names.all))

    def _count(self, text: str, start: int, end: int) -> Lexeme:
        places = [] if re.match(r"(?:enabled|fired)\s*+\(", text) else _PLACE.findall(text)
        strangers = sum(place not in self._names.all for place in places if not place.startswith('"'))
        # Stored certificates call the proposition p==1.
        name = _SINGLE_EQUALS.sub(lambda found: found[1] or "==", text)
        return Lexeme("COUNT", self._spelling(name), start, end, strangers)

    def _spelling(self, text: str) -> str:
        """Names that differ only in their spaces are one proposition, which is spelled as it is first met."""
        on_one_line = re.sub(rf"({STRING})|\s", lambda found: found[1] or " ", text)
        return self._spellings.setdefault(pieces(text), on_one_line)

    @cached_property
    def _spellings(self) -> dict[tuple[str, ...], str]:
        quoted = [unescape(string[1:-1]) for string in re.findall(STRING, self._text)]
        return {pieces(name): name for name in reversed(quoted)}

    def _with_phrases(self, position: int, usual: list[Lexeme]) -> list[Lexeme]:
        """A phrase comes first, unless it would swallow operators. It never takes only a part of another name."""
        piece = NEXT_PIECE.match(self._text, position)
        if piece is None:
            return usual
        start = piece.start(1)
        counts = self._counts_of_phrases(start) if self._has_counts else []
        name_end = max(
            [x.end for x in usual + counts if x.kind in OPERANDS and x.misfits < _LAST_RESORT], default=start
        )
        phrases = [
            Lexeme("WORD", spelling, start, end)
            for spellings, end in self._names.phrases_at(self._text, start)
            for spelling in spellings[:2]
            if end >= name_end
        ]
        phrases += counts
        if not phrases:
            return usual
        ends = {phrase.end for phrase in phrases if phrase.kind == "WORD"}
        others = []
        for lexeme in usual:
            if lexeme.is_cut or lexeme.kind == "CONSTANT":
                others.append(lexeme._replace(misfits=1))
            elif lexeme.kind not in BARE_NAMES or lexeme.end not in ends:
                others.append(lexeme)
        swallowing = [phrase for phrase in phrases if self.has_operators(phrase)]
        return [*(phrase for phrase in phrases if phrase not in swallowing), *others, *swallowing]

    def has_operators(self, name: Lexeme) -> bool:
        """Whether the text of a name would have a connective, if it were read without the other side."""
        position = name.start
        while position < name.end and (match := self.scanner.match(self._text, position, name.end)):
            is_infix = match.lastgroup == "WORD" and match["WORD"] in INFIXES and position > name.start
            if is_infix or match.lastgroup in BINARIES or match.lastgroup == "NOT":
                return True
            position = match.end()
        return False

    def _counts_of_phrases(self, start: int) -> list[Lexeme]:
        """The comparison that starts here if places such as P-1 are taken whole. Its name has them in quotes."""
        places, masked = self._places
        match = self.scanner.match(masked, start)
        ends = {match.end(): 0} if match is not None and match.lastgroup == "COUNT" else {}
        if "(" in masked and (atom := self._masked_arithmetic.atom_at(start)) is not None and atom[2]:
            ends.setdefault(atom[1], _LAST_RESORT)
        counts = []
        for end, misfits in ends.items() if not masked.startswith(("enabled", "fired("), start) else ():
            inside = places[bisect_left(places, (start,)) : bisect_left(places, (end,))]
            if inside and (text := self._with_quotes(inside, start, end)) is not None:
                count = self._count(text, start, end)
                counts.append(count._replace(misfits=count.misfits + misfits))
        return counts

    def _with_quotes(self, places: list[tuple[int, int, str]], start: int, end: int) -> str | None:
        parts, done = [], start
        for first, last, name in places:
            if self._text[done:first][-1:].isalpha():  # operators stand directly before it
                return None
            parts += [self._text[done:first], quote(name)]
            done = last
        return "".join(parts) + self._text[done:end]

    @cached_property
    def _masked_arithmetic(self) -> Arithmetic:
        return Arithmetic(self._places[1])

    @cached_property
    def _places(self) -> tuple[list[tuple[int, int, str]], str]:
        """The phrases that a comparison could not hold as they are; and the text with a plain word for each."""
        word = self._parser.scanner(("WORD",))
        places = [
            (start, end, name)
            for name, start, end in self._names.phrases_in(self._text)
            if not name.isdigit() and not (word.fullmatch(name) and self._text[start:end] == name)
        ]
        masked = list(self._text)
        for start, end, _ in places:
            masked[start:end] = "_" * (end - start)
        return places, "".join(masked)
