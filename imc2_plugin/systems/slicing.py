"""The part of a net or a network that can affect its atoms."""

from __future__ import annotations

from collections.abc import Sequence

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.systems.net import Comparison, Net
from imc2_plugin.systems.network import InState, NetworkOfAutomata, OneOf


def sliced_net(system: Net) -> Net | None:
    """A transition that is kept has all of its guards, so it is enabled just when it is in the whole net."""
    places, named = set[str](), set[str]()
    for atom in system.atoms.values():
        if isinstance(atom, Comparison):
            places.update([place for place, _ in atom.terms])
        elif atom.transitions is None:
            return None
        else:
            named.update(atom.transitions)
    changers: dict[str, list[str]] = {place: [] for place in system.marking}
    for name, transition in watched(system.transitions.items()):
        for place in transition.effect:
            changers[place].append(name)
    kept, pending = set[str](), [*named, *(name for place in places for name in changers[place])]
    while pending:
        checkpoint()
        if (name := pending.pop()) not in kept:
            kept.add(name)
            needs, inhibitors, _ = system.transitions[name]
            for place in (needs.keys() | inhibitors.keys()) - places:
                places.add(place)
                pending += changers[place]
    if len(kept) == len(system.transitions):
        return None
    transitions = {
        name: transition._replace(effect={x: more for x, more in transition.effect.items() if x in places})
        for name, transition in watched(system.transitions.items())
        if name in kept
    }
    marking = {place: tokens for place, tokens in system.marking.items() if place in places}
    return Net(marking, transitions, {}, system.name).observed_by(system.atoms).with_fields(idles=True)


def sliced_network(network: NetworkOfAutomata, atoms: Sequence[OneOf | InState]) -> NetworkOfAutomata | None:
    """A component that is kept has with it all that can refuse one of its letters."""
    ready = {key: _letters_always_ready(component) for key, component in watched(network.components.items())}
    pending = [atom.component for atom in atoms if isinstance(atom, InState)]
    letters = [letter for atom in atoms if isinstance(atom, OneOf) for letter in atom.letters]
    pending += [network.sharers[letter][0] for letter in letters if letter in network.sharers]
    kept, seen = set[str](), set[str]()
    while pending:
        checkpoint()
        if (key := pending.pop()) not in kept:
            kept.add(key)
            for letter in watched(set(network.components[key].letters or ()) - seen):
                seen.add(letter)
                pending += [other for other in network.sharers[letter] if letter not in ready[other]]
    if not 0 < len(kept) < len(network.components):
        return None
    part = NetworkOfAutomata({key: component for key, component in network.components.items() if key in kept})
    part = part if network.letters is not None else part.observed_by(network.atoms)
    return part.with_fields(name=network.name, idles=True)


def _letters_always_ready(component: Automaton) -> set[str]:
    """Those that each of its states has an edge for."""
    labels = set(range(len(component.letters or ())))
    for state in watched(range(component.num_states)):
        labels &= {label for label, _, _ in component.edges.leaving(state)}
        if not labels:
            break
    return {(component.letters or ())[label] for label in labels}
