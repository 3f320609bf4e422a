"""Reads `ltl:` formulas."""

from __future__ import annotations

import re
from collections.abc import Collection
from contextlib import suppress
from contextvars import ContextVar
from typing import Any, cast

from lark import Token, Transformer

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.spelling import as_valuations
from imc2_plugin.automata.unbuilt import AnySystem
from imc2_plugin.formats.grammar import Grammar, position, unquote
from imc2_plugin.formats.ltl import PREFIX
from imc2_plugin.formats.ltl.lexer import TERMINALS, Lexer, PslError, gist
from imc2_plugin.formats.source import Source
from imc2_plugin.logic.specification import Reading, Specification
from imc2_plugin.logic.syntax import Ltl, Part
from imc2_plugin.support import limits
from imc2_plugin.support.errors import InputError, quoted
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
_VALUE = r'("[^"\\]*+(?>\\[\s\S][^"\\]*+)*+")|(?<![<>=!])=(?=[01](?![0-9]))'
_BOUNDS = re.compile(r"X\s*\[\s*(\d*)\s*!?\]|[FG]\s*\[\s*(\d+)\s*(?:,|\.\.|:|to)\s*(?:(\d+)|\$|inf|)\s*!?\]")

_draft: ContextVar[tuple[Source, list[Part]]] = ContextVar("draft")


def _add(part: Part) -> int:
    parts = _draft.get()[1]
    parts.append(part)
    return len(parts) - 1


class _Parts(Transformer[Token, Any]):
    """The parser finishes operands first, which is the order of `Ltl.parts`."""

    def atom(self, children: list[Any]) -> int:
        name, value = children
        atom = _add(Part("atom", name=unquote(name) if name.type == "STRING" else str(name)))
        return atom if value in (None, "=1") else _add(Part("!", (atom,)))

    def constant(self, children: list[Any]) -> int:
        return _add(Part("true" if children[0] in "1⊤" else "false"))

    def unary(self, children: list[Any]) -> int:
        token, operand = children
        if token.type == "BOUNDED":
            return _add(Part(token[0], (operand,), "", *_bounds(token)))
        operator = _SYMBOLS.get(token) or str(token)
        return _add(Part("X", (operand,), "", 1, 1) if operator == "X" else Part(operator, (operand,)))

    def binary(self, children: list[Any]) -> int:
        left, token, right = children
        return _add(Part(_CONNECTIVES.get(token.type) or _SYMBOLS.get(token) or str(token), (left, right)))

    def conjunction(self, operands: list[int]) -> int:
        return _add(Part("&", tuple(operands)))

    def disjunction(self, operands: list[int]) -> int:
        return _add(Part("|", tuple(operands)))


def _bounds(token: Token) -> tuple[int, int | None]:
    source = _draft.get()[0]
    if (found := _BOUNDS.fullmatch(token)) is None:
        cause = f"expected steps as in X[3], F[1:3] or G[2:] in the formula, but found {quoted(str(token))}"
        raise source.error(cause, position(token))
    digits = [found[1] or "1"] * 2 if token[0] == "X" else [text for text in found.groups()[1:] if text]
    if any(len(text) > 9 or int(text) > limits.BOUNDED_STEPS for text in digits):
        raise source.error(f"the formula passes the limit of {limits.BOUNDED_STEPS:,} steps", position(token))
    first, *last = sorted(map(int, digits))
    return first, last[0] if last else None


_GRAMMAR = Grammar("ltl", ["formula"], _DESCRIPTIONS, _Parts())


def read_formula(name: str, known: Collection[str] = (), has_counts: bool = False) -> Automaton:
    """A text that starts with the prefix. Each of the `known` names is a proposition wherever it can be.

    If it `has_counts`, p=1 compares a number with 1, where otherwise it means p.
    """
    source = Source(name.removeprefix(PREFIX), "<formula>")
    if has_counts:
        source = source._replace(text=re.sub(_VALUE, lambda found: found[1] or "==", source.text))
    if not source.text.strip():
        raise InputError("there is no formula after ltl:", name)
    if unreadable := re.search("[\0\ud800-\udfff]", source.text):
        raise source.error("this character cannot be in a formula", unreadable.start())
    text = source.text
    if "/*" in text:
        from imc2_plugin.formats.hoa.stream import without_comments

        text = without_comments(source)
    lexer, parts = Lexer(source, text, _GRAMMAR.scanner(TERMINALS), known), list[Part]()
    try:
        with Scope(_draft, (source, parts)):
            _GRAMMAR.parse(source, text, tokens=lexer)
    except PslError:
        from imc2_plugin.formats.with_spot.formulas import translate_with_spot

        return translate_with_spot(name, "a formula of PSL")
    formula = Ltl(tuple(parts))
    warnings = tuple(dict.fromkeys([f"{name}: {warning}" for warning in lexer.warnings]))
    reading = Reading(name, frozenset(known), frozenset(lexer.doubtful), lexer.departs_from_spot)
    return Specification.of(formula, reading, name, formula.atoms, warnings)


def side_by_side(a: Automaton, b: Automaton) -> tuple[Automaton, Automaton]:
    """A pair in which each formula is read with the names of the other side."""
    a, b = as_valuations(a), as_valuations(b)
    return (a := _read_beside(a, b)), _read_beside(b, a)


def read_beside_system(formula: Specification, system: AnySystem) -> Specification:
    reading = formula.reading
    if reading.doubtful or (system.has_counts and "=" in reading.text):
        known = system.vocabulary
        with suppress(InputError):  # as in GF a, where GF cannot be a proposition
            return cast(Specification, read_formula(reading.text, known, system.has_counts))
        return cast(Specification, read_formula(reading.text, (), system.has_counts))
    return formula


def names_in(automaton: Automaton) -> tuple[str, ...]:
    """Those that a formula can use for it."""
    if isinstance(automaton, AnySystem):
        return tuple(automaton.vocabulary)
    automaton = as_valuations(automaton)
    return automaton.propositions if automaton.letters is None else automaton.letters


def _read_beside(side: Automaton, other: Automaton) -> Automaton:
    if not isinstance(side, Specification):
        return side
    names, reading = names_in(other), side.reading
    if reading.doubtful and any(gist(name) in reading.doubtful for name in names if name not in reading.known):
        with suppress(InputError):  # as in GF a, where GF cannot be a proposition
            side = cast(Specification, read_formula(reading.text, reading.known.union(names)))
    if other.letters is None or set(side.propositions).issuperset(names):
        return side
    propositions = tuple(dict.fromkeys([*side.propositions, *names]))  # a letter that it does not name is a letter too
    return Specification.of(side.formula, side.reading, side.name, propositions, side.warnings)
