"""Replays a word on an automaton as it was read. This is the second opinion on every counterexample."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from contextvars import ContextVar
from functools import reduce
from itertools import islice

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Lasso, Letter
from imc2_plugin.checker.cycles import Arc, accepting_component
from imc2_plugin.checker.transitions import Transitions
from imc2_plugin.logic.specification import Specification
from imc2_plugin.logic.truth import Truth
from imc2_plugin.support.clock import watched
from imc2_plugin.support.memory import Allowance
from imc2_plugin.support.scopes import Scope

_FIRST_PORTION = 256
_ARC_BYTES = 400  # with its share of the nodes, and of the search for cycles


class Replay:
    """The runs of an automaton on a word.

    In `arcs`, node `position * num_states + state` is a state about to read that letter of the loop.
    """

    def __init__(self, automaton: Automaton, word: Lasso) -> None:
        self.automaton = automaton
        self.word = word
        self._transitions = Transitions(automaton, dict.fromkeys(word.stem + word.loop))
        self.after_stem = reduce(self.step, word.stem, automaton.initial)
        # An accepting cycle in part of the product settles the matter, so it is explored in growing portions.
        self.arcs: list[Arc] = []
        self.accepting_subgraph: list[Arc] | None = None
        unexplored = iter(watched(self._loop_arcs()))
        while (
            self.after_stem
            and self.accepting_subgraph is None
            and (portion := list(islice(unexplored, _FIRST_PORTION + 3 * len(self.arcs))))
        ):
            self.arcs += portion
            self.accepting_subgraph = accepting_component(self.arcs, automaton.acceptance)

    @property
    def accepted(self) -> bool:
        return self.accepting_subgraph is not None

    def step(self, states: Iterable[int], letter: Letter) -> tuple[int, ...]:
        return tuple(
            {target: None for state in watched(states) for target, _, _ in self._transitions[state].get(letter, ())}
        )

    def letters_of(self, label: int) -> list[Letter]:
        """Those letters of the word that satisfy a label."""
        return self._transitions.satisfying(label)

    def _loop_arcs(self) -> Iterator[Arc]:
        states, loop = self.automaton.num_states, self.word.loop
        nodes = list(self.after_stem)
        seen = set(nodes)
        room = Allowance(f"replaying the word on {self.automaton.name}")
        while nodes:
            node = nodes.pop()
            position, state = divmod(node, states)
            following = (position + 1) % len(loop) * states
            moves = self._transitions[state].get(loop[position], ())
            room.take(_ARC_BYTES * len(moves))
            for target, marks, _ in moves:
                yield node, following + target, marks
                if following + target not in seen:
                    seen.add(following + target)
                    nodes.append(following + target)


_kept: ContextVar[dict[object, Replay] | None] = ContextVar("kept", default=None)


def keeping_replays() -> AbstractContextManager[None, None]:
    """Within the block, `replayed` does each replay once, so that a report can use those that confirmed the word."""
    return Scope(_kept, {})


def replayed(automaton: Automaton, word: Lasso) -> Replay:
    if (kept := _kept.get()) is None:
        return Replay(automaton, word)
    key = automaton, word.stem, word.loop
    return kept.get(key) or kept.setdefault(key, Replay(automaton, word))


def accepts(automaton: Automaton, word: Lasso) -> bool:
    """A formula is judged by its own meaning, so that no translation has to be trusted."""
    return (
        Truth(automaton.formula, word) if isinstance(automaton, Specification) else replayed(automaton, word)
    ).accepted
