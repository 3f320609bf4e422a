"""Conversion to state-based Büchi acceptance with one initial state, which BA files and their tools need."""

from __future__ import annotations

import itertools
import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from imc2_plugin.automata.acceptance import BUCHI, Atom, Colour
from imc2_plugin.automata.automaton import BUCHI_MARKS, Automaton
from imc2_plugin.automata.building import explore
from imc2_plugin.automata.formula import Operator, fold
from imc2_plugin.support import limits
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.errors import InputError
from imc2_plugin.support.memory import Allowance


class _Disjunct(NamedTuple):
    avoid: tuple[Colour, ...]
    visit: tuple[Colour, ...]


class _Copy(NamedTuple):
    """A state, the disjunct that the run has committed to (if any), and how many of its colours it has seen."""

    state: int
    disjunct: int = -1
    progress: int = 0


_START = _Copy(-1)


def has_state_marks(automaton: Automaton) -> bool:
    """Whether all the edges of each state have the same marks."""
    return all(
        len({automaton.mark_sets[marks] for _, _, marks in automaton.edges.leaving(state)}) <= 1
        for state in watched(range(automaton.num_states))
    )


def state_marks(automaton: Automaton, state: int) -> frozenset[int]:
    """The marks of a state, in an automaton for which `has_state_marks` holds."""
    return next((automaton.mark_sets[marks] for _, _, marks in automaton.edges.leaving(state)), frozenset())


def is_accepting(automaton: Automaton, state: int) -> bool:
    """For a Büchi automaton whose marks are on states."""
    first = next(automaton.edges.leaving(state), None)
    return state in automaton.accepting_ends if first is None else 0 in automaton.mark_sets[first[2]]


def state_based_buchi(automaton: Automaton) -> Automaton:
    """The same language with Inf(0), marks on states, and one initial state."""
    is_buchi = automaton.acceptance == BUCHI and has_state_marks(automaton)
    if is_buchi and len(automaton.initial) == 1:
        return automaton
    moves = _unchanged(automaton) if is_buchi else _degeneralized(automaton)
    starts = [_Copy(state) for state in automaton.initial]

    def successors(copy: _Copy) -> Iterator[tuple[int, _Copy, int]]:
        if copy == _START:
            return ((label, target, 0) for start in starts for label, target, _ in moves(start))
        return moves(copy)

    _, edges = explore(starts if len(starts) == 1 else [_START], successors, automaton.name)
    automaton = replace(automaton, initial=(0,), edges=edges, accepting_ends=frozenset(), state_names=None)
    return replace(automaton, mark_sets=BUCHI_MARKS, acceptance=BUCHI, num_sets=1)


def _unchanged(automaton: Automaton) -> Callable[[_Copy], Iterator[tuple[int, _Copy, int]]]:
    return lambda copy: (
        (label, _Copy(target), 0 in automaton.mark_sets[marks])
        for label, target, marks in automaton.edges.leaving(copy.state)
    )


def _degeneralized(automaton: Automaton) -> Callable[[_Copy], Iterator[tuple[int, _Copy, int]]]:
    """A run guesses the disjunct that it will satisfy, and when the colours to avoid have stopped."""
    disjuncts = _disjuncts(automaton)

    def moves(copy: _Copy) -> Iterator[tuple[int, _Copy, int]]:
        for label, target, marks in watched(automaton.edges.leaving(copy.state)):
            if copy.disjunct < 0:
                if len(disjuncts) > 1 or any(avoid for avoid, _ in disjuncts):
                    yield label, _Copy(target), 0
                yield from ((label, _Copy(target, index), 0) for index in range(len(disjuncts)))
                continue
            avoid, visit = disjuncts[copy.disjunct]
            present = automaton.mark_sets[marks]
            if not any(colour.is_on(present) for colour in avoid):
                accepting = copy.progress == len(visit)
                progress = 0 if accepting else copy.progress
                while progress < len(visit) and visit[progress].is_on(present):
                    progress += 1
                yield label, _Copy(target, copy.disjunct, progress), accepting

    return moves


def _disjuncts(automaton: Automaton) -> list[_Disjunct]:
    room = Allowance(f"converting the condition of {automaton.name}")

    def combine(operator: Operator, parts: list[list[frozenset[Atom]]]) -> list[frozenset[Atom]]:
        if (math.prod if operator == "&" else sum)([len(part) for part in parts]) > limits.ACCEPTANCE_DISJUNCTS:
            raise InputError(
                "the acceptance condition is too large to turn into Büchi: "
                f"it passes the limit of {limits.ACCEPTANCE_DISJUNCTS:,} disjuncts",
                automaton.name,
            )
        if operator == "|":
            return list(itertools.chain.from_iterable(parts))
        terms = []
        for choice in itertools.product(*parts):
            checkpoint()
            terms.append(frozenset[Atom]().union(*choice))
            room.take(sys.getsizeof(terms[-1]))
        return terms

    return [
        _Disjunct(*(tuple(sorted(atom.colour for atom in atoms if atom.finite == finite)) for finite in (True, False)))
        for atoms in fold(automaton.acceptance, lambda atom: [frozenset([atom])], combine)
    ]
