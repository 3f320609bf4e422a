"""A formula in the place of an automaton."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any, Self

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Lasso, true_propositions
from imc2_plugin.automata.unbuilt import Unbuilt
from imc2_plugin.logic.syntax import Ltl
from imc2_plugin.support.errors import quoted, some_of


class Specification(Unbuilt):
    """To a check it is a formula. To anyone who asks for its states or edges it is an automaton, built then."""

    kind = title = "formula"
    formula: Ltl
    # Those of the other side, if it has any. Each proposition is then a letter, and exactly one holds at each step.
    letters_beside: tuple[str, ...] = ()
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

    @property
    def as_read(self) -> tuple[str, ...]:
        return self.remarks

    def negated(self) -> Specification:
        name = f"the negation of {self.name}"
        return Specification.of(self.formula.negated(), name, self.propositions, letters_beside=self.letters_beside)

    def is_over_alphabet(self, word: Lasso) -> bool:
        if not self.letters_beside:
            return True
        possible = {frozenset([letter]) for letter in self.propositions}
        return all(true_propositions(letter) in possible for letter in word.stem + word.loop)

    def over_alphabet_of(self, other: Automaton) -> Self:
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
        from imc2_plugin.automata.alphabets import restricted_to_one_hot
        from imc2_plugin.logic.translation import translate

        automaton = translate(self.formula, self.propositions, self.name)
        return restricted_to_one_hot(automaton) if self.letters_beside else automaton
