"""A formula in the place of an automaton."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Self

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.automata.unbuilt import Unbuilt
from imc2_plugin.logic.domains import Comparison, Domain, domain_of_letters, unless_impossible
from imc2_plugin.logic.syntax import Ltl
from imc2_plugin.logic.truth import Truth
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import quoted, some_of

if TYPE_CHECKING:
    from imc2_plugin.logic.translation import Translation


class Specification(Unbuilt):
    """To a check it is a formula. To anyone who asks for its states or edges it is an automaton, built then."""

    kind = title = "formula"
    formula: Ltl
    # Those of the other side, if it has any. Each proposition is then a letter, and exactly one holds at each step.
    letters_beside: tuple[str, ...] = ()
    comparisons: Mapping[str, Comparison] = MappingProxyType({})  # that it makes, by their names
    terms: tuple[Domain, ...] = ()  # that either side compares with numbers
    is_conclusion = False
    remarks: tuple[str, ...] = ()  # what its names stand for, where that is not plain

    @classmethod
    def of(cls, formula: Ltl, name: str, propositions: tuple[str, ...], **fields: object) -> Self:
        self = object.__new__(cls)
        vars(self).update(formula=formula, name=name, propositions=propositions, **fields)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return object.__new__, (type(self),), vars(self.with_fields())

    def __repr__(self) -> str:
        return f"<Automaton {self.name!r}>"

    @property
    def sizes(self) -> dict[str, int]:
        return {}

    @property
    def known_names(self) -> Collection[str]:
        return self.formula.atoms

    @cached_property
    def own_names(self) -> Collection[str]:
        return self.formula.atoms

    @property
    def as_read(self) -> tuple[str, ...]:
        return self.remarks

    @property
    def domains(self) -> tuple[Domain, ...]:
        return (domain_of_letters(self.propositions),) if self.letters_beside else self.terms

    @property
    def conclusion(self) -> Ltl:
        """What a word of A has to satisfy. A BA file reads no impossible letter, so those need no excuse."""
        return unless_impossible(self.formula, self.terms) if self.terms else self.formula

    def negated(self) -> Specification:
        alphabet = {"letters_beside": self.letters_beside, "comparisons": dict(self.comparisons), "terms": self.terms}
        opposite = Specification.of(self.formula.negated(), f"the negation of {self.name}", self.propositions)
        return opposite.with_fields(own_names=self.own_names, **alphabet)

    def as_conclusion(self) -> Self:
        return self.with_fields(is_conclusion=True) if self.terms else self

    def is_over_alphabet(self, word: Lasso) -> bool:
        domains = self.domains
        return not domains or all(
            x.value_in(letter) is not None for x in domains for letter in watched({*word.stem, *word.loop})
        )

    def holds_on(self, word: Lasso) -> bool:
        return self.is_over_alphabet(word) and Truth(self.formula, word).accepted

    def over_alphabet_of(self, other: Automaton) -> Specification:
        """A letter that the formula does not name is a letter too. An action stands for the letters that have it."""
        letters = other.letters or ()
        if letters == self.letters_beside:
            return self
        atoms = dict.fromkeys(self.formula.atoms)
        actions = {name: meant for name, meant in other.actions.items() if name in atoms}
        formula = self.formula.with_choices(actions)
        return self.with_fields(
            formula=formula,
            propositions=tuple(dict.fromkeys([*formula.atoms, *letters])),
            letters_beside=letters,
            remarks=tuple([f"{quoted(name)} stands for {some_of(meant)}" for name, meant in actions.items()]),
            warnings=self.warnings + other.warnings_about_names(atoms),
        )

    def build(self) -> Automaton:
        return self.translation().automaton()

    @cached_property
    def unpruned(self) -> Automaton:
        """With the implied obligations too. Stored traces and proofs speak of its states."""
        return self.translation(drops_implied=False).automaton()

    def translation(self, beside: Automaton | None = None, drops_implied: bool = True) -> Translation:
        """Beside an automaton, it keeps only the propositions that the automaton has."""
        from imc2_plugin.logic.translation import Translation

        formula, domains = (self.conclusion, ()) if self.is_conclusion else (self.formula, self.domains)
        observed = None if beside is None else beside.letters or beside.propositions
        return Translation(formula, self.propositions, self.name, domains, observed, drops_implied)
