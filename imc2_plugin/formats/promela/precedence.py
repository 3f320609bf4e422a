"""Groups a row of operands by the precedence of its operators. A rule for each level would slow the parser."""

from __future__ import annotations

from typing import Any

from imc2_plugin.formats.lalr.trees import Tree

# From the loosest to the tightest, each with the name of its tree. All group to the left.
_LEVELS = {
    "implication": ("->", "<->"),
    "disjunction": ("||",),
    "conjunction": ("&&",),
    "until": ("U", "W", "R"),
    "bit_or": ("|",),
    "bit_xor": ("^",),
    "bit_and": ("&",),
    "equality": ("==", "!="),
    "relation": ("<", "<=", ">", ">="),
    "shift": ("<<", ">>"),
    "sum": ("+", "-"),
    "product": ("*", "/", "%"),
}
_NAMES = list(_LEVELS)
_LEVEL_OF = {operator: level for level, operators in enumerate(_LEVELS.values()) for operator in operators}

ARITHMETIC = _NAMES[_NAMES.index("bit_or") :]
TEMPORAL = ("implication", "until", "temporal")


def _grouped(row: list[Any]) -> Tree:
    if len(row) <= 3:
        return Tree(_NAMES[_LEVEL_OF[row[1]]], row) if row[1:] else row[0]
    levels = [_LEVEL_OF[operator] for operator in row[1::2]]
    loosest, children, start = min(levels), [], 0
    for at, level in zip(range(1, len(row), 2), levels, strict=True):
        if level == loosest:
            children += [_grouped(row[start:at]), row[at]]
            start = at + 1
    return Tree(_NAMES[loosest], [*children, _grouped(row[start:])])


class Precedence:
    expression = arithmetic = staticmethod(_grouped)
