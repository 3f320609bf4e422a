"""Union and intersection of two automata that are `alike`."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from imc2_plugin.automata import labels
from imc2_plugin.automata.acceptance import Atom, Colour, join, shifted
from imc2_plugin.automata.alphabets import joint_propositions
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.building import explore, require_convertible
from imc2_plugin.automata.edges import Edge, EdgeTable
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import Allowance

_ENTRY_BYTES = 200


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
            *(marks | {sides[0]} for marks in watched(a.mark_sets)),
            *(_shifted_marks(marks, a.num_sets) | {sides[1]} for marks in watched(b.mark_sets)),
        ),
        acceptance=join("|", (join("&", [conditions[i], Atom(False, Colour(sides[i]))]) for i in range(2))),
        num_sets=sides[1] + 1,
        name=f"{a.name} or {b.name}",
    )


def intersection(a: Automaton, b: Automaton) -> Automaton:
    joint, label_of_b = _joint_alphabet(a, b)
    name = f"{a.name} and {b.name}"
    require_convertible(len(a.initial) * len(b.initial), name)  # each of them is a state, and mostly has an edge
    label_numbers: dict[labels.Label, int] = {}
    mark_numbers: dict[frozenset[int], int] = {}
    marks_of_b = [_shifted_marks(marks, a.num_sets) for marks in watched(b.mark_sets)]
    room = Allowance(f"building {name}")

    @cache
    def meet(left: int, right: int) -> int | None:
        checkpoint()
        label = labels.combine("&", [joint.labels[left], joint.labels[right]])
        room.take(_ENTRY_BYTES + labels.LITERAL_BYTES * labels.size(label))
        return label_numbers.setdefault(label, len(label_numbers)) if label else None

    @cache
    def joined(left: int, right: int) -> int:
        checkpoint()
        marks = a.mark_sets[left] | marks_of_b[right]
        room.take(_ENTRY_BYTES + sys.getsizeof(marks))
        return mark_numbers.setdefault(marks, len(mark_numbers))

    def successors(pair: tuple[int, int]) -> Iterator[tuple[int, tuple[int, int], int]]:
        partners: dict[int | None, list[Edge]] = {}  # by letter, if the automata have letters
        for x, target, marks in b.edges.leaving(pair[1]):
            key = None if joint.letters is None else label_of_b[x]
            partners.setdefault(key, []).append((label_of_b[x], target, marks))
        for x, target, marks in a.edges.leaving(pair[0]):
            for right in watched(partners.get(None if joint.letters is None else x, ())):
                if (label := meet(x, right[0]) if joint.letters is None else x) is not None:
                    yield label, (target, right[1]), joined(marks, right[2])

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
    a = replace(a, accepting_ends=frozenset(), state_names=None, warnings=())
    if a.letters is not None:
        number = {letter: index for index, letter in enumerate(dict.fromkeys(a.letters + (b.letters or ())))}
        return replace(a, letters=tuple(number)), [number[letter] for letter in b.letters or ()]
    number = {name: index for index, name in enumerate(joint_propositions(a, b))}
    added = labels.renumbered(b.labels, [number[name] for name in b.propositions])
    joint = replace(a, propositions=tuple(number), labels=(*a.labels, *added))
    return joint, list(range(len(a.labels), len(joint.labels)))


def _shifted_marks(marks: frozenset[int], by: int) -> frozenset[int]:
    return frozenset(mark + by for mark in marks)
