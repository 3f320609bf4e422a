"""Tells from its shape that a formula cannot notice whether a letter is repeated. Some others cannot either."""

from __future__ import annotations

from typing import NamedTuple

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.logic.specification import Specification
from imc2_plugin.logic.syntax import Part
from imc2_plugin.support.clock import watched


class _Shape(NamedTuple):
    ignores_stuttering: bool
    is_shifted: bool  # whether it says that a formula which ignores stuttering holds some steps ahead
    is_eventual: bool  # whether it stays true if a letter is put in front
    is_universal: bool  # whether it stays true if the first letter is taken away


def ignores_stuttering(b: Automaton) -> bool:
    """An X does no harm next to G F or F G, since those speak only of how a word ends."""
    if not isinstance(b, Specification):
        return False
    if b.formula.has_past:
        return not any(map(_counts_steps, watched(b.formula.parts)))
    shapes: list[_Shape] = []
    for part in watched(b.formula.parts):
        shapes.append(_shape_of(part, [shapes[operand] for operand in part.operands]))
    return shapes[-1].ignores_stuttering


def _counts_steps(part: Part) -> bool:
    return part.operator in ("X", "Y", "Z") or part.first > 0 or part.last is not None


def _shape_of(part: Part, operands: list[_Shape]) -> _Shape:
    is_plain = not _counts_steps(part) and all(operand.ignores_stuttering for operand in operands)
    if part.operator not in ("!", "X", "F", "G") or (part.operator != "X" and _counts_steps(part)):
        return _Shape(is_plain, is_shifted=is_plain, is_eventual=False, is_universal=False)
    _, is_shifted, is_eventual, is_universal = operands[0]
    if part.operator == "!":
        is_eventual, is_universal = is_universal, is_eventual
    is_eventual |= part.operator == "F"
    is_universal |= part.operator == "G"
    return _Shape(is_plain or (is_shifted and is_eventual and is_universal), is_shifted, is_eventual, is_universal)
