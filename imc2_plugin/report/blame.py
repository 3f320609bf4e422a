"""Why a formula holds or fails on a word, in its own terms. Steps are counted from 1."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from itertools import islice

from imc2_plugin.logic.syntax import OF_THE_PAST, TEMPORAL
from imc2_plugin.logic.truth import Truth
from imc2_plugin.report.letters import glued
from imc2_plugin.support.clock import watched

_MOST_CLAUSES, _DEEPEST_REASON, _LONGEST_FORMULA = 5, 12, 120


def blame(truth: Truth) -> str:
    return _Reasons(truth).sentence()


def blame_prefix(truth: Truth, length: int) -> str:
    """For a word of which only so many letters are real, and settle the matter."""
    reasons = _Reasons(truth)
    sentence = reasons.sentence()
    return sentence if reasons.horizon < length else f"it can no longer hold after step {length:,}"


class _Reasons:
    """Follows the formula down to the parts and the steps that decide its value."""

    def __init__(self, truth: Truth) -> None:
        self._truth, self._parts = truth, truth.formula.parts
        self.horizon: float = 0  # the latest step that a clause speaks of
        self._last_step: int | None = None  # that a clause has named
        self._is_plain: list[bool] = []
        for part in watched(self._parts):
            self._is_plain.append(part.operator not in TEMPORAL and all(self._is_plain[x] for x in part.operands))

    def sentence(self) -> str:
        part = root = self._truth.formula.root
        while self._parts[part].operator == "&" and not self._truth.accepted:
            part = next(operand for operand in self._parts[part].operands if not self._truth.holds(operand, 0))
        clauses = list(islice(self._why(part, 0, _DEEPEST_REASON), _MOST_CLAUSES + 1))
        clauses[_MOST_CLAUSES:] = ["so on"] * len(clauses[_MOST_CLAUSES:])
        opening = "" if part == root or self._is_plain[part] else f"the part {self._shown(part)} fails: "
        return opening + ", ".join([*clauses[:-1], "and " * (len(clauses) > 1) + clauses[-1]])

    def _why(self, index: int, step: int, depth: int) -> Iterator[str]:
        part, value = self._parts[index], self._truth.holds(index, step)
        if part.operator == "!" and depth:
            yield from self._why(part.operands[0], step, depth - 1)
        elif not depth or not part.operands:
            yield self._at(index, step)
        elif part.operator in ("X", "F", "G"):
            yield from self._why_sometime(index, step, depth - 1)
        elif part.operator in ("S", "T"):
            yield from self._why_since(index, step, depth - 1)
        elif part.operator in OF_THE_PAST:
            yield from self._why_once(index, step, depth - 1)
        elif part.operator in TEMPORAL:
            yield from self._why_until(index, step, depth - 1)
        else:
            for operand in self._deciding(index, step, value):
                yield from self._why(operand, step, depth - 1)

    def _deciding(self, index: int, step: int, value: bool) -> list[int]:
        """One operand that is enough for the value of a connective, or else all."""
        operator, operands = self._parts[index][:2]
        if (operator, value) not in (("&", False), ("|", True), ("->", True)):
            return list(operands)
        wanted = [False, True] if operator == "->" else [value] * len(operands)
        return [next(x for x, each in zip(operands, wanted, strict=True) if self._truth.holds(x, step) == each)]

    def _why_sometime(self, index: int, step: int, depth: int) -> Iterator[str]:
        operator, (operand,), _, first, last = self._parts[index]
        start, sought = step + first, operator != "G"
        end = None if last is None else step + last
        found = start if start == end else self._first(operand, sought, start, end)
        if found is None:
            yield self._throughout(operand, not sought, start, end)
        else:
            yield from self._why(operand, found, depth)

    def _why_until(self, index: int, step: int, depth: int) -> Iterator[str]:
        """For U and W, the right side has to come while the left lasts. For R and M, so has their failing."""
        operator, (left, right) = self._parts[index][:2]
        sought = operator in ("U", "W")
        comes, ends = self._first(right, sought, step, None), self._first(left, not sought, step, None)
        if comes is not None and (ends is None or comes <= ends):
            if comes > step:
                yield self._throughout(left, sought, step, comes - 1)
            yield from self._why(right, comes, depth)
        elif ends is not None:
            yield self._throughout(right, not sought, step, ends)
            yield from self._why(left, ends, depth)
        else:
            is_left = operator in ("W", "M")
            yield self._throughout(left if is_left else right, sought == is_left, step, None)

    def _why_once(self, index: int, step: int, depth: int) -> Iterator[str]:
        operator, (operand,), _, first, last = self._parts[index]
        start, end, sought = 0 if last is None else max(0, step - last), step - first, operator in ("Y", "O")
        if end < 0:
            yield f"there is no step {f'{first:,} steps ' if first > 1 else ''}before step {step + 1:,}"
        elif (found := start if start == end else self._last(operand, sought, start, end)) is None:
            yield self._throughout(operand, not sought, start, end)
        else:
            yield from self._why(operand, found, depth)

    def _why_since(self, index: int, step: int, depth: int) -> Iterator[str]:
        """For S, the right side has come, and the left has lasted from then on. For T, so has their failing."""
        operator, (left, right) = self._parts[index][:2]
        sought = operator == "S"
        came, ended = self._last(right, sought, 0, step), self._last(left, not sought, 0, step)
        if came is not None and (ended is None or came >= ended):
            yield from self._why(right, came, depth)
            if came < step:
                yield self._throughout(left, sought, came + 1, step)
        elif came is not None and ended is not None:
            yield from self._why(left, ended, depth)
            yield self._throughout(right, not sought, ended, step)
        else:
            yield self._throughout(right, not sought, 0, step)

    def _last(self, index: int, value: bool, start: int, end: int) -> int | None:
        steps = range(end, start - 1, -1)
        return next((step for step in watched(steps) if self._truth.holds(index, step) == value), None)

    def _first(self, index: int, value: bool, start: int, end: int | None) -> int | None:
        word = self._truth.word
        stop = max(start, len(word.stem)) + len(word.loop)  # from here on the steps repeat
        steps = range(start, stop if end is None else min(stop, end + 1))
        return next((step for step in watched(steps) if self._truth.holds(index, step) == value), None)

    def _at(self, index: int, step: int) -> str:
        self._last_step, self.horizon = step, max(self.horizon, step)
        verb = "holds" if self._truth.holds(index, step) else "does not hold"
        return f"{self._shown(index)} {verb} at step {step + 1:,}"

    def _throughout(self, index: int, value: bool, start: int, end: int | None) -> str:
        if start == end:
            return self._at(index, start)
        self.horizon = max(self.horizon, math.inf if end is None else end)
        while self._parts[index].operator == "!":
            index, value = self._parts[index].operands[0], not value
        operator, operands, _, first, last = self._parts[index]
        if operator in ("F", "G") and (end, last, first) == (None, None, 0):
            is_recurrent = value == (operator == "F")
            if not is_recurrent:
                return self._throughout(operands[0], value, start, None)
            return f"{self._shown(operands[0])} {'holds' if value else 'fails'} again and again"
        if end is not None:
            span = f" from step {start + 1:,} to step {end + 1:,}"
        else:
            span = " from then on" if start == self._last_step else f" from step {start + 1:,} on" if start else ""
        self._last_step = end
        return f"{self._shown(index)} {'always' if value else 'never'} holds{span}"

    def _shown(self, index: int) -> str:
        name = self._parts[index].name  # one like p.ready or x > 3 was most likely typed without quotes
        text = name if re.search(r"[.(<=>]", name) else self._truth.formula.text(index)
        return f"`{glued(text) if len(text) < 30 else text[:_LONGEST_FORMULA] + '…' * (len(text) > _LONGEST_FORMULA)}`"
