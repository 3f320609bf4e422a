"""The edges that an automaton, as it was read, can take on each of some letters."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Mapping
from itertools import compress
from typing import TypeAlias

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.edges import integers
from imc2_plugin.automata.labels import holds, only_cube
from imc2_plugin.automata.lasso import Letter, true_propositions
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import Allowance, budget_bytes, require_memory

# The target, the marks and the index of the label of each.
Edges: TypeAlias = list[tuple[int, frozenset[int], int]]

_MOST_STATES_KEPT = 100_000
_MOST_LETTERS_TRIED = 3
_EDGES_OF_A_SMALL_STATE = 256
_POINTER_BYTES, _LETTER_BYTES = 8, 200
_UNTRIED: list[Letter] = ["the label has yet to be evaluated"]


class Transitions(dict[int, dict[Letter, Edges]]):
    """For a state, its edges on each letter. Filled in as states are met."""

    def __init__(self, automaton: Automaton, letters: Collection[Letter]) -> None:
        self._automaton = automaton
        self._columns = list(map(integers, automaton.edges))
        self._what = f"following the edges of {automaton.name}"
        self._room, self._bytes, self._most_bytes = Allowance(self._what), 0, budget_bytes() / 2
        self._by_label: list[list[Letter]]
        if automaton.letters is not None:
            names = {letter: min(true) for letter in letters if len(true := true_propositions(letter)) == 1}
            self._by_label = _looked_up(automaton.letters, names)
            return
        count = len(automaton.propositions)
        # A letter is kept as its difference from the one with no true proposition, so that its size is its own.
        self._literals = set(range(0, 2 * count, 2))
        negation = dict(zip(automaton.propositions, range(0, 2 * count, 2), strict=True))
        self._differences: dict[Letter, frozenset[int]] = {}
        for letter in watched(letters):
            negations = [negation[name] for name in true_propositions(letter) if name in negation]
            self._differences[letter] = frozenset(negations + [literal + 1 for literal in negations])
        if len(letters) > _MOST_LETTERS_TRIED:  # a label that stands for one letter is looked up instead
            cubes = (only_cube(label, count) for label in automaton.labels)
            spellings = (None if cube is None else frozenset(cube) ^ self._literals for cube in cubes)
            self._by_label = _looked_up(spellings, self._differences)
        else:
            self._by_label = [_UNTRIED] * len(automaton.labels)

    def __missing__(self, state: int) -> dict[Letter, Edges]:
        if len(self) == _MOST_STATES_KEPT or self._bytes > self._most_bytes:
            self.clear()
            self._bytes = 0
        edges: dict[Letter, Edges] = {}
        by_label, mark_sets = self._by_label, self._automaton.mark_sets
        first, labels, targets, marks = self._columns
        start, end, count = first[state], first[state + 1], 0
        may_have_a_letter = map(by_label.__getitem__, labels[start:end])
        for row in compress(range(start, end), may_have_a_letter):
            label = labels[row]
            letters = self.satisfying(label) if by_label[label] is _UNTRIED else by_label[label]
            edge = targets[row], mark_sets[marks[row]], label
            for letter in letters:
                edges.setdefault(letter, []).append(edge)
            count += len(letters)
            if count > _EDGES_OF_A_SMALL_STATE:
                checkpoint()
                require_memory(_POINTER_BYTES * count, self._what)
        self._bytes += _LETTER_BYTES * len(edges) + _POINTER_BYTES * count
        self[state] = edges
        return edges

    def satisfying(self, index: int) -> list[Letter]:
        """The letters that satisfy the label with this index."""
        letters = self._by_label[index]
        if letters is _UNTRIED:
            label, letters, literals = self._automaton.labels[index], [], self._literals
            for letter, difference in self._differences.items():
                checkpoint()
                literals ^= difference
                if holds(label, literals):
                    letters.append(letter)
                literals ^= difference
            if len(letters) > 1:
                self._room.take(_POINTER_BYTES * len(letters))
            self._by_label[index] = letters
        return letters


def _looked_up(spellings: Iterable[Hashable], spelled: Mapping[Letter, Hashable]) -> list[list[Letter]]:
    """For the spelling of each label, the letters that are spelled so."""
    letters: dict[Hashable, list[Letter]] = {}
    for letter, spelling in spelled.items():
        letters.setdefault(spelling, []).append(letter)
    none: list[Letter] = []
    return [_UNTRIED if spelling is None else letters.get(spelling, none) for spelling in watched(spellings)]
