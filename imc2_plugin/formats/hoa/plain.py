"""Reads a HOA automaton of the kind that tools write, with no parser. Anything else is left to the grammar."""

from __future__ import annotations

from typing import TYPE_CHECKING

from imc2_plugin.automata.acceptance import FALSE, TRUE, Atom, Colour, Condition, substituted
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.formula import Formula
from imc2_plugin.formats.hoa.body import automaton_of
from imc2_plugin.kernel.decoding import plain_hoa
from imc2_plugin.support import limits
from imc2_plugin.support.clock import watched

if TYPE_CHECKING:
    from imc2_plugin.kernel.decoding.native import Piece

_CONSTANTS = {"t": TRUE, "f": FALSE}


def plain_automaton(text: str, name: str) -> Automaton | None:
    """None if the text is not just one such automaton, or has a fault."""
    if (decoded := plain_hoa(text)) is None:
        return None
    body, propositions, num_sets, pieces, labels, mark_sets, accepting_ends = decoded
    acceptance = _operand(pieces[0]) if len(pieces) == 1 else _plain_condition(pieces)
    if acceptance is None:
        return None
    return automaton_of(
        body,
        name,
        [],
        propositions=propositions,
        labels=labels,
        mark_sets=mark_sets,
        acceptance=acceptance,
        num_sets=num_sets,
        accepting_ends=accepting_ends,
    )


def _plain_condition(pieces: list[Piece]) -> Condition | None:
    sums: list[list[list[Condition]]] = [[[]]]  # the products so far: of the whole, and of each open parenthesis
    wants_operand = True
    for piece in watched(pieces):
        if wants_operand and piece == "(" and len(sums) <= limits.NESTING:
            sums.append([[]])
        elif wants_operand and (operand := _operand(piece)) is not None:
            sums[-1][-1].append(operand)
        elif wants_operand or piece not in ("&", "|", ")") or (piece == ")" and len(sums) == 1):
            return None
        elif piece == ")":
            closed = _sum_of(sums.pop())
            sums[-1][-1].append(closed)
        elif piece == "|":
            sums[-1].append([])
        wants_operand = piece in ("(", "&", "|")
    return None if wants_operand or len(sums) > 1 else substituted(_sum_of(sums[0]), lambda atom: atom)


def _operand(piece: Piece) -> Condition | None:
    if isinstance(piece, str):
        return _CONSTANTS.get(piece)
    finite, number, complemented = piece
    return Atom(finite, Colour(number, complemented))


def _sum_of(products: list[list[Condition]]) -> Condition:
    return Formula("|", tuple([Formula("&", tuple(product)) for product in products]))
