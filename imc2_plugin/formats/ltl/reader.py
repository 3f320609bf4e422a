"""Reads `ltl:` formulas."""

from __future__ import annotations

import re
from collections.abc import Collection
from functools import cached_property
from typing import TYPE_CHECKING, cast

from imc2_plugin.automata.alphabets import ALL_WORDS
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.quoting import name_text
from imc2_plugin.formats.ltl import PREFIX
from imc2_plugin.formats.ltl.lexemes import RESERVED, as_text, is_only_a_name
from imc2_plugin.formats.ltl.names import occurring
from imc2_plugin.kernel.decoding import plain_formula
from imc2_plugin.logic.specification import Specification
from imc2_plugin.logic.syntax import Ltl, Part
from imc2_plugin.support.errors import InputError

if TYPE_CHECKING:
    from imc2_plugin.formats.ltl.parsing import Parsed
    from imc2_plugin.logic.domains import Domain

_LONGEST_PLAIN_TEXT = 10_000  # the kernel does not look at the clock while it decodes one, nor a report at its lexemes


class WrittenFormula(Specification):
    """It keeps its text, which may have to be read again beside the other side of a question."""

    text: str  # with the prefix
    known: frozenset[str]  # the names of the other side that it was read with
    counts_tokens: bool
    reads_values: bool  # if not, each comparison is a name, as it is to Spot
    words: Collection[str]  # those that have been taken for names, if there was no doubt
    guesses: Collection[str] = ()
    equations: frozenset[str] = frozenset()  # those like p=1 that compare a number
    doubts: tuple[str, ...] = ()  # the warnings about its text alone

    @cached_property
    def parsing(self) -> Parsed:
        """A plain formula has been read without it, and only a report or an old certificate asks for it."""
        from imc2_plugin.formats.ltl.parsing import parsed

        parsing = parsed(self.text, self.known, self.counts_tokens, self.equations)
        assert parsing is not None
        return parsing

    @property
    def known_names(self) -> Collection[str]:
        """A name that was only guessed must not confirm the same guess on the other side."""
        if not self.guesses and not self.equations:
            return self.formula.atoms
        return [name for name in self.formula.atoms if name not in self.guesses and name not in self.equations]

    @property
    def as_read(self) -> tuple[str, ...]:
        return (as_text(self.parsing.lexemes), *self.remarks) if self.parsing.has_chosen else self.remarks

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
        from imc2_plugin.formats.ltl.values import domains_of, doubts_about, is_short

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
        # It changes nothing to learn of a word that has been taken for a name.
        strangers = set(names).difference(self.words, self.known)
        news = occurring(strangers, self.text.removeprefix(PREFIX)) if strangers else ()
        if not news and (has_counts == self.counts_tokens or "=" not in self.text):
            return self
        known = self.known.union(news, set(self.words).intersection(names))
        return _read(self.text, known, has_counts, self.reads_values)


def read_formula(name: str, known: Collection[str] = (), has_counts: bool = False) -> Automaton:
    """A text that starts with the prefix. Each of the `known` names is a proposition wherever it can be.

    If it `has_counts`, p=1 compares the tokens of a place with 1.
    """
    formula = _read(name, frozenset(occurring(known, name) if known else ()), has_counts, reads_values=True)
    return formula.beside(ALL_WORDS) if getattr(formula, "comparisons", None) else formula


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
    text = name.removeprefix(PREFIX)
    settings = {"text": name, "known": known, "counts_tokens": has_counts, "reads_values": reads_values}
    may_be_plain = len(text) <= _LONGEST_PLAIN_TEXT and text.isascii() and all(map(is_only_a_name, known))
    if may_be_plain and (plain := plain_formula(text, RESERVED, Part)) is not None:
        parts, atoms = plain
        return WrittenFormula.of(Ltl(parts), name, atoms, words=atoms, **settings)
    from imc2_plugin.formats.ltl.parsing import parsed

    if (parsing := parsed(name, known, has_counts, equations)) is None:
        from imc2_plugin.formats.with_spot.formulas import translate_with_spot

        return translate_with_spot(name, "a formula of PSL")
    doubts = tuple(dict.fromkeys([f"{name}: {warning}" for warning in parsing.warnings]))
    written = WrittenFormula.of(
        parsing.formula,
        name,
        parsing.formula.atoms,
        warnings=doubts,
        doubts=doubts,
        equations=equations,
        parsing=parsing,
        words=() if doubts else {lexeme.value for lexeme in parsing.lexemes if lexeme.kind == "WORD"},
        guesses=parsing.guesses,
        **settings,
    )
    if reads_values and not has_counts and parsing.has_relations:
        from imc2_plugin.formats.ltl.values import comparisons_in

        comparisons, own_names = comparisons_in(parsing.lexemes)
        return written.with_fields(comparisons=comparisons, own_names=own_names)
    return written
