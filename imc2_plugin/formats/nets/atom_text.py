"""Reads a comparison of tokens, or `enabled(…)`."""

from __future__ import annotations

import math
from typing import Any

from lark import Token

from imc2_plugin.formats.grammar import Grammar, unquote
from imc2_plugin.formats.nets.sums import compared
from imc2_plugin.formats.source import Source
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import InputError, quoted
from imc2_plugin.systems.net import Enabled, NetAtom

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
_SYMBOLS = {"≤": "<=", "≥": ">=", "≠": "!=", "=": "=="}


def read_atom(name: str, source: str) -> NetAtom:
    try:
        tree = _GRAMMAR.parse(Source(name, source), name)
    except InputError as error:
        raise InputError(f"in {quoted(name)}: {error.cause}", source) from None
    if tree.data == "enabled":
        return Enabled(tuple(map(_name, tree.children)))
    left, relation, right = tree.children
    terms, bound = [], 0
    for sign, product in _summands(left, 1) + _summands(right, -1):
        factor = sign * math.prod(int(token) for token in watched(product) if token.type == "NUMBER")
        places = [_name(token) for token in product if token.type != "NUMBER"]
        if len(places) > 1:
            raise InputError(f"{quoted(name)} multiplies two places, and only sums of places can be compared", source)
        terms += [(place, factor) for place in places]
        bound -= 0 if places else factor
    return compared(tuple(terms), _SYMBOLS.get(relation, str(relation)), bound)


def _summands(tree: Any, side: int) -> list[tuple[int, list[Token]]]:
    signs, products = tree.children[::2], tree.children[1::2]
    return [(-side if sign == "-" else side, product.children) for sign, product in zip(signs, products, strict=True)]


def _name(token: Token) -> str:
    return unquote(token) if token.type == "STRING" else str(token)
