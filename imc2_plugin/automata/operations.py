"""Union and intersection of two automata that are `alike`."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace

from imc2_plugin.automata import labels
from imc2_plugin.automata.acceptance import Atom, Colour, join, shifted
from imc2_plugin.automata.alphabets import joint_propositions
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.building import explore
from imc2_plugin.automata.edges import EdgeTable


def union(a: Automaton, b: Automaton) -> Automaton:
    joint, label_of_b = _joint_alphabet(a, b)
    # Two fresh sets say which side a run is on, so that each condition judges only its own runs.
    sides = a.num_sets + b.num_sets, a.num_sets + b.num_sets + 1
    conditions = (a.acceptance, shifted(b.acceptance, a.num_sets))
    rows_of_b = (
        [(label_of_b[x], target + a.num_states, marks + len(a.mark_sets)) for x, target, marks in b.edges.leaving(q)]
        for q in range(b.num_states)
    )
    return replace(
        joint,
        initial=a.initial + tuple(state + a.num_states for state in b.initial),
        edges=EdgeTable.from_rows(itertools.chain(map(a.edges.leaving, range(a.num_states)), rows_of_b)),
        mark_sets=(
            *(marks | {sides[0]} for marks in a.mark_sets),
            *(_shifted_marks(marks, a.num_sets) | {sides[1]} for marks in b.mark_sets),
        ),
        acceptance=join("|", (join("&", [conditions[i], Atom(False, Colour(sides[i]))]) for i in range(2))),
        num_sets=sides[1] + 1,
        name=f"{a.name} or {b.name}",
    )


def intersection(a: Automaton, b: Automaton) -> Automaton:
    joint, label_of_b = _joint_alphabet(a, b)
    label_numbers: dict[labels.Label, int] = {}
    mark_numbers: dict[frozenset[int], int] = {}
    marks_of_b = [_shifted_marks(marks, a.num_sets) for marks in b.mark_sets]
    meets: dict[tuple[int, int], int | None] = {}

    def meet(left: int, right: int) -> int | None:
        if joint.letters is not None:
            return left if left == right else None
        if (left, right) not in meets:
            label = labels.combine("&", [joint.labels[left], joint.labels[right]])
            meets[left, right] = label_numbers.setdefault(label, len(label_numbers)) if label else None
        return meets[left, right]

    def successors(pair: tuple[int, int]) -> Iterator[tuple[int, tuple[int, int], int]]:
        for left, right in itertools.product(a.edges.leaving(pair[0]), b.edges.leaving(pair[1])):
            if (label := meet(left[0], label_of_b[right[0]])) is not None:
                marks = a.mark_sets[left[2]] | marks_of_b[right[2]]
                yield label, (left[1], right[1]), mark_numbers.setdefault(marks, len(mark_numbers))

    name = f"{a.name} and {b.name}"
    _, edges = explore(itertools.product(a.initial, b.initial), successors, name)
    return replace(
        joint,
        initial=tuple(range(len(a.initial) * len(b.initial))),
        edges=edges,
        labels=tuple(label_numbers),
        mark_sets=tuple(mark_numbers),
        acceptance=join("&", [a.acceptance, shifted(b.acceptance, a.num_sets)]),
        num_sets=a.num_sets + b.num_sets,
        name=name,
    )


def _joint_alphabet(a: Automaton, b: Automaton) -> tuple[Automaton, list[int]]:
    """A over the alphabet of both, and where the labels of B went in it."""
    a = replace(a, state_names=None, warnings=())
    if a.letters is not None:
        number = {letter: index for index, letter in enumerate(dict.fromkeys(a.letters + (b.letters or ())))}
        return replace(a, letters=tuple(number)), [number[letter] for letter in b.letters or ()]
    number = {name: index for index, name in enumerate(joint_propositions(a, b))}
    added = labels.renumbered(b.labels, [number[name] for name in b.propositions])
    joint = replace(a, propositions=tuple(number), labels=(*a.labels, *added))
    return joint, list(range(len(a.labels), len(joint.labels)))


def _shifted_marks(marks: frozenset[int], by: int) -> frozenset[int]:
    return frozenset(mark + by for mark in marks)
