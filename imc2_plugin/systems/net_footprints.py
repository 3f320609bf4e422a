"""Whether the order of independent transitions can matter to a property, and which transitions it sees."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.logic.specification import Specification
from imc2_plugin.logic.stuttering import ignores_stuttering
from imc2_plugin.support.clock import watched
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.flattening import flattened
from imc2_plugin.systems.net import DEADLOCK, Comparison, Enabled, Net


class NetFootprints(NamedTuple):
    system: Net  # a network is walked as a net
    visible: set[str]  # the transitions that may change an atom
    is_of_deadlocks: bool


def net_footprints(system: TransitionSystem, b: Automaton) -> NetFootprints | None:
    """None if this question allows no reduction."""
    if not (isinstance(b, Specification) and ignores_stuttering(b)) or (flat := flattened(system, b)) is None:
        return None
    if isinstance(system, Net):
        net = system
    else:
        net = flat.net.observed_by(dict(zip(b.propositions, flat.atoms, strict=True)))
        net = net.with_fields(stutters=flat.stutters, always_goes_on=False)
    if flat.atoms == [DEADLOCK] and b.formula.is_invariant and b.formula.keeps_invariant(true_atoms=()):
        return NetFootprints(net, set(), is_of_deadlocks=True)
    sums: list[Counter[str]] = []
    for atom in watched(flat.atoms):
        if isinstance(atom, Comparison):
            sums.append(Counter(dict(atom.terms)))
        elif isinstance(atom, Enabled) and atom.transitions is not None:
            arcs = [net.transitions[name] for name in watched(atom.transitions)]
            sums += [Counter([place]) for place in {x for needs, inhibitors, _ in arcs for x in (*needs, *inhibitors)}]
        else:  # an atom about a step, or about all transitions at once
            return None
    return NetFootprints(net, _changing(net, sums), is_of_deadlocks=False)


def _changing(net: Net, sums: list[Counter[str]]) -> set[str]:
    weights_of: dict[str, list[tuple[int, int]]] = {}
    for number, weights in enumerate(watched(sums)):
        for place, weight in weights.items():
            weights_of.setdefault(place, []).append((number, weight))
    changing = set()
    for name, transition in watched(net.transitions.items()):
        changes = Counter[int]()
        for place, more in transition.effect.items():
            for number, weight in watched(weights_of.get(place, ())):
                changes[number] += weight * more
        if any(changes.values()):
            changing.add(name)
    return changing
