"""Replays a word on an automaton as it was read. This is the second opinion on every counterexample."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from contextvars import ContextVar
from functools import cached_property, reduce
from itertools import islice
from typing import TYPE_CHECKING, cast

from imc2_plugin.automata.acceptance import Atom, Condition
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.complement import Complement
from imc2_plugin.automata.lasso import Lasso, Letter
from imc2_plugin.checker.cycles import Arc, accepting_component
from imc2_plugin.checker.transitions import Transitions
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import Allowance
from imc2_plugin.support.scopes import Scope

if TYPE_CHECKING:
    from imc2_plugin.logic.specification import Specification

_FIRST_PORTION = _NODES_BETWEEN_CHECKPOINTS = 256
_NODE_BYTES = 600  # on the path, with a set of marks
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
        if (needed := _needed_marks(automaton.acceptance)) is None:
            self.accepted = self.accepting_subgraph is not None
        else:
            self.accepted = bool(self.after_stem) and self._has_cycle_with(needed)

    @property
    def arcs(self) -> list[Arc]:
        return self._explored[0]

    @property
    def accepting_subgraph(self) -> list[Arc] | None:
        return self._explored[1]

    def step(self, states: Iterable[int], letter: Letter) -> tuple[int, ...]:
        return tuple(
            {target: None for state in watched(states) for target, _, _ in self._transitions[state].get(letter, ())}
        )

    def letters_of(self, label: int) -> list[Letter]:
        """Those letters of the word that satisfy a label."""
        return self._transitions.satisfying(label)

    def _has_cycle_with(self, needed: frozenset[int]) -> bool:
        """Couvreur's search (FM 1999), for the commonest conditions. It stops at the first cycle, and keeps no arcs."""
        states, loop, transitions = self.automaton.num_states, self.word.loop, self._transitions
        room = Allowance(f"replaying the word on {self.automaton.name}")
        numbers: dict[int, int] = {}  # in the order of discovery, or 0 once no cycle through the node is left
        live: list[int] = []
        roots: list[tuple[int, frozenset[int], frozenset[int]]] = []  # the marks that lack inside, and those on entry
        path = [(0, 0, iter([(state, needed, 0) for state in self.after_stem]))]
        while path:
            number, following, moves = path[-1]
            for state, marks, _ in moves:
                if (known := numbers.get(following + state)) is None:
                    known = numbers[following + state] = len(numbers) + 1
                    live.append(following + state)
                    roots.append((known, needed, marks))
                    position = following // states
                    onward = transitions[state].get(loop[position], ())
                    path.append((known, (position + 1) % len(loop) * states, iter(onward)))
                    if known % _NODES_BETWEEN_CHECKPOINTS == 0 or len(onward) > _NODES_BETWEEN_CHECKPOINTS:
                        checkpoint()
                        room.take(_NODE_BYTES * _NODES_BETWEEN_CHECKPOINTS * (known % _NODES_BETWEEN_CHECKPOINTS == 0))
                    break
                if known:
                    root, lacking, on_entry = roots.pop()
                    lacking -= marks
                    while root > known:
                        lacking -= on_entry
                        root, lacking_below, on_entry = roots.pop()
                        lacking &= lacking_below
                    if not lacking:
                        return True
                    roots.append((root, lacking, on_entry))
            else:
                path.pop()
                if roots and roots[-1][0] == number:
                    roots.pop()
                    while live and numbers[live[-1]] >= number:
                        numbers[live.pop()] = 0
        return False

    @cached_property
    def _explored(self) -> tuple[list[Arc], list[Arc] | None]:
        """An accepting cycle in part of the product settles the matter, so it is explored in growing portions."""
        arcs, subgraph, unexplored = list[Arc](), None, iter(watched(self._loop_arcs()))
        while subgraph is None and (portion := list(islice(unexplored, _FIRST_PORTION + 3 * len(arcs)))):
            arcs += portion
            subgraph = accepting_component(arcs, self.automaton.acceptance)
        return arcs, subgraph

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


def _needed_marks(condition: Condition) -> frozenset[int] | None:
    """For a Büchi condition, generalised or not."""
    atoms = (condition,) if isinstance(condition, Atom) else condition.operands if condition.operator == "&" else [None]
    plain = [x.colour.number for x in atoms if isinstance(x, Atom) and not x.finite and not x.colour.complemented]
    return frozenset(plain) if len(plain) == len(atoms) else None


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
    if automaton.kind == "formula":
        return cast("Specification", automaton).holds_on(word)
    if isinstance(automaton, Complement):
        return not replayed(automaton.violations, word).accepted
    return replayed(automaton.whole, word).accepted
