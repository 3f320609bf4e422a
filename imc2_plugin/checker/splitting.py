"""Decides the cover rule for sums of cubes by cases, one proposition at a time. It needs no order of propositions."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

from imc2_plugin.automata.labels import Cube, Cubes
from imc2_plugin.support.clock import checkpoint

# Labels that all have to hold.
Option: TypeAlias = list[Cubes]


def is_covered(label: Cubes, options: list[Option]) -> bool:
    """Whether each letter of the label satisfies one of the options."""
    cases: list[tuple[Cube, list[Option]]] = [(cube, options) for cube in label]
    while cases:
        literals, options = cases.pop()
        options = _given(literals, options)
        if not options:
            return False
        shortest_option = min(options, key=len)
        if shortest_option:  # one with nothing left to show covers the case
            shortest_label = min(shortest_option, key=len)
            literal = min(shortest_label, key=len)[0]
            cases += [((literal,), options), ((literal ^ 1,), options)]
    return True


def _given(literals: Cube, options: Iterable[Option]) -> list[Option]:
    """What is left to show of each option that can still hold."""
    true, false = set(literals), {literal ^ 1 for literal in literals}

    def rest(cube: Cube) -> Cube:
        return cube if true.isdisjoint(cube) else tuple([literal for literal in cube if literal not in true])

    remaining = []
    for option in options:
        checkpoint()
        labels = [tuple([rest(cube) for cube in label if false.isdisjoint(cube)]) for label in option]
        if all(labels):
            remaining.append([label for label in labels if () not in label])
    return remaining
