"""A system in the kernel's numbers, and the way back from them."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterator
from typing import Any, Protocol

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.buchi import is_accepting
from imc2_plugin.automata.labels import CUBE_BYTES, Label, multiplied_out
from imc2_plugin.kernel.core import Meter
from imc2_plugin.kernel.systems import (
    Components,
    Lockstep,
    ModelSteps,
    NetSteps,
    NetStructure,
    NetworkSteps,
    Rows,
    Steps,
)
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import Allowance, budget_bytes
from imc2_plugin.systems.base import Choice, TransitionSystem
from imc2_plugin.systems.model import STATE_BYTES, System, note_where
from imc2_plugin.systems.net import MOST_TOKENS, Comparison, Enabled, Net, NetAtom
from imc2_plugin.systems.network import InState, NetworkOfAutomata, OneOf

_MOST_BYTES_OF_A_SEARCH = 256 << 20


class Coding(Protocol):
    """It depends on the system alone, so that it can be kept for the next property."""

    size: int  # about the work of one pass over the system

    def steps(self, system: Any, atoms: list[Any], is_fair: bool, meter: Meter) -> Steps: ...

    def start(self, coded: Any) -> Choice: ...

    def choice(self, coded: Any) -> Choice: ...


def coding_of(system: TransitionSystem) -> Coding:
    if "coding" not in system.prepared:
        if isinstance(system, NetworkOfAutomata):
            system.prepared["coding"] = (_LockstepCoding if system.in_lockstep else _NetworkCoding)(system)
        else:
            system.prepared["coding"] = _NetCoding(system) if isinstance(system, Net) else _ModelCoding()
    coding: Coding = system.prepared["coding"]
    return coding


def search_bytes() -> int:
    """For the tables of one search, which may take twice as much while they grow."""
    return int(min(budget_bytes() / 4, _MOST_BYTES_OF_A_SEARCH))


class _NetCoding:
    def __init__(self, net: Net) -> None:
        places = self._places = {place: number for number, place in enumerate(net.marking)}
        self._transitions = {transition: number for number, transition in enumerate(net.transitions)}
        self._names = list(net.transitions)
        guards = (
            [(places[x], weight) for x, weight in needs.items()] + [(places[x], -w) for x, w in inhibitors.items()]
            for needs, inhibitors, _ in watched(net.transitions.values())
        )
        effects = ([(places[x], more) for x, more in t.effect.items()] for t in watched(net.transitions.values()))
        self._structure = NetStructure(net.marking.values(), guards, effects)
        self.size = self._structure.size

    def steps(self, system: Net, atoms: list[NetAtom], is_fair: bool, meter: Meter) -> Steps:
        summands = (
            [] if isinstance(x, Enabled) else [(self._places[p], w) for p, w in x.terms] for x in watched(atoms)
        )
        return NetSteps(
            self._structure, summands, map(self._counted, watched(atoms)), map(_interval, atoms), is_fair, meter
        )

    def _counted(self, atom: NetAtom) -> list[tuple[int, int]]:
        if isinstance(atom, Comparison):
            return []
        return [(self._transitions[x], 1) for x in (self._names if atom.transitions is None else atom.transitions)]

    def start(self, coded: None) -> Choice:
        return None

    def choice(self, coded: int) -> Choice:
        return self._names[coded]


def _interval(atom: NetAtom) -> tuple[int, int, bool]:
    if isinstance(atom, Enabled):
        return 1, MOST_TOKENS, atom.negated
    low = -MOST_TOKENS if atom.low is None else max(atom.low, -MOST_TOKENS)
    high = MOST_TOKENS if atom.high is None else min(atom.high, MOST_TOKENS)
    return (low, high, atom.negated) if low <= high else (1, 0, atom.negated)


class _ComponentCoding:
    """The states of all components are numbered in one row."""

    def __init__(self, automata: list[Automaton], labels: list[list[list[int]]]) -> None:
        """`labels` gives, for each label of each automaton, the kernel's labels that stand for it."""
        self._firsts = list(itertools.accumulate([automaton.num_states for automaton in automata], initial=0))
        self._owners = [owner for owner, x in enumerate(automata) for _ in watched(range(x.num_states))]
        room = Allowance("the edges of the components")

        def rows() -> Iterator[list[tuple[int, int]]]:
            for automaton, first, coded in zip(automata, self._firsts, labels, strict=False):
                for state in watched(range(automaton.num_states)):
                    edges = set()
                    for label, target, _ in watched(automaton.edges.leaving(state)):
                        room.take(CUBE_BYTES * (len(coded[label]) - 1))
                        edges.update([(each, first + target) for each in coded[label]])
                    yield [(target, label) for label, target in sorted(edges)]

        self._parts = Components(
            self._owners,
            [is_accepting(x, state) for x in automata for state in watched(range(x.num_states))],
            ([first + state for state in x.initial] for x, first in zip(automata, self._firsts, strict=False)),
            rows(),
        )
        self.size = self._parts.size

    def _local(self, states: list[int]) -> list[int]:
        return [state - self._firsts[self._owners[state]] for state in states]


