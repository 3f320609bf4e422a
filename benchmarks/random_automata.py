"""Random automata, for the benchmarks."""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import replace

from imc2_plugin import Automaton, parse
from imc2_plugin.automata.edges import EdgeTable

DENSITIES = (1.5, 2, 3, 5, 10)
# The number of sets, and a condition over them: Büchi, co-Büchi, Streett and Rabin.
CONDITIONS = (
    (1, "Inf(0)"),
    (1, "Fin(0)"),
    (4, "(Fin(0) | Inf(1)) & (Fin(2) | Inf(3))"),
    (4, "Fin(0) & Inf(1) | Fin(2) & Inf(3)"),
)


def tabakov_vardi(states: int, letters: int, density: float, accepting: float, rng: random.Random) -> Automaton:
    """Each letter has density × states edges, and each state accepts with the given probability (at least one does).

    This is the model of Tabakov and Vardi (LPAR 2005), with state 0 as the initial state.
    """
    edges = min(states * states, round(density * states))
    transitions = [
        (pair // states, f"l{letter}", pair % states)
        for letter in range(letters)
        for pair in rng.sample(range(states * states), edges)
    ]
    final = [state for state in range(states) if rng.random() < accepting] or [rng.randrange(states)]
    return Automaton.from_transitions(transitions, initial=[0], accepting=final)


def with_random_marks(automaton: Automaton, sets: int, condition: str, rng: random.Random) -> Automaton:
    """The same edges under another condition, each in each acceptance set with probability 0.15."""
    rows = (
        [(label, target, sum((rng.random() < 0.15) << n for n in range(sets))) for label, target, _ in edges]
        for edges in map(automaton.edges.leaving, range(automaton.num_states))
    )
    return replace(
        automaton,
        edges=EdgeTable.from_rows(rows),
        mark_sets=tuple(frozenset(n for n in range(sets) if marks >> n & 1) for marks in range(1 << sets)),
        acceptance=parse(f"HOA: v1 Acceptance: {sets} {condition} --BODY-- --END--").acceptance,
        num_sets=sets,
    )


def paper_like(states: int, letters: int, rng: random.Random, densities: Sequence[float] = DENSITIES) -> Automaton:
    """For the paper's experiments. The densities span sparse automata to ones that accept nearly everything."""
    return tabakov_vardi(states, letters, rng.choice(densities), 0.3, rng)
