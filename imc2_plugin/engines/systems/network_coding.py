"""A network of automata as the kernel steps it."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.buchi import is_accepting
from imc2_plugin.automata.labels import CUBE_BYTES, Label, multiplied_out
from imc2_plugin.engines.systems.coding import Coding
from imc2_plugin.kernel.core import Meter
from imc2_plugin.kernel.systems import Components, Expander, Lockstep, NetworkExpander, NetworkSteps, Rows, Steps
from imc2_plugin.support.clock import watched
from imc2_plugin.support.memory import Allowance
from imc2_plugin.systems.cursor import Choice
from imc2_plugin.systems.network import InState, NetworkOfAutomata, OneOf


class _ComponentCoding(Coding):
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


class NetworkCoding(_ComponentCoding):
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

    def expander(self, system: NetworkOfAutomata, steps: NetworkSteps) -> Expander | None:
        has_one_start = all(len(component.initial) == 1 for component in system.components.values())
        return NetworkExpander(steps) if has_one_start else None

    def start(self, coded: list[int]) -> Choice:
        return self._local(coded)

    def choice(self, coded: list[int]) -> Choice:
        return [self._names[coded[0]], *self._local(coded[1:])]


class LockstepCoding(_ComponentCoding):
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

    def choice(self, coded: list[int]) -> Choice:
        return [self._propositions[number] for number in sorted(coded)]
