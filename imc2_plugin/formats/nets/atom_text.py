"""Reads a comparison of tokens, `enabled(…)` or `fired(…)`."""

from __future__ import annotations

from typing import Any

from lark import Token

from imc2_plugin.automata.quoting import unquote
from imc2_plugin.formats.grammar import Grammar
from imc2_plugin.formats.ltl.lexemes import RELATION_SPELLINGS
from imc2_plugin.formats.nets.sums import Sum, added, compared, multiplied, of_number, of_places, subtracted
from imc2_plugin.formats.source import Source
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import InputError, quoted
from imc2_plugin.systems.net import Enabled, Fires, NetAtom

_DESCRIPTIONS = {
    "NUMBER": "a number",
    "NAME": "a place",
    "ID": "a transition",
    "RELATION": "a comparison",
    "SIGN": "'+' or '-'",
    "_TIMES": "'*'",
    "_CLOSE": "')'",
}
_GRAMMAR = Grammar("net_atom", ["atom"], _DESCRIPTIONS)
_LARGEST = 10**1000


def read_atom(name: str, source: str) -> NetAtom:
    try:
        tree = _GRAMMAR.parse(Source(name, source), name)
    except InputError as error:
        raise InputError(f"in {quoted(name)}: {error.cause}", source) from None
    if tree.data in ("enabled", "fired"):
        return (Enabled if tree.data == "enabled" else Fires)(tuple(map(_name, tree.children)))
    left, relation, right = tree.children
    values: dict[int, Sum] = {}  # of the subtrees, by their identity. The innermost come first

    def value(child: Any) -> Sum:
        if not isinstance(child, Token):
            return values[id(child)]
        return of_number(int(child)) if child.type == "NUMBER" else of_places([_name(child)])

    for part in watched(subtree for side in (left, right) for subtree in side.iter_subtrees()):
        if part.data == "sum":
            signed = zip(part.children[::2], map(value, part.children[1::2]), strict=True)
            values[id(part)] = added([subtracted([each]) if sign == "-" else each for sign, each in signed])
        elif (product := multiplied(list(map(value, part.children)), _LARGEST)) is not None:
            values[id(part)] = product
        else:
            is_linear = sum(bool(value(child).weights) for child in part.children) < 2
            cause = (
                "has too large a product"
                if is_linear
                else "multiplies two places, and only sums of places can be compared"
            )
            raise InputError(f"{quoted(name)} {cause}", source)
    difference = subtracted([value(left), value(right)])
    return compared(
        tuple(difference.weights.items()), RELATION_SPELLINGS.get(relation, str(relation)), -difference.constant
    )


def _name(token: Token) -> str:
    return unquote(token) if token.type == "STRING" else str(token)
