"""Comparisons and calls in a formula's text. Parentheses nest in them, so no terminal of the grammar can match them."""

from __future__ import annotations

import re
from bisect import bisect_left
from decimal import Decimal

from imc2_plugin.automata.quoting import STRING
from imc2_plugin.formats.ltl.lexemes import KEYWORDS, RELATION_SPELLINGS
from imc2_plugin.logic.domains import Comparison
from imc2_plugin.support.clock import watched

_NUMBER = r"[0-9]{1,100}+(?:\.[0-9]{1,100}+)?+(?:[eE][-+]?[0-9]{1,3}+)?+(?![\w.])"
_TOKEN = re.compile(
    rf"(?P<number>{_NUMBER})"
    rf"|(?P<name>[a-zA-Z_][\w.]*+(?>\[[\w +*%-]++\][\w.]*+|@\w++)*+|{STRING})"
    r"|(?P<logic><--?>|--?>|<=>|=>|<>|/\\)|(?P<relation>[<>!=]=|[<>=≤≥≠])|(?P<sign>[-+])|(?P<times>[*/%])"
    r"|(?P<open>\()|(?P<close>\))|\S"
)
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_MOST_OPERANDS = 1000


class Arithmetic:
    """Its methods work on the numbers of tokens. Each returns that of the first token after what it has found."""

    def __init__(self, text: str) -> None:
        self._tokens = list(watched(_TOKEN.finditer(text)))
        self._kinds = [token.lastgroup for token in self._tokens] + [None]
        self._after_group: dict[int, int] = {}  # for each opening parenthesis that is closed
        self._sums_in_parentheses: set[int] = set()
        opened = []
        for at, kind in enumerate(watched(self._kinds)):
            if kind == "open":
                opened.append(at)
            elif kind == "close" and opened:  # the groups inside it are known by now
                self._after_group[start := opened.pop()] = at + 1
                if self._sum(start + 1) == at:
                    self._sums_in_parentheses.add(start)

    def atom_at(self, position: int) -> tuple[int, int, bool] | None:
        """The start and the end of a comparison or a call there, and whether it is a comparison."""
        first = bisect_left(self._tokens, position + 1, key=re.Match.end)
        if (middle := self._sum(first)) is None:
            return None
        start = max(position, self._tokens[first].start())  # the first letters of a word may be operators
        if self._kinds[middle] == "relation" and (last := self._sum(middle + 1)) is not None:
            return start, self._tokens[last - 1].end(), True
        last = self._call(first)
        return None if last is None else (start, self._tokens[last - 1].end(), False)

    def _sum(self, at: int) -> int | None:
        found = None
        for _ in range(_MOST_OPERANDS):
            is_negative = self._kinds[at] == "sign" and self._tokens[at][0] == "-"
            if (end := self._operand(at + is_negative)) is None:
                break
            found, at = end, end + 1
            if self._kinds[end] not in ("sign", "times"):
                break
        return found

    def _operand(self, at: int) -> int | None:
        if self._kinds[at] == "name":
            return self._call(at) or at + 1
        if self._kinds[at] == "number":
            return at + 1
        return self._after_group[at] if at in self._sums_in_parentheses else None

    def _call(self, at: int) -> int | None:
        """Its arguments may be any text. No space may stand before them, and G(…) is no call."""
        name = self._tokens[at]
        if self._kinds[at] != "name" or at + 1 not in self._after_group or self._tokens[at + 1].start() != name.end():
            return None
        is_operator = name[0] in KEYWORDS or re.fullmatch('[XFG]++[YZOH]?|".*', name[0])
        return None if is_operator else self._after_group[at + 1]

    def comparison(self) -> Comparison | None:
        """If the whole text compares a term with a number."""
        middle, end = self._sum(0), len(self._tokens)
        if middle is None or self._kinds[middle] != "relation" or self._sum(middle + 1) != end:
            return None
        left, right = self._side(0, middle), self._side(middle + 1, end)
        relation = RELATION_SPELLINGS.get(self._tokens[middle][0], self._tokens[middle][0])
        if _is_number(left) and not _is_number(right):
            return Comparison(right, _MIRRORED.get(relation, relation), Decimal(left))
        return Comparison(left, relation, Decimal(right)) if _is_number(right) and not _is_number(left) else None

    def _side(self, start: int, end: int) -> str:
        """Without the parentheses around it, and with only the spaces that part two words."""
        while self._after_group.get(start) == end:
            start, end = start + 1, end - 1
        texts = [self._tokens[start][0]]
        for at in watched(range(start + 1, end)):
            is_second_word = {self._kinds[at - 1], self._kinds[at]} <= {"name", "number"}
            texts.append(" " * is_second_word + self._tokens[at][0])
        return "".join(texts)


def _is_number(text: str) -> bool:
    return re.fullmatch(f"-?{_NUMBER}", text) is not None
