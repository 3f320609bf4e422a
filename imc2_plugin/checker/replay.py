"""Replays a word on an automaton as it was read. This is the second opinion on every counterexample."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from contextvars import ContextVar
from functools import cached_property, reduce
from itertools import islice
from typing import TYPE_CHECKING, Final, TypeAlias, cast

from imc2_plugin.automata.acceptance import Atom, Condition, operands
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.complement import Complement
from imc2_plugin.automata.lasso import Lasso, Letter
from imc2_plugin.checker.cycles import Arc, accepting_scc
from imc2_plugin.checker.transitions import Transitions
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import Allowance
from imc2_plugin.support.scopes import Scope

if TYPE_CHECKING:
    from imc2_plugin.logic.specification import Specification

# Its number, the needed marks that no edge among its nodes has, and the marks of the edge that led to it.
_Root: TypeAlias = tuple[int, frozenset[int], frozenset[int]]
_NUMBER: Final = 0
_DEAD = 0  # no cycle through the node is left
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
        """Couvreur's search (FM 1999), for the commonest conditions. It stops at the first cycle, and keeps no arcs.

        A *root* is the first of some nodes that are known to be strongly connected.
        """
        states, loop, transitions = self.automaton.num_states, self.word.loop, self._transitions
        room = Allowance(f"replaying the word on {self.automaton.name}")
        numbers: dict[int, int] = {}  # of the nodes, from 1 in the order of discovery, or _DEAD
        live: list[int] = []
        roots: list[_Root] = []
        # For each node on it: its number, where the nodes of the next position start, and its edges that are left.
        path = [(0, 0, iter([(state, needed, 0) for state in self.after_stem]))]
        while path:
            number, offset, edges = path[-1]
            for state, marks, _ in edges:
                node = offset + state
                if node not in numbers:
                    found = numbers[node] = len(numbers) + 1
                    live.append(node)
                    roots.append((found, needed, marks))
                    position = offset // states
                    onward = transitions[state].get(loop[position], ())
                    path.append((found, (position + 1) % len(loop) * states, iter(onward)))
                    if found % _NODES_BETWEEN_CHECKPOINTS == 0:
                        checkpoint()
                        room.take(_NODE_BYTES * _NODES_BETWEEN_CHECKPOINTS)
                    elif len(onward) > _NODES_BETWEEN_CHECKPOINTS:
                        checkpoint()
                    break
                if numbers[node] != _DEAD and not _lacking_after_merging(roots, numbers[node], marks):
                    return True
            else:  # the node has no edge left
                path.pop()
                if roots and roots[-1][_NUMBER] == number:
                    roots.pop()
                    while live and numbers[live[-1]] >= number:
                        numbers[live.pop()] = _DEAD
        return False

    @cached_property
    def _explored(self) -> tuple[list[Arc], list[Arc] | None]:
        """An accepting cycle in part of the product settles the matter, so it is explored in growing portions."""
        arcs, subgraph, unexplored = list[Arc](), None, iter(watched(self._loop_arcs()))
        while subgraph is None and (portion := list(islice(unexplored, _FIRST_PORTION + 3 * len(arcs)))):
            arcs += portion
            subgraph = accepting_scc(arcs, self.automaton.acceptance)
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
            edges = self._transitions[state].get(loop[position], ())
            room.take(_ARC_BYTES * len(edges))
            for target, marks, _ in edges:
                yield node, following + target, marks
                if following + target not in seen:
                    seen.add(following + target)
                    nodes.append(following + target)


def _lacking_after_merging(roots: list[_Root], target: int, marks: frozenset[int]) -> frozenset[int]:
    """An edge with these marks has closed a cycle, so the roots that were found after its target become one."""
    number, lacking, on_entry = roots.pop()
    lacking -= marks
    while number > target:
        lacking -= on_entry
        number, lacking_there, on_entry = roots.pop()
        lacking &= lacking_there
    roots.append((number, lacking, on_entry))
    return lacking


def _needed_marks(condition: Condition) -> frozenset[int] | None:
    """For a Büchi condition, generalised or not. None for any other."""
    needed = []
    for conjunct in operands(condition, "&"):
        if not isinstance(conjunct, Atom) or conjunct.finite or conjunct.colour.complemented:
            return None
        needed.append(conjunct.colour.number)
    return frozenset(needed)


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
