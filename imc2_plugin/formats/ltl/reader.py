"""Reads `ltl:` formulas."""

from __future__ import annotations

import re
from collections.abc import Collection
from contextvars import ContextVar
from typing import Any

from lark import Token, Transformer

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.quoting import name_text
from imc2_plugin.formats.grammar import Grammar, position, unquote
from imc2_plugin.formats.ltl import PREFIX
from imc2_plugin.formats.ltl.lexemes import Lexeme, as_text
from imc2_plugin.formats.ltl.lexer import Lexer, PslError
from imc2_plugin.formats.ltl.meanings import Meanings
from imc2_plugin.formats.ltl.names import Names, occurring
from imc2_plugin.formats.source import Source
from imc2_plugin.logic.specification import Specification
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
_BOUNDS = re.compile(r"X\s*\[\s*(\d*)\s*!?\]|[FGOH]\s*\[\s*(\d+)\s*(?:,|\.\.|:|to)\s*(?:(\d+)|\$|inf|)\s*!?\]")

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
        return _add(Part(operator, (operand,), "", 1, 1) if operator in ("X", "Y", "Z") else Part(operator, (operand,)))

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


class WrittenFormula(Specification):
    """It keeps its text, which may have to be read again beside the other side of a question."""

    text: str  # with the prefix
    known: frozenset[str]  # the names of the other side that it was read with
    counts_tokens: bool
    lexemes: list[Lexeme]
    has_chosen: bool
    guesses: set[str]

    @property
    def known_names(self) -> Collection[str]:
        """A name that was only guessed must not confirm the same guess on the other side."""
        return [name for name in self.formula.atoms if name not in self.guesses]

    @property
    def as_read(self) -> tuple[str, ...]:
        return (as_text(self.lexemes), *self.remarks) if self.has_chosen else self.remarks

    def beside(self, other: Automaton) -> Automaton:
        return self.knowing(other.known_names, other.has_counts)

    def knowing(self, names: Collection[str], has_counts: bool = False) -> Automaton:
        # If there was no doubt, it changes nothing to learn of a word that has been taken for a name.
        taken = set() if self.warnings else {lexeme.value for lexeme in self.lexemes if lexeme.kind == "WORD"}
        text = self.text.removeprefix(PREFIX)
        news = occurring([name for name in names if name not in taken and name not in self.known], text)
        if not news and (has_counts == self.counts_tokens or "=" not in text):
            return self
        known = self.known.union(news, taken.intersection(names))
        return _read(self.text, known, has_counts)


def read_formula(name: str, known: Collection[str] = (), has_counts: bool = False) -> Automaton:
    """A text that starts with the prefix. Each of the `known` names is a proposition wherever it can be.

    If it `has_counts`, p=1 compares a number with 1, where otherwise it means p.
    """
    return _read(name, frozenset(occurring(known, name) if known else ()), has_counts)


def read_ltl(text: str, known: Collection[str] = ()) -> Specification:
    """For a text without the prefix, where PSL will not do."""
    formula = read_formula(PREFIX + text, known)
    if not isinstance(formula, Specification):
        raise InputError("it is a formula of PSL", formula.name)
    return formula


def read_printed_formula(text: str, atoms: Collection[str]) -> Specification:
    """A formula of LTL that a program has printed in Spot's syntax. No other side can change what it means."""
    bare = [atom for atom in atoms if atom == name_text(atom) or re.fullmatch("[URWMV]", atom)]
    formula = read_ltl(text, bare)
    return Specification.of(formula.formula, formula.name, formula.propositions)


def _read(name: str, known: frozenset[str], has_counts: bool) -> Automaton:
    source = Source(name.removeprefix(PREFIX), "<formula>")
    if not source.text.strip():
        raise InputError("there is no formula after ltl:", name)
    if unreadable := re.search("[\0\ud800-\udfff]", source.text):
        raise source.error("this character cannot be in a formula", unreadable.start())
    text = source.text
    if "/*" in text:
        from imc2_plugin.formats.hoa.stream import without_comments

        text = without_comments(source)
    lexer, parts = Lexer(source, text, Meanings(_GRAMMAR, text, Names(known), has_counts)), list[Part]()
    try:
        with Scope(_draft, (source, parts)):
            _GRAMMAR.parse(source, text, tokens=lexer)
    except PslError:
        from imc2_plugin.formats.with_spot.formulas import translate_with_spot

        return translate_with_spot(name, "a formula of PSL")
    formula = Ltl(tuple(parts))
    return WrittenFormula.of(
        formula,
        name,
        formula.atoms,
        warnings=tuple(dict.fromkeys([f"{name}: {warning}" for warning in lexer.warnings])),
        text=name,
        known=known,
        counts_tokens=has_counts,
        lexemes=lexer.lexemes,
        has_chosen=lexer.has_chosen,
        guesses=lexer.guesses,
    )
