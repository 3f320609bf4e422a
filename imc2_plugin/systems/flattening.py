"""A network over letters as a Petri net, with a place for each state of each component."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from typing import NamedTuple

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.support import limits
from imc2_plugin.support.clock import watched
from imc2_plugin.support.memory import require_memory
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.net import Fires, Net, NetAtom, NetTransition, is_marked
from imc2_plugin.systems.network import InState, NetworkOfAutomata, OneOf

_ARC_BYTES = 400


class Flat(NamedTuple):
    """Each run of the system is one of the net, which may have more, as it knows nothing of acceptance."""

    net: Net
    atoms: list[NetAtom]
    stutters: bool


def flattened(system: TransitionSystem, b: Automaton) -> Flat | None:
    """With the atoms of B. None for a model, or for a network in lockstep, with several starts or with many steps."""
    if isinstance(system, Net):
        return Flat(system, system.meanings(b), stutters=True)
    if not isinstance(system, NetworkOfAutomata):
        return None
    if "net" not in system.prepared:
        system.prepared["net"] = _net_of(system)
    if system.prepared["net"] is None:
        return None
    net, by_letter = system.prepared["net"]
    return Flat(net, [_atom(meaning, by_letter) for meaning in system.meanings(b)], system.stutters)


def _atom(meaning: InState | OneOf, by_letter: Mapping[str, tuple[str, ...]]) -> NetAtom:
    if isinstance(meaning, InState):
        return is_marked(_place(*meaning))
    return Fires(tuple([transition for letter in meaning.letters for transition in by_letter.get(letter, ())]))


def _place(component: str, state: int) -> str:
    return f"{component}.{state}"


def _net_of(network: NetworkOfAutomata) -> tuple[Net, dict[str, tuple[str, ...]]] | None:
    """A letter becomes a transition for each way to pick an edge of each component that has it."""
    if network.in_lockstep or any(len(set(x.initial)) != 1 for x in network.components.values()):
        return None
    marking: dict[str, int] = {}
    edges: dict[tuple[str, str], list[tuple[str, str]]] = {}
    for key, automaton in network.components.items():
        for state in watched(range(automaton.num_states)):
            marking[_place(key, state)] = int(state in automaton.initial)
            for label, target, _ in watched(automaton.edges.leaving(state)):
                name = (automaton.letters or ())[label]
                edges.setdefault((name, key), []).append((_place(key, state), _place(key, target)))
    options = {letter: [edges.get((letter, key), []) for key in keys] for letter, keys in network.sharers.items()}
    arcs = sum(math.prod(map(len, each)) * len(each) for each in watched(options.values()))
    if arcs > limits.FLATTENED_ARCS:
        return None
    require_memory(arcs * _ARC_BYTES, f"reading {network.name} as a net")
    transitions, by_letter = dict[str, NetTransition](), dict[str, tuple[str, ...]]()
    for letter, each in options.items():
        steps = {f"{letter}.{n}": _transition(step) for n, step in enumerate(watched(itertools.product(*each)))}
        transitions |= steps
        by_letter[letter] = tuple(steps)
    return Net(marking, transitions, {}, network.name), by_letter


def _transition(edges: tuple[tuple[str, str], ...]) -> NetTransition:
    moves = [(source, target) for source, target in edges if source != target]
    effect = {source: -1 for source, _ in moves} | {target: 1 for _, target in moves}
    return NetTransition({source: 1 for source, _ in edges}, {}, effect)
