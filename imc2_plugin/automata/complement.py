"""A property that is given by its violations, as a never claim gives it."""

from __future__ import annotations

from typing import Self

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.unbuilt import Unbuilt
from imc2_plugin.support.errors import InputError


class Complement(Unbuilt):
    """It accepts the words that `violations`, a Büchi automaton with one initial state, rejects."""

    title = "never claim"
    violations: Automaton
    matched: frozenset[int]  # states of that which accept every word

    @classmethod
    def of(cls, violations: Automaton, matched: frozenset[int], **fields: object) -> Self:
        self = object.__new__(cls)
        vars(self).update(name=violations.name, propositions=violations.propositions, **fields)
        vars(self).update(violations=violations, matched=matched)
        return self

    def __repr__(self) -> str:
        return f"<{self.title} {self.name!r}>"

    @property
    def sizes(self) -> dict[str, int]:
        return {"state": self.violations.num_states}

    def build(self) -> Automaton:
        raise InputError("the words that a model's claim does not match have no automaton; check the model", self.name)
