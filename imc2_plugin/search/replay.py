"""Replays a word on an automaton as it was read. This is the second opinion on every counterexample."""

from __future__ import annotations

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.edges import integers
from imc2_plugin.automata.labels import holds
from imc2_plugin.automata.lasso import Lasso, Letter, true_propositions
from imc2_plugin.search.cycles import Arc, accepting_component


class _Enabled(dict[int, bool]):
    """Which labels a letter satisfies, worked out as they are asked for."""

    def __init__(self, automaton: Automaton, letter: Letter) -> None:
        self._automaton = automaton
        self._true = true_propositions(letter)
        self._literals = frozenset([2 * p + (name in self._true) for p, name in enumerate(automaton.propositions)])

    def __missing__(self, label: int) -> bool:
        letters = self._automaton.letters
        if letters is None:
            verdict = holds(self._automaton.labels[label], self._literals)
        else:
            verdict = len(self._true) == 1 and letters[label] in self._true
        self[label] = verdict
        return verdict


class Replay:
    """All the runs of an automaton on a word.

    `layers[i]` maps each state reached after i letters of the stem to a predecessor. Within the loop,
    node `position * num_states + state` is a state about to read that letter of the loop.
    """

    def __init__(self, automaton: Automaton, word: Lasso) -> None:
        self.automaton = automaton
        self.word = word
        self._columns = [integers(column) for column in automaton.edges]
        self._enabled = {letter: _Enabled(automaton, letter) for letter in {*word.stem, *word.loop}}
        self._moves: dict[tuple[int, Letter], list[tuple[int, frozenset[int]]]] = {}
        self.layers = [dict.fromkeys(automaton.initial, -1)]
        for letter in word.stem:
            self.layers.append({target: q for q in self.layers[-1] for target, _ in self.moves(q, letter)})
        self.arcs = self._loop_arcs()
        self.core = accepting_component(self.arcs, automaton.acceptance)

    @property
    def accepted(self) -> bool:
        return self.core is not None

    def moves(self, state: int, letter: Letter) -> list[tuple[int, frozenset[int]]]:
        """The targets and marks of the edges that a state takes on a letter."""
        moves = self._moves.get((state, letter))
        if moves is None:
            first, labels, targets, marks = self._columns
            enabled, mark_sets = self._enabled[letter], self.automaton.mark_sets
            rows = range(first[state], first[state + 1])
            moves = [(targets[row], mark_sets[marks[row]]) for row in rows if enabled[labels[row]]]
            self._moves[state, letter] = moves
        return moves

    def _loop_arcs(self) -> list[Arc]:
        states, loop = self.automaton.num_states, self.word.loop
        arcs = []
        nodes = list(self.layers[-1])
        seen = set(nodes)
        for node in nodes:
            position, state = divmod(node, states)
            following = (position + 1) % len(loop) * states
            for target, marks in self.moves(state, loop[position]):
                arcs.append((node, following + target, marks))
                if following + target not in seen:
                    seen.add(following + target)
                    nodes.append(following + target)
        return arcs
