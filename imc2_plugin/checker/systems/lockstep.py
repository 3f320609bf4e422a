"""The steps of a network over propositions, in which all components take an edge on one valuation."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from functools import cache

from imc2_plugin.automata.buchi import is_accepting
from imc2_plugin.automata.labels import multiplied_out
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import Allowance
from imc2_plugin.systems.network import NetworkOfAutomata


class Lockstep:
    """A state has one of each component, as a Büchi automaton. Of a valuation, only the `observed` part is told."""

    def __init__(self, network: NetworkOfAutomata, observed: Sequence[str]) -> None:
        self._automata, self._observed = network.as_buchi(), observed
        self._room, self._edges = Allowance("checking the proof"), cache(self._edges_of)

    def starts(self) -> Iterator[tuple[int, ...]]:
        return itertools.product(*[automaton.initial for automaton in self._automata])

    def rejecting(self, state: tuple[int, ...]) -> set[int]:
        return {n for n, automaton in enumerate(self._automata) if not is_accepting(automaton, state[n])}

    def steps(self, state: tuple[int, ...]) -> Iterator[tuple[frozenset[str], tuple[int, ...]]]:
        pending: list[tuple[tuple[int, ...], dict[str, bool]]] = [((), {})]
        while pending:
            checkpoint()
            targets, values = pending.pop()
            if len(targets) < len(state):
                for cube, target in watched(self._edges(len(targets), state[len(targets)])):
                    if all(values.get(name, value) == value for name, value in cube.items()):
                        pending.append(((*targets, target), values | cube))
                continue
            options = [[values[name]] if name in values else [False, True] for name in self._observed]
            for valuation in watched(itertools.product(*options)):
                yield frozenset(itertools.compress(self._observed, valuation)), targets

    def _edges_of(self, component: int, state: int) -> list[tuple[dict[str, bool], int]]:
        automaton = self._automata[component]
        return [
            ({automaton.propositions[literal >> 1]: bool(literal & 1) for literal in cube}, target)
            for label, target, _ in watched(automaton.edges.leaving(state))
            for cube in multiplied_out(automaton.labels[label], self._room)
        ]
