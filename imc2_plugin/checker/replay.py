"""Replays a word on an automaton as it was read. This is the second opinion on every counterexample."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property, reduce
from itertools import islice
from typing import TypeAlias

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.edges import integers
from imc2_plugin.automata.labels import Cube, holds, only_cube
from imc2_plugin.automata.lasso import Lasso, Letter, true_propositions
from imc2_plugin.checker.cycles import Arc, accepting_component

Moves: TypeAlias = list[tuple[int, frozenset[int]]]

_FIRST_PORTION = 256
_MOST_STATES_KEPT = 100_000


class _Transitions(dict[int, dict[Letter, Moves]]):
    """For a state, the targets and marks of its edges on each of some letters. Filled in as states are met."""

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
                    moves.setdefault(letter, []).append((targets[row], mark_sets[marks[row]]))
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


class Replay:
    """The runs of an automaton on a word.

    In `arcs`, node `position * num_states + state` is a state about to read that letter of the loop.
    """

    def __init__(self, automaton: Automaton, word: Lasso) -> None:
        self.automaton = automaton
        self.word = word
        self._transitions = _Transitions(automaton, dict.fromkeys(word.stem + word.loop))
        self.after_stem = reduce(self.step, word.stem, automaton.initial)
        # An accepting cycle in part of the product settles the matter, so it is explored in growing portions.
        self.arcs: list[Arc] = []
        self.accepting_subgraph: list[Arc] | None = None
        unexplored = self._loop_arcs()
        while self.accepting_subgraph is None and (
            portion := list(islice(unexplored, _FIRST_PORTION + 3 * len(self.arcs)))
        ):
            self.arcs += portion
            self.accepting_subgraph = accepting_component(self.arcs, automaton.acceptance)

    @property
    def accepted(self) -> bool:
        return self.accepting_subgraph is not None

    def step(self, states: Iterable[int], letter: Letter) -> tuple[int, ...]:
        return tuple({target: None for state in states for target, _ in self._transitions[state].get(letter, ())})

    def letters_of(self, label: int) -> list[Letter]:
        """Those letters of the word that satisfy a label."""
        return self._transitions.satisfying(label)

    def _loop_arcs(self) -> Iterator[Arc]:
        states, loop = self.automaton.num_states, self.word.loop
        nodes = list(self.after_stem)
        seen = set(nodes)
        while nodes:
            node = nodes.pop()
            position, state = divmod(node, states)
            following = (position + 1) % len(loop) * states
            for target, marks in self._transitions[state].get(loop[position], ()):
                yield node, following + target, marks
                if following + target not in seen:
                    seen.add(following + target)
                    nodes.append(following + target)


_kept: ContextVar[dict[tuple[Automaton, Lasso], Replay] | None] = ContextVar("kept", default=None)


@contextmanager
def keeping_replays() -> Iterator[None]:
    """Within the block, `replayed` does each replay once, so that a report can use those that confirmed the word."""
    token = _kept.set({})
    try:
        yield
    finally:
        _kept.reset(token)


def replayed(automaton: Automaton, word: Lasso) -> Replay:
    if (kept := _kept.get()) is None:
        return Replay(automaton, word)
    if (automaton, word) not in kept:
        kept[automaton, word] = Replay(automaton, word)
    return kept[automaton, word]
