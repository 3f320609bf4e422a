"""From symbolic labels to explicit letters, for BA files and their tools. The searches never do this."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from imc2_plugin.automata.alphabets import joint_propositions
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.building import explore
from imc2_plugin.automata.diagrams import decision_diagrams
from imc2_plugin.automata.labels import Label, holds, minterm, only_cube, renumbered
from imc2_plugin.support import limits
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.errors import InputError
from imc2_plugin.support.memory import Allowance

_LISTED_LITERAL_BYTES = 100  # in a cube and in a set


def over_letters(automaton: Automaton, valuations: Mapping[str, frozenset[str]]) -> Automaton:
    """The automaton restricted to some valuations, which become letters with the given names."""
    count = len(automaton.propositions)
    number = {name: index for index, name in enumerate(automaton.propositions)}
    room = Allowance(f"listing the letters of {automaton.name}")
    letters_by_cube: dict[tuple[int, ...], list[int]] = {}
    for letter, true in enumerate(valuations.values()):
        checkpoint()
        room.take(_LISTED_LITERAL_BYTES * count)
        cube = minterm({number[name] for name in true if name in number}, count)
        letters_by_cube.setdefault(cube, []).append(letter)
    literal_sets = [(frozenset(cube), letters) for cube, letters in watched(letters_by_cube.items())]
    letters_of: dict[int, list[int]] = {}

    def satisfying(label: Label) -> list[int]:
        if (cube := only_cube(label, count)) is not None:
            return letters_by_cube.get(cube, [])
        return [letter for literals, letters in watched(literal_sets) if holds(label, literals) for letter in letters]

    def successors(state: int) -> Iterator[tuple[int, int, int]]:
        for label, target, marks in automaton.edges.leaving(state):
            if label not in letters_of:
                letters_of[label] = satisfying(automaton.labels[label])
            yield from ((letter, target, marks) for letter in letters_of[label])

    _, edges = explore(range(automaton.num_states), successors, automaton.name)
    return replace(automaton, edges=edges, letters=tuple(valuations), propositions=(), labels=())


def letter_classes(a: Automaton, b: Automaton) -> list[frozenset[str]]:
    """One valuation for each class that no label of either automaton tells apart, among those that A reads."""
    propositions = joint_propositions(a, b)
    number = {name: index for index, name in enumerate(propositions)}
    labels = list(dict.fromkeys([*a.labels, *renumbered(b.labels, [number[name] for name in b.propositions])]))
    points = {label: cube for label in labels if (cube := only_cube(label, len(propositions))) is not None}
    classes = [frozenset(literal >> 1 for literal in cube if literal & 1) for cube in watched(points.values())]
    if not points.keys() >= set(a.labels):
        with decision_diagrams(a.name) as diagrams:
            rest = diagrams.false
            for label in a.labels:
                checkpoint()
                rest |= diagrams.of(label)
            parts = [rest & ~diagrams.of(tuple(points.values()))]
            for splitter in (diagrams.of(label) for label in labels if label not in points):
                halves = (half for part in watched(parts) for half in (part & splitter, part & ~splitter))
                parts = [half for half in halves if half.satisfiable()]
                if len(classes) + len(parts) > limits.EXPLICIT_LETTERS:
                    raise InputError(f"the labels pass the limit of {limits.EXPLICIT_LETTERS:,} letter classes", a.name)
            classes += [diagrams.some_valuation(part) for part in watched(parts)]
    return [frozenset(propositions[p] for p in true) for true in watched(classes)]
