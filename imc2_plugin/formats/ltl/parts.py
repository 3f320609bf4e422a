"""Turns the tokens of a formula into its parts."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextvars import ContextVar
from typing import Any, NamedTuple

from imc2_plugin.automata.quoting import unquote
from imc2_plugin.formats.lalr.parser import Parser, UnexpectedTokenError
from imc2_plugin.formats.lalr.trees import Token
from imc2_plugin.formats.source import Source
from imc2_plugin.formats.syntax_errors import described, position, unexpected, within_limits
from imc2_plugin.logic.syntax import Ltl, Part
from imc2_plugin.support import limits
from imc2_plugin.support.errors import quoted
from imc2_plugin.support.scopes import Scope

_DESCRIPTIONS = {"WORD": "a formula", "_AND": "an operator", "_CLOSE": "')'", "$END": "the end of the formula"}
_SYMBOLS = {
    **dict.fromkeys(["[]", *"□⬜◻☐"], "G"),
    **dict.fromkeys(["<>", *"◇⋄♢◊⬦"], "F"),
    **dict.fromkeys(["()", *"○◯Ⓧ"], "X"),
    **dict.fromkeys("~¬", "!"),
    **dict.fromkeys("𝒰𝓤", "U"),
}
_CONNECTIVES = {"IMPLIES": "->", "EQUIVALENT": "<->", "XOR": "xor"}
_BOUNDS = re.compile(r"X\s*\[\s*(\d*)\s*!?\]|[FGOH]\s*\[\s*(\d+)\s*(?:,|\.\.|:|to)\s*(?:(\d+)|\$|inf|)\s*!?\]")


class _Draft(NamedTuple):
    source: Source
    parts: list[Part]
    equations: frozenset[str]


_draft: ContextVar[_Draft] = ContextVar("draft")


def _add(part: Part) -> int:
    parts = _draft.get().parts
    parts.append(part)
    return len(parts) - 1


class _Parts:
    """The parser finishes operands first, which is the order of `Ltl.parts`."""

    def atom(self, children: list[Any]) -> int:
        token, value = children
        name = unquote(token) if token.type == "STRING" else str(token)
        if value is not None and name + value in _draft.get().equations:
            return _add(Part("atom", name=name + value))
        atom = _add(Part("atom", name=name))
        return atom if value in (None, "=1") else _add(Part("!", (atom,)))

    def constant(self, children: list[Any]) -> int:
        return _add(Part("true" if children[0] in "1⊤" else "false"))

    def unary(self, children: list[Any]) -> int:
        token, operand = children
        if token.type == "BOUNDED":
            return _add(Part(token[0], (operand,), "", *_bounds(token)))
        operator = _SYMBOLS.get(token) or str(token)
        return _add(Part(operator, (operand,), "", 1, 1) if operator in ("X", "Y", "Z") else Part(operator, (operand,)))

    def binary(self, children: list[Any]) -> int:
        left, token, right = children
        return _add(Part(_CONNECTIVES.get(token.type) or _SYMBOLS.get(token) or str(token), (left, right)))

    def conjunction(self, operands: list[int]) -> int:
        return _add(Part("&", tuple(operands)))

    def disjunction(self, operands: list[int]) -> int:
        return _add(Part("|", tuple(operands)))


def _bounds(token: Token) -> tuple[int, int | None]:
    source = _draft.get().source
    if (found := _BOUNDS.fullmatch(token)) is None:
        cause = f"expected steps as in X[3], F[1:3] or G[2:] in the formula, but found {quoted(str(token))}"
        raise source.error(cause, position(token))
    digits = [found[1] or "1"] * 2 if token[0] == "X" else [text for text in found.groups()[1:] if text]
    if any(len(text) > 9 or int(text) > limits.BOUNDED_STEPS for text in digits):
        raise source.error(f"the formula passes the limit of {limits.BOUNDED_STEPS:,} steps", position(token))
    first, *last = sorted(map(int, digits))
    return first, last[0] if last else None


PARSER = Parser("ltl", ["formula"], _Parts())


def parse_parts(source: Source, text: str, tokens: Iterable[Token], equations: frozenset[str]) -> Ltl:
    """Each of the `equations`, such as p=1, is an atom. Any other is short for p or !p."""
    parts: list[Part] = []
    try:
        with Scope(_draft, _Draft(source, parts, equations)):
            PARSER.parse(within_limits(tokens, source), "formula")
    except UnexpectedTokenError as error:
        at = None if error.token is None else position(error.token)
        raise unexpected(described(error.expected, _DESCRIPTIONS), source, text, at) from None
    return Ltl(tuple(parts))