class _NetworkCoding(_ComponentCoding):
    def __init__(self, network: NetworkOfAutomata) -> None:
        self._names = list(network.sharers)
        self._letters = {letter: number for number, letter in enumerate(self._names)}
        self._components = {key: number for number, key in enumerate(network.components)}
        automata = list(network.components.values())
        super().__init__(automata, [[[self._letters[letter]] for letter in x.letters or ()] for x in watched(automata)])
        sharers = ([(self._components[key], 0) for key in keys] for keys in watched(network.sharers.values()))
        self._sharers = Rows(sharers, len(automata))

    def steps(self, system: NetworkOfAutomata, atoms: list[OneOf | InState], is_fair: bool, meter: Meter) -> Steps:
        letters = [
            [(self._letters[name], 0) for name in x.letters if name in self._letters] if isinstance(x, OneOf) else []
            for x in atoms
        ]
        states = [
            [(self._firsts[self._components[x.component]] + x.state, 0)] if isinstance(x, InState) else []
            for x in atoms
        ]
        return NetworkSteps(self._parts, self._sharers, letters, states, is_fair, meter)

    def start(self, coded: list[int]) -> Choice:
        return self._local(coded)

    def choice(self, coded: list[int]) -> Choice:
        return [self._names[coded[0]], *self._local(coded[1:])]


class _LockstepCoding(_ComponentCoding):
    """Each component becomes a Büchi automaton whose labels are single cubes."""

    def __init__(self, network: NetworkOfAutomata) -> None:
        automata = network.as_buchi()
        self._cubes: list[list[tuple[str, int]]] = []
        room = Allowance("multiplying out the labels of the components")

        def numbers(automaton: Automaton, label: Label) -> list[int]:
            first = len(self._cubes)
            for cube in multiplied_out(label, room):
                self._cubes.append([(automaton.propositions[x >> 1], x & 1) for x in cube])
            return list(range(first, len(self._cubes)))

        super().__init__(automata, [[numbers(x, label) for label in watched(x.labels)] for x in automata])
        self._propositions = list(network.vocabulary)

    def steps(self, system: NetworkOfAutomata, atoms: list[str], is_fair: bool, meter: Meter) -> Steps:
        number = {name: index for index, name in enumerate(self._propositions)}
        cubes = Rows(([(number[name], value) for name, value in cube] for cube in watched(self._cubes)), len(number))
        return Lockstep(self._parts, cubes, [number[name] for name in atoms], meter)

    def start(self, coded: list[int]) -> Choice:
        return None

    def choice(self, coded: list[int]) -> Choice:
        return [self._propositions[number] for number in sorted(coded)]


class _ModelCoding:
    size = 0

    def steps(self, system: System, atoms: list[Any], is_fair: bool, meter: Meter) -> Steps:
        return ModelSteps(_StateTable(system, atoms), len(atoms), STATE_BYTES, search_bytes(), is_fair, meter)

    def start(self, coded: None) -> Choice:
        return None

    def choice(self, coded: int) -> Choice:
        return coded


class _StateTable:
    """Numbers the states and actions of a model, and remembers how each state was first reached."""

    def __init__(self, system: System, predicates: list[Any]) -> None:
        self._system, self._predicates = system, predicates
        self._actions: dict[Hashable, int] = {}
        self._room = Allowance("numbering the actions of the model")
        self.clear()

    def clear(self) -> None:
        self._numbers = {self._system.initial_state: 0}
        self._entries: list[tuple[Hashable, int, Hashable]] = [(self._system.initial_state, 0, None)]

    def expand(self, number: int) -> tuple[list[int], list[tuple[int, int]]]:
        checkpoint()
        state, successors = self._entries[number][0], []
        try:
            true = [atom for atom, holds in enumerate(self._predicates) if holds(state)]
            steps = self._system.steps_from(state)
        except Exception as error:
            note_where(error, state, self._way_to(number))
            raise
        for action, target in steps:
            if action not in self._actions:
                self._room.take(STATE_BYTES)
                self._actions[action] = len(self._actions)
            if (found := self._numbers.setdefault(target, len(self._entries))) == len(self._entries):
                self._entries.append((target, number, action))
            successors.append((self._actions[action], found))
        return true, successors

    def _way_to(self, number: int) -> list[Hashable]:
        actions = []
        while number:
            _, number, action = self._entries[number]
            actions.append(action)
        return actions[::-1]
