"""A formula in the place of an automaton."""

from __future__ import annotations

from functools import cached_property
from typing import Any, NamedTuple, Self

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.unbuilt import Unbuilt
from imc2_plugin.logic.syntax import Ltl


class Reading(NamedTuple):
    """How a formula came from its text, which may have to be read again beside another automaton."""

    text: str = ""
    known: frozenset[str] = frozenset()  # the names that were taken for propositions wherever they could be
    doubtful: frozenset[str] = frozenset()  # the gists of names that would change the reading, if they were known
    departs_from_spot: bool = False


class Specification(Unbuilt):
    """To a check it is a formula. To anyone who asks for its states or edges it is an automaton, built then."""

    formula: Ltl
    reading: Reading

    def __new__(cls, **fields: Any) -> Any:
        """`dataclasses.replace` comes here, and what it makes is no longer the formula."""
        return Automaton(**fields)

    @classmethod
    def of(
        cls, formula: Ltl, reading: Reading, name: str, propositions: tuple[str, ...], warnings: tuple[str, ...]
    ) -> Self:
        self = object.__new__(cls)
        vars(self).update(formula=formula, reading=reading, name=name, propositions=propositions, warnings=warnings)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return self.of, (self.formula, self.reading, self.name, self.propositions, self.warnings)

    def __repr__(self) -> str:
        return f"<Automaton {self.name!r}>"

    def negated(self) -> Specification:
        return self.of(self.formula.negated(), Reading(), f"the negation of {self.name}", self.propositions, ())

    @cached_property
    def whole(self) -> Automaton:
        from imc2_plugin.logic.translation import translate

        return translate(self.formula, self.propositions, self.name)
