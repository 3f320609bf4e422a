"""The part of a net that can affect its atoms."""

from __future__ import annotations

from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.net import Comparison, Net, NetTransition

_IDLE = ""  # no transition of a file has this id


def sliced(system: TransitionSystem) -> Net | None:
    """A net that has all the words of this one, and perhaps more. None if it is no net, or if nothing can go.

    One idle transition, which is always enabled, stands for all that is left out and for the steps of a deadlock.
    """
    if not isinstance(system, Net):
        return None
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
    return Net(marking, transitions | {_IDLE: NetTransition({}, {}, {})}, {}, system.name).observed_by(system.atoms)
