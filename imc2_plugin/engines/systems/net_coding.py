"""A Petri net as the kernel steps it."""

from __future__ import annotations

from typing import Any

from imc2_plugin.engines.systems.coding import Coding
from imc2_plugin.kernel.core import Meter
from imc2_plugin.kernel.systems import (
    Expander,
    NetExpander,
    NetSteps,
    NetStructure,
    NetStubbornSets,
    Steps,
    StubbornSets,
)
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import quoted
from imc2_plugin.systems.cursor import Choice
from imc2_plugin.systems.net import MOST_TOKENS, Comparison, Enabled, Fires, Net, NetAtom


class NetCoding(Coding):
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
            [(self._places[p], w) for p, w in x.terms] if isinstance(x, Comparison) else [] for x in watched(atoms)
        )
        counted = map(self._counted, watched(atoms))
        steps = NetSteps(self._structure, summands, counted, map(_interval, atoms), is_fair, meter)
        if any(isinstance(atom, Fires) for atom in atoms):
            steps.observe_firing(map(self._firing, watched(atoms)))
        return steps

    def expander(self, system: Net, steps: NetSteps) -> Expander:
        return NetExpander(steps)

    def stubborn_sets(self, footprints: Any, steps: NetSteps) -> StubbornSets:
        return NetStubbornSets(steps, [name in footprints.visible for name in self._names], footprints.is_of_deadlocks)

    def _firing(self, atom: NetAtom) -> list[tuple[int, int]]:
        return [(self._transitions[name], 1) for name in atom.transitions] if isinstance(atom, Fires) else []

    def _counted(self, atom: NetAtom) -> list[tuple[int, int]]:
        if not isinstance(atom, Enabled):
            return []
        return [(self._transitions[x], 1) for x in (self._names if atom.transitions is None else atom.transitions)]

    def choice(self, coded: int) -> Choice:
        return self._names[coded]

    def why_overflow(self, part: int) -> str:
        return f"the tokens of {quoted(list(self._places)[part])}, or a sum with them, pass the limit of 2^63 - 1"


def _interval(atom: NetAtom) -> tuple[int, int, bool]:
    if isinstance(atom, Fires):
        return 1, 0, False
    if isinstance(atom, Enabled):
        return 1, MOST_TOKENS, atom.negated
    low = -MOST_TOKENS if atom.low is None else max(atom.low, -MOST_TOKENS)
    high = MOST_TOKENS if atom.high is None else min(atom.high, MOST_TOKENS)
    return (low, high, atom.negated) if low <= high else (1, 0, atom.negated)
