"""A small system as an automaton."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import NamedTuple

from imc2_plugin.automata.acceptance import Atom, Colour, Condition, join
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.building import explore
from imc2_plugin.automata.edges import EdgeTable
from imc2_plugin.automata.labels import points
from imc2_plugin.automata.lasso import Letter, true_propositions
from imc2_plugin.support import limits
from imc2_plugin.support.errors import TooLargeError
from imc2_plugin.support.memory import Allowance
from imc2_plugin.systems.cursor import Cursor, Move, Walkable

_CELL_BYTES, _ACTOR_BYTES = 8, 40


class _Node(NamedTuple):
    state: Hashable
    awaited: str | None  # the component that has to accept next


def unfolded(system: Walkable) -> Automaton:
    """A Büchi automaton. Its states wait for the rejecting components in turn, and accept when none is left."""
    unfolding, accepting_ends, may_rest_wrongly = _Unfolding(system), set[_Node](), False

    def successors(node: _Node) -> Iterator[tuple[int, _Node, int]]:
        nonlocal may_rest_wrongly
        here = system.cursor(node.state)
        rejecting, steps = here.rejecting(), unfolding.steps(here)
        following = min((name for name in rejecting if node.awaited is None or name >= node.awaited), default=None)
        may_rest_wrongly |= bool(steps and rejecting) and following is None
        if not steps and not rejecting:
            accepting_ends.add(node)
        return ((letter, _Node(target, following), following is None) for letter, target, _ in steps)

    starts = [_Node(state, None) for state in unfolding.starts()]
    nodes, edges = explore(starts, successors, system.name)
    warning = (
        f"{system.name}: this automaton has the words of the network, but as a component it could rest where the "
        "network does not accept; give a larger network the components themselves"
    )
    return replace(
        unfolding.automaton(len(starts), edges),
        accepting_ends=frozenset([number for number, node in enumerate(nodes) if node in accepting_ends]),
        warnings=(warning,) if may_rest_wrongly else (),
    )


def fairly_unfolded(system: Walkable, is_strong: bool) -> Automaton:
    """The words of the fair runs of a net or a model.

    Each actor has two marks: the even one on the steps that keep it waiting, and the odd one on those that it takes.
    """
    unfolding, room = _Unfolding(system), Allowance(f"unfolding {system.name}")
    actors: dict[Hashable, int] = {}
    mark_sets: dict[frozenset[int], int] = {}

    def successors(state: Hashable) -> Iterator[tuple[int, Hashable, int]]:
        steps = unfolding.steps(system.cursor(state))
        able = {actors.setdefault(actor, len(actors)) for _, _, move in steps for actor in move.actors}
        for letter, target, move in steps:
            room.take(_ACTOR_BYTES * len(able))
            moving = [actors[actor] for actor in move.actors]
            marks = [2 * x for x in able.difference(moving)] + [2 * x + 1 for x in moving if is_strong]
            yield letter, target, mark_sets.setdefault(frozenset(marks), len(mark_sets))

    def is_treated_fairly(waiting: int) -> Condition:
        if is_strong:
            return join("|", [Atom(True, Colour(waiting)), Atom(False, Colour(waiting + 1))])
        return Atom(False, Colour(waiting, complemented=True))

    starts = unfolding.starts()
    automaton = unfolding.automaton(len(starts), explore(starts, successors, system.name)[1])
    waits = sorted([mark for mark in frozenset[int]().union(*mark_sets) if mark % 2 == 0])
    acceptance = join("&", list(map(is_treated_fairly, waits)))
    return replace(automaton, mark_sets=tuple(mark_sets), acceptance=acceptance, num_sets=2 * len(actors))


class _Unfolding:
    """Numbers the letters, and keeps to the limits."""

    def __init__(self, system: Walkable) -> None:
        self._system, self._states = system, 0
        self._letters: dict[Letter, int] = {letter: number for number, letter in enumerate(system.letters or ())}
        self._room = Allowance(f"unfolding {system.name}")

    def starts(self) -> list[Hashable]:
        states: dict[Hashable, None] = {}
        for choice in self._system.starts():
            self._room.take(_CELL_BYTES * (len(choice or ()) + 32))
            states[self._system.start(choice).state] = None
        return list(states)

    def steps(self, here: Cursor) -> list[tuple[int, Hashable, Move]]:
        """Each with its letter and its target. Where a deadlock repeats, that is a step by nobody."""
        self._states += 1
        if self._states > limits.UNFOLDED_STATES:
            cause = f"as an automaton, this system passes the limit of {limits.UNFOLDED_STATES:,} states"
            raise TooLargeError(cause, self._system.name)
        steps = []
        for move, target in here.successors():
            self._room.take(_CELL_BYTES * (32 + (len(target) if isinstance(target, tuple) else 1)))
            steps.append((move, target))
        if not steps and self._system.stutters:
            steps.append((Move(None, (), here.letter(), ()), here.state))
        return [(self._letters.setdefault(move.letter, len(self._letters)), target, move) for move, target in steps]

    def automaton(self, starts: int, edges: EdgeTable) -> Automaton:
        system, initial = self._system, tuple(range(starts))
        if system.letters is not None:
            return Automaton(initial=initial, edges=edges, letters=system.letters, name=system.name)
        number = {name: index for index, name in enumerate(system.propositions)}
        valuations = [[number[name] for name in true_propositions(letter)] for letter in self._letters]
        labels = points(valuations, len(number), system.name)
        return Automaton(
            initial=initial, edges=edges, propositions=system.propositions, labels=labels, name=system.name
        )
