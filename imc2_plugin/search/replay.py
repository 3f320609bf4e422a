"""Replays a word on an automaton as it was read. This is the second opinion on every counterexample."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TypeAlias

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.edges import integers
from imc2_plugin.automata.labels import holds, only_cube
from imc2_plugin.automata.lasso import Lasso, Letter, true_propositions
from imc2_plugin.search.cycles import Arc, accepting_component

Moves: TypeAlias = list[tuple[int, frozenset[int]]]


class _Transitions(dict[int, dict[Letter, Moves]]):
    """For a state, the targets and marks of its edges on each of some letters. Filled in as states are met."""

    def __init__(self, automaton: Automaton, letters: Iterable[Letter]) -> None:
        self._automaton = automaton
        self._columns = list(map(integers, automaton.edges))
        self._literals: dict[Letter, frozenset[int]] = {}
        self._by_spelling: dict[Hashable, list[Letter]] = {}
        self._by_label: dict[int, list[Letter]] = {}
        for letter in letters:
            true = true_propositions(letter)
            cube = tuple([2 * p + (name in true) for p, name in enumerate(automaton.propositions)])
            self._literals[letter] = frozenset(cube)
            spelling = cube if automaton.letters is None else min(true) if len(true) == 1 else None
            self._by_spelling.setdefault(spelling, []).append(letter)

    def __missing__(self, state: int) -> dict[Letter, Moves]:
        moves = self[state] = {}
        by_label, mark_sets = self._by_label, self._automaton.mark_sets
        first, labels, targets, marks = self._columns
        for row in range(first[state], first[state + 1]):
            label = labels[row]
            if label not in by_label:
                by_label[label] = self.satisfying(label)
            for letter in by_label[label]:
                moves.setdefault(letter, []).append((targets[row], mark_sets[marks[row]]))
        return moves

    def satisfying(self, index: int) -> list[Letter]:
        automaton = self._automaton
        if automaton.letters is not None:
            return self._by_spelling.get(automaton.letters[index], [])
        label = automaton.labels[index]
        if (cube := only_cube(label, len(automaton.propositions))) is not None:
            return self._by_spelling.get(cube, [])
        return [letter for letter, literals in self._literals.items() if holds(label, literals)]


class Replay:
    """All the runs of an automaton on a word.

    `layers[i]` maps each state reached after i letters of the stem to a predecessor. Within the loop,
    node `position * num_states + state` is a state about to read that letter of the loop.
    """

    def __init__(self, automaton: Automaton, word: Lasso) -> None:
        self.automaton = automaton
        self.word = word
        self._transitions = _Transitions(automaton, dict.fromkeys(word.stem + word.loop))
        self.layers = [dict.fromkeys(automaton.initial, -1)]
        for letter in word.stem:
            self.layers.append(self.step(self.layers[-1], letter))
        self.arcs = self._loop_arcs()
        self.core = accepting_component(self.arcs, automaton.acceptance)

    @property
    def accepted(self) -> bool:
        return self.core is not None

    def step(self, states: Iterable[int], letter: Letter) -> dict[int, int]:
        """The successors of some states, each with a predecessor."""
        return {target: state for state in states for target, _ in self._transitions[state].get(letter, ())}

    def letters_of(self, label: int) -> list[Letter]:
        """Those letters of the word that satisfy a label."""
        return self._transitions.satisfying(label)

    def _loop_arcs(self) -> list[Arc]:
        states, loop = self.automaton.num_states, self.word.loop
        arcs = []
        nodes = list(self.layers[-1])
        seen = set(nodes)
        for node in nodes:
            position, state = divmod(node, states)
            following = (position + 1) % len(loop) * states
            for target, marks in self._transitions[state].get(loop[position], ()):
                arcs.append((node, following + target, marks))
                if following + target not in seen:
                    seen.add(following + target)
                    nodes.append(following + target)
        return arcs
