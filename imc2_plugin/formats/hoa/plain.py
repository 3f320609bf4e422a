"""Reads a HOA automaton of the kind that tools write, with no parser. Anything else is left to the grammar."""

from __future__ import annotations

import re

from imc2_plugin.automata.acceptance import BUCHI, FALSE, TRUE, Atom, Colour, Condition, substituted
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.formula import Formula
from imc2_plugin.formats.hoa.body import automaton_of
from imc2_plugin.kernel.decoding import plain_hoa
from imc2_plugin.support import limits
from imc2_plugin.support.clock import watched

_PIECE = r"(?P<kind>Fin|Inf)\((?P<sign>!?)(?P<set>0|[1-9][0-9]{0,8})\)|[^ \t\r\n]"
_CONSTANTS = {"t": TRUE, "f": FALSE}


def plain_automaton(text: str, name: str) -> Automaton | None:
    """None if the text is not just one such automaton, or has a fault."""
    if (decoded := plain_hoa(text)) is None:
        return None
    body, propositions, num_sets, condition, labels, mark_sets, accepting_ends = decoded
    acceptance = BUCHI if condition == "Inf(0)" and num_sets else _plain_condition(condition, num_sets)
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


def _plain_condition(text: str, num_sets: int) -> Condition | None:
    if text in _CONSTANTS:
        return _CONSTANTS[text]
    sums: list[list[list[Condition]]] = [[[]]]  # the products so far: of the whole, and of each open parenthesis
    wants_operand = True
    for piece in watched(re.finditer(_PIECE, text)):
        sign = piece[0]
        if wants_operand and sign == "(" and len(sums) <= limits.NESTING:
            sums.append([[]])
        elif wants_operand and (operand := _operand(piece, num_sets)) is not None:
            sums[-1][-1].append(operand)
        elif wants_operand or sign not in "&|)" or (sign == ")" and len(sums) == 1):
            return None
        elif sign == ")":
            closed = _sum_of(sums.pop())
            sums[-1][-1].append(closed)
        elif sign == "|":
            sums[-1].append([])
        wants_operand = sign in "(&|"
    return None if wants_operand or len(sums) > 1 else substituted(_sum_of(sums[0]), lambda atom: atom)


def _operand(piece: re.Match[str], num_sets: int) -> Condition | None:
    if piece["kind"] is None:
        return _CONSTANTS.get(piece[0])
    colour = Colour(int(piece["set"]), complemented=piece["sign"] == "!")
    return Atom(piece["kind"] == "Fin", colour) if colour.number < num_sets else None


def _sum_of(products: list[list[Condition]]) -> Condition:
    return Formula("|", tuple([Formula("&", tuple(product)) for product in products]))
