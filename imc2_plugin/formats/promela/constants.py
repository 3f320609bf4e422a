"""Numbers, and the conditions of #if."""

from __future__ import annotations

from imc2_plugin.formats.lalr.trees import Token
from imc2_plugin.formats.promela.lexemes import Lexeme
from imc2_plugin.formats.promela.precedence import ARITHMETIC
from imc2_plugin.formats.promela.syntax import Part, Syntax
from imc2_plugin.support.errors import quoted
from imc2_plugin.systems.promela.data import INT
from imc2_plugin.systems.promela.expressions import RunTimeError, binary, unary

ESCAPES = {"n": "\n", "r": "\r", "t": "\t", "f": "\f"}

_WORDS = {"false": 0, "true": 1, "skip": 1}


def number(syntax: Syntax, token: Token) -> int:
    if token in _WORDS:
        return _WORDS[token]
    if token.startswith("'"):
        return ord(ESCAPES.get(token[2], token[2]) if token[1] == "\\" else token[1])
    if not token.isdigit():
        raise syntax.error(token, f"{quoted(str(token))} is no number; Promela has only whole decimal ones")
    if len(token.lstrip("0")) > len(str(2**INT.bits)) or int(token.lstrip("0") or "0") >= 2**INT.bits:
        raise syntax.error(token, f"this number does not fit into {INT.bits} bits")
    return INT.wrapped(int(token.lstrip("0") or "0"))


def condition_holds(lexemes: list[Lexeme]) -> bool:
    """They have no name any more."""
    syntax = Syntax(lexemes, "expression")
    try:
        return _value(syntax, syntax.tree) != 0
    except RunTimeError as error:
        raise lexemes[0].error(f"this condition has no value: {error}") from None


def _value(syntax: Syntax, tree: Part) -> int:
    with syntax.inside(tree):
        first, *rest = tree.children
        if tree.data == "constant":
            return number(syntax, first)
        if tree.data in ("group", "unary"):
            value = _value(syntax, rest[0])
            return value if first == "(" else int(value != 0) if first == "!!" else unary(first, value)
        if tree.data in ("conjunction", "disjunction"):
            values = (_value(syntax, operand) for operand in tree.children[::2])
            return int(all(values) if tree.data == "conjunction" else any(values))
        if tree.data not in ARITHMETIC:
            raise syntax.error(tree, "this cannot be in the condition of an #if")
        value = _value(syntax, first)
        for symbol, operand in zip(rest[::2], rest[1::2], strict=True):
            value = binary(symbol, value, _value(syntax, operand))
        return value
