"""The edges that an automaton, as it was read, can take on each of some letters."""

from __future__ import annotations

from collections.abc import Collection, Hashable
from functools import cached_property
from typing import TypeAlias

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.edges import integers
from imc2_plugin.automata.labels import Cube, holds, only_cube
from imc2_plugin.automata.lasso import Letter, true_propositions

# The target, the marks and the index of the label of each edge.
Moves: TypeAlias = list[tuple[int, frozenset[int], int]]

_MOST_STATES_KEPT = 100_000


class Transitions(dict[int, dict[Letter, Moves]]):
    """For a state, its moves on each letter. Filled in as states are met."""

    def __init__(self, automaton: Automaton, letters: Collection[Letter]) -> None:
        self._automaton = automaton
        self._columns = list(map(integers, automaton.edges))
        self._cubes: dict[Letter, Cube] = {}
        spelled: dict[Hashable, list[Letter]] = {}
        none: list[Letter] = []
        for letter in letters:
            true = true_propositions(letter)
            if automaton.letters is None:
                cube = tuple([2 * p + (name in true) for p, name in enumerate(automaton.propositions)])
                self._cubes[letter] = cube
                spelled.setdefault(cube, []).append(letter)
            elif len(true) == 1:
                spelled.setdefault(min(true), []).append(letter)
        count = len(automaton.propositions)
        spellings = automaton.letters or [only_cube(label, count) for label in automaton.labels]
        # A label that stands for one letter is looked up at once; any other is None until it is evaluated.
        self._by_label = [None if spelling is None else spelled.get(spelling, none) for spelling in spellings]

    def __missing__(self, state: int) -> dict[Letter, Moves]:
        if len(self) == _MOST_STATES_KEPT:
            self.clear()
        moves = self[state] = {}
        by_label, mark_sets = self._by_label, self._automaton.mark_sets
        first, labels, targets, marks = self._columns
        for row in range(first[state], first[state + 1]):
            letters = by_label[labels[row]]
            if letters != []:
                for letter in letters or self.satisfying(labels[row]):
                    moves.setdefault(letter, []).append((targets[row], mark_sets[marks[row]], labels[row]))
        return moves

    def satisfying(self, index: int) -> list[Letter]:
        letters = self._by_label[index]
        if letters is None:
            label = self._automaton.labels[index]
            letters = self._by_label[index] = [x for x, literals in self._literals.items() if holds(label, literals)]
        return letters

    @cached_property
    def _literals(self) -> dict[Letter, frozenset[int]]:
        return {letter: frozenset(cube) for letter, cube in self._cubes.items()}
