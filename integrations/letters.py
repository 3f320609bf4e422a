"""Learners count their letters from 0. This translates for the two learning integrations."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable
from typing import NamedTuple

from imc2_plugin import Automaton, InputError, Lasso

MOST_PROPOSITIONS = 10


class Alphabet(NamedTuple):
    letters: tuple[str | frozenset[str], ...]
    propositions: tuple[str, ...] | None = None

    @classmethod
    def of(cls, automaton: Automaton) -> Alphabet:
        if automaton.letters is not None:
            return cls(automaton.letters)
        names = automaton.propositions
        if len(names) > MOST_PROPOSITIONS:
            raise InputError(
                f"a learner lists all letters, so {MOST_PROPOSITIONS} propositions is the limit", automaton.name
            )
        choices = itertools.product((False, True), repeat=len(names))
        return cls(tuple(frozenset(itertools.compress(names, choice)) for choice in choices), names)

    def automaton(
        self, transitions: Iterable[tuple[Hashable, int, Hashable]], initial: Hashable, accepting: Iterable[Hashable]
    ) -> Automaton:
        """A Büchi automaton whose states are renamed 0, 1, …"""
        number = {initial: 0}
        edges = [
            (number.setdefault(source, len(number)), self.letters[letter], number.setdefault(target, len(number)))
            for source, letter, target in transitions
        ]
        final = [number[state] for state in accepting if state in number]
        return Automaton.from_transitions(edges, initial=[0], accepting=final, propositions=self.propositions)

    def numbered(self, word: Lasso) -> tuple[tuple[int, ...], tuple[int, ...]]:
        return tuple(map(self.letters.index, word.stem)), tuple(map(self.letters.index, word.loop))
