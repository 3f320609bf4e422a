"""Reads `ltl:` formulas."""

from __future__ import annotations

import re
from collections.abc import Collection
from contextvars import ContextVar
from typing import Any, NamedTuple, cast

from lark import Token, Transformer

from imc2_plugin.automata.alphabets import ALL_WORDS
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.quoting import name_text
from imc2_plugin.formats.grammar import Grammar, position, unquote
from imc2_plugin.formats.ltl import PREFIX
from imc2_plugin.formats.ltl.lexemes import Lexeme, as_text
from imc2_plugin.formats.ltl.lexer import Lexer, PslError
from imc2_plugin.formats.ltl.meanings import Meanings
from imc2_plugin.formats.ltl.names import Names, occurring
from imc2_plugin.formats.ltl.values import RELATION, comparisons_in, domains_of, doubts_about, is_short
from imc2_plugin.formats.source import Source
from imc2_plugin.logic.domains import Domain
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


class _Draft(NamedTuple):
    source: Source
    parts: list[Part]
    equations: frozenset[str]


_draft: ContextVar[_Draft] = ContextVar("draft")


def _add(part: Part) -> int:
    parts = _draft.get().parts
    parts.append(part)
    return len(parts) - 1


class _Parts(Transformer[Token, Any]):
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


_GRAMMAR = Grammar("ltl", ["formula"], _DESCRIPTIONS, _Parts())


class WrittenFormula(Specification):
    """It keeps its text, which may have to be read again beside the other side of a question."""

    text: str  # with the prefix
    known: frozenset[str]  # the names of the other side that it was read with
    counts_tokens: bool
    lexemes: list[Lexeme]
    has_chosen: bool
    guesses: set[str]
    reads_values: bool  # if not, each comparison is a name, as it is to Spot
    equations: frozenset[str]  # those like p=1 that compare a number
    doubts: tuple[str, ...]  # the warnings about its text alone

    @property
    def known_names(self) -> Collection[str]:
        """A name that was only guessed must not confirm the same guess on the other side."""
        return [name for name in self.formula.atoms if name not in self.guesses and name not in self.equations]

    @property
    def as_read(self) -> tuple[str, ...]:
        return (as_text(self.lexemes), *self.remarks) if self.has_chosen else self.remarks

    def beside(self, other: Automaton) -> Automaton:
        formula = self.knowing(other.known_names, other.has_counts)
        return formula._with_values(other) if isinstance(formula, WrittenFormula) else formula

    def over_alphabet_of(self, other: Automaton) -> Specification:
        return Specification.over_alphabet_of(self._with_values(other), other)

    def without_values(self) -> WrittenFormula:
        return cast(WrittenFormula, _read(self.text, self.known, self.counts_tokens, reads_values=False))

    def _with_values(self, other: Automaton) -> WrittenFormula:
        """With what the comparisons of both sides mean. A net gives them meanings of its own, and a BA file none."""
        theirs = other.comparisons if isinstance(other, Specification) else {}
        if not self.reads_values or not (self.comparisons or self.terms or theirs):
            return self
        if other.has_counts or other.letters is not None:
            terms: tuple[Domain, ...] = ()
        else:
            terms = tuple(domains_of({**theirs, **self.comparisons}, {*self.own_names, *other.own_names}))
        compared = [name for term in terms for name in term.propositions]
        equations = frozenset([x for x in compared if x in self.comparisons and is_short(x, self.comparisons[x])])
        formula = self
        if equations != self.equations:
            formula = cast(WrittenFormula, _read(self.text, self.known, self.counts_tokens, True, equations))
        if not terms and not formula.terms:
            return formula
        return formula.with_fields(
            terms=terms,
            is_conclusion=False,
            propositions=tuple(dict.fromkeys([*formula.formula.atoms, *compared])),
            warnings=(*formula.doubts, *doubts_about(terms)),
        )

    def knowing(self, names: Collection[str], has_counts: bool = False) -> Automaton:
        # If there was no doubt, it changes nothing to learn of a word that has been taken for a name.
        taken = set() if self.doubts else {lexeme.value for lexeme in self.lexemes if lexeme.kind == "WORD"}
        text = self.text.removeprefix(PREFIX)
        news = occurring([name for name in names if name not in taken and name not in self.known], text)
        if not news and (has_counts == self.counts_tokens or "=" not in text):
            return self
        known = self.known.union(news, taken.intersection(names))
        return _read(self.text, known, has_counts, self.reads_values)


def read_formula(name: str, known: Collection[str] = (), has_counts: bool = False) -> Automaton:
    """A text that starts with the prefix. Each of the `known` names is a proposition wherever it can be.

    If it `has_counts`, p=1 compares the tokens of a place with 1.
    """
    formula = _read(name, frozenset(occurring(known, name) if known else ()), has_counts, reads_values=True)
    return formula.beside(ALL_WORDS) if not has_counts and RELATION.search(name) else formula


def read_ltl(text: str, known: Collection[str] = ()) -> Specification:
    """For a text without the prefix, where PSL will not do. Its comparisons are mere names."""
    formula = _read(PREFIX + text, frozenset(occurring(known, text)), has_counts=False, reads_values=False)
    if not isinstance(formula, Specification):
        raise InputError("it is a formula of PSL", formula.name)
    return formula


def read_printed_formula(text: str, atoms: Collection[str]) -> Specification:
    """A formula of LTL that a program has printed in Spot's syntax. No other side can change what it means."""
    bare = [atom for atom in atoms if atom == name_text(atom) or re.fullmatch("[URWMV]", atom)]
    formula = read_ltl(text, bare)
    return Specification.of(formula.formula, formula.name, formula.propositions)


def _read(
    name: str, known: frozenset[str], has_counts: bool, reads_values: bool, equations: frozenset[str] = frozenset()
) -> Automaton:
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
        with Scope(_draft, _Draft(source, parts, equations)):
            _GRAMMAR.parse(source, text, tokens=lexer)
    except PslError:
        from imc2_plugin.formats.with_spot.formulas import translate_with_spot

        return translate_with_spot(name, "a formula of PSL")
    formula = Ltl(tuple(parts))
    doubts = tuple(dict.fromkeys([f"{name}: {warning}" for warning in lexer.warnings])) if lexer.warnings else ()
    written = WrittenFormula.of(
        formula,
        name,
        formula.atoms,
        warnings=doubts,
        doubts=doubts,
        reads_values=reads_values,
        equations=equations,
        text=name,
        known=known,
        counts_tokens=has_counts,
        lexemes=lexer.lexemes,
        has_chosen=lexer.has_chosen,
        guesses=lexer.guesses,
    )
    if reads_values and not has_counts and RELATION.search(text):
        comparisons, own_names = comparisons_in(lexer.lexemes)
        return written.with_fields(comparisons=comparisons, own_names=own_names)
    return written
