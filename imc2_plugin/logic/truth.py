"""The truth of a formula on a lasso, straight from the meaning of its operators. It needs no automaton."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from imc2_plugin.automata.lasso import Lasso, true_propositions
from imc2_plugin.logic.syntax import OF_THE_PAST, Ltl, Part
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import require_memory

_LETTER_BYTES = 30
_CONNECTIVES: dict[str, Callable[[Sequence[int]], bool]] = {
    "!": lambda values: not values[0],
    "&": all,
    "|": any,
    "xor": lambda values: values[0] != values[1],
    "->": lambda values: values[0] <= values[1],
    "<->": lambda values: values[0] == values[1],
}


class Truth:
    """Where each part of a formula holds on a word. Steps count from 0.

    `word` has a stem that is long enough for all parts to repeat with its loop.
    """

    def __init__(self, formula: Ltl, word: Lasso) -> None:
        if formula.has_past:
            word = _unrolled(word, formula)
        self.formula, self.word = formula, word
        self._letters = list(map(true_propositions, word.stem + word.loop))
        require_memory(len(formula.parts) * len(self._letters), "evaluating the formula on the word")
        self._rows: list[bytes] = []  # for each part, its value at each letter of the stem and the loop
        for part in formula.parts:
            checkpoint()
            self._rows.append(self._row(part))

    @property
    def accepted(self) -> bool:
        return self.holds(self.formula.root, 0)

    def holds(self, part: int, step: int) -> bool:
        return bool(self._rows[part][self._place(step)])

    def _place(self, step: int) -> int:
        stem = len(self.word.stem)
        return step if step < stem else stem + (step - stem) % len(self.word.loop)

    def _row(self, part: Part) -> bytes:
        operator, size = part.operator, len(self._letters)
        rows = [self._rows[operand] for operand in part.operands]
        if not rows:
            return bytes([part.name in x for x in self._letters] if operator == "atom" else [operator == "true"] * size)
        if operator in _CONNECTIVES:
            return bytes(map(_CONNECTIVES[operator], zip(*rows, strict=True)))
        if operator in ("U", "W"):
            return self._backwards(lambda now, later: rows[1][now] or (rows[0][now] and later), operator == "W")
        if operator in ("R", "M"):
            return self._backwards(lambda now, later: rows[1][now] and (rows[0][now] or later), operator == "R")
        if operator == "S":
            return self._forwards(lambda now, before: rows[1][now] or (rows[0][now] and before), at_first=False)
        if operator == "T":
            return self._forwards(lambda now, before: rows[1][now] and (rows[0][now] or before), at_first=True)
        if operator in OF_THE_PAST:
            return _back_within(rows[0], part.first, part.last, value=operator in ("Y", "O"))
        return self._within(rows[0], part.first, part.last, value=operator != "G")

    def _forwards(self, rule: Callable[[int, int], int], at_first: bool) -> bytes:
        row, before = bytearray(len(self._letters)), int(at_first)
        for now in range(len(row)):
            before = row[now] = rule(now, before)
        return bytes(row)

    def _backwards(self, rule: Callable[[int, int], int], for_ever: bool) -> bytes:
        """Apply a rule from the end of the word. A first pass over the loop tells what holds after its end."""
        row, later = bytearray(len(self._letters)), int(for_ever)
        for now in (*reversed(range(len(self.word.stem), len(row))), *reversed(range(len(row)))):
            later = row[now] = rule(now, later)
        return bytes(row)

    def _within(self, row: bytes, first: int, last: int | None, value: bool) -> bytes:
        """`value` wherever the row has that value between `first` and `last` steps ahead, and else its opposite."""
        twice = row + row[len(self.word.stem) :]
        width = len(twice) if last is None else last - first
        is_near, distance = bytearray(len(twice)), width + 1
        for now in reversed(range(len(twice))):
            distance = 0 if twice[now] == value else distance + 1
            is_near[now] = distance <= width
        return bytes([is_near[self._place(now + first)] == value for now in range(len(row))])


def _back_within(row: bytes, first: int, last: int | None, value: bool) -> bytes:
    """`value` wherever the row has that value between `first` and `last` steps back, and else its opposite."""
    width = len(row) if last is None else last - first
    is_near, distance = bytearray(len(row)), width + 1
    for now in range(len(row)):
        distance = 0 if row[now] == value else distance + 1
        is_near[now] = distance <= width
    return bytes([(now >= first and is_near[now - first]) == value for now in range(len(row))])


def _unrolled(word: Lasso, formula: Ltl) -> Lasso:
    """An operator of the past starts to repeat later than its operands: by its bound, or else by one more loop."""
    delays: list[int] = []
    for part in watched(formula.parts):
        delay = max([delays[operand] for operand in part.operands], default=0)
        if part.operator in OF_THE_PAST:
            delay += part.first + len(word.loop) if part.last is None else part.last
        delays.append(delay)
    loops = -(-max(delays) // len(word.loop))
    require_memory(_LETTER_BYTES * loops * len(word.loop), "evaluating the formula on the word")
    return Lasso(word.stem + word.loop * loops, word.loop)
