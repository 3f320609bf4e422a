"""Reads `ltl:` formulas."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import cast

from imc2_plugin.automata.alphabets import ALL_WORDS
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.quoting import name_text
from imc2_plugin.formats.ltl import PREFIX
from imc2_plugin.formats.ltl.lexemes import RELATION, Lexeme, as_text
from imc2_plugin.formats.ltl.lexer import Lexer, PslError
from imc2_plugin.formats.ltl.meanings import Meanings
from imc2_plugin.formats.ltl.names import Names, occurring
from imc2_plugin.formats.ltl.parts import PARSER, parse_parts
from imc2_plugin.formats.ltl.values import comparisons_in, domains_of, doubts_about, is_short
from imc2_plugin.formats.source import Source
from imc2_plugin.logic.domains import Domain
from imc2_plugin.logic.specification import Specification
from imc2_plugin.support.errors import InputError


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
        formula = self.knowing(other.names_in(self.text), other.has_counts)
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
    lexer = Lexer(source, text, Meanings(PARSER, text, Names(known), has_counts))
    try:
        formula = parse_parts(source, text, lexer, equations)
    except PslError:
        from imc2_plugin.formats.with_spot.formulas import translate_with_spot

        return translate_with_spot(name, "a formula of PSL")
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
