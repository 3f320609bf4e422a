"""The edges that an automaton, as it was read, can take on each of some letters."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Mapping
from itertools import compress
from typing import TypeAlias

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.edges import integers
from imc2_plugin.automata.labels import holds, only_cube
from imc2_plugin.automata.lasso import Letter, true_propositions

# The target, the marks and the index of the label of each edge.
Moves: TypeAlias = list[tuple[int, frozenset[int], int]]

_MOST_STATES_KEPT = 100_000
_MOST_LETTERS_TRIED = 3
_UNTRIED: list[Letter] = ["the label has yet to be evaluated"]


class Transitions(dict[int, dict[Letter, Moves]]):
    """For a state, its moves on each letter. Filled in as states are met."""

    def __init__(self, automaton: Automaton, letters: Collection[Letter]) -> None:
        self._automaton = automaton
        self._columns = list(map(integers, automaton.edges))
        self._by_label: list[list[Letter]]
        if automaton.letters is not None:
            names = {x: min(true) for x in letters if len(true := true_propositions(x)) == 1}
            self._by_label = _looked_up(automaton.letters, names)
            return
        propositions = automaton.propositions
        cubes = {
            letter: tuple([2 * p + (name in true) for p, name in enumerate(propositions)])
            for letter, true in zip(letters, map(true_propositions, letters), strict=True)
        }
        self._literals = {letter: frozenset(cube) for letter, cube in cubes.items()}
        if len(letters) > _MOST_LETTERS_TRIED:  # a label that stands for one letter is looked up instead
            self._by_label = _looked_up([only_cube(label, len(propositions)) for label in automaton.labels], cubes)
        else:
            self._by_label = [_UNTRIED] * len(automaton.labels)

    def __missing__(self, state: int) -> dict[Letter, Moves]:
        if len(self) == _MOST_STATES_KEPT:
            self.clear()
        moves = self[state] = {}
        by_label, mark_sets = self._by_label, self._automaton.mark_sets
        first, labels, targets, marks = self._columns
        start, end = first[state], first[state + 1]
        for row in compress(range(start, end), map(by_label.__getitem__, labels[start:end])):
            for letter in self.satisfying(labels[row]):
                moves.setdefault(letter, []).append((targets[row], mark_sets[marks[row]], labels[row]))
        return moves

    def satisfying(self, index: int) -> list[Letter]:
        letters = self._by_label[index]
        if letters is _UNTRIED:
            label = self._automaton.labels[index]
            letters = self._by_label[index] = []
            for letter, literals in self._literals.items():
                if holds(label, literals):
                    letters.append(letter)
        return letters


def _looked_up(spellings: Iterable[Hashable], spelled: Mapping[Letter, Hashable]) -> list[list[Letter]]:
    """For the spelling of each label, the letters that are spelled so."""
    letters: dict[Hashable, list[Letter]] = {}
    for letter, spelling in spelled.items():
        letters.setdefault(spelling, []).append(letter)
    none: list[Letter] = []
    return [_UNTRIED if spelling is None else letters.get(spelling, none) for spelling in spellings]
