"""Why an automaton accepts or rejects a word, for reports."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import accumulate
from typing import NamedTuple

from imc2_plugin.automata.formula import leaves
from imc2_plugin.automata.lasso import Letter
from imc2_plugin.checker.cycles import Arc
from imc2_plugin.checker.replay import Replay
from imc2_plugin.support.clock import watched
from imc2_plugin.support.graphs import sccs


class Run(NamedTuple):
    """The states of an accepting run. It may take several rounds of the word's loop to repeat."""

    stem: list[int]
    cycle: list[int]


class Death(NamedTuple):
    """After `letters_read` letters the last runs are in `states`, and none can read the next letter."""

    letters_read: int
    states: list[int]


class Circle(NamedTuple):
    """States among which runs stay for ever, with the marks that they can meet, and their edges."""

    states: list[int]
    mark_sets: set[frozenset[int]]
    edges: frozenset[Arc]


def accepting_run(replay: Replay) -> Run:
    subgraph = replay.accepting_subgraph
    assert subgraph is not None
    inside = {source for source, _, _ in subgraph}
    starts = replay.after_stem
    start = next((node for node in starts if node in inside), None)
    approach = [] if start is not None else _shortest_path(replay.arcs, starts, lambda arc: arc[1] in inside)
    entry = approach[-1][1] if start is None else start

    cycle: list[Arc] = []
    for colour in dict.fromkeys(atom.colour for atom in leaves(replay.automaton.acceptance) if not atom.finite):
        wanted = {arc for arc in watched(subgraph) if colour.is_on(arc[2])}
        if wanted and wanted.isdisjoint(cycle):
            cycle += _shortest_path(subgraph, [cycle[-1][1] if cycle else entry], wanted.__contains__)
    if not cycle or cycle[-1][1] != entry:
        cycle += _shortest_path(subgraph, [cycle[-1][1] if cycle else entry], lambda arc: arc[1] == entry)

    state, stem = approach[0][0] if approach else entry, []
    layers = accumulate(replay.word.stem, replay.step, initial=replay.automaton.initial)
    for letter, layer in zip(replay.word.stem[::-1], list(layers)[-2::-1], strict=True):
        state = next(before for before in layer if state in replay.step([before], letter))
        stem.append(state)
    states = replay.automaton.num_states
    return Run(stem[::-1] + [arc[0] % states for arc in approach], [arc[0] % states for arc in cycle])


def circles(replay: Replay) -> list[Circle]:
    """Where the infinite runs on a rejected word end up, the places furthest from the start first."""
    size, found = replay.automaton.num_states, {}
    for part in reversed(list(sccs(replay.arcs))):
        edges = frozenset((source % size, target % size, marks) for source, target, marks in part)
        found[edges] = Circle(sorted({source for source, _, _ in edges}), {marks for _, _, marks in edges}, edges)
    return list(found.values())


def dead_ends(replay: Replay) -> list[tuple[int, Letter]]:
    """The states that runs reach in the loop of a rejected word, each with a letter that it cannot read."""
    size, sources = replay.automaton.num_states, {source for source, _, _ in replay.arcs}
    nodes = dict.fromkeys([*replay.after_stem, *(target for _, target, _ in replay.arcs)])
    return list(dict.fromkeys((node % size, replay.word.loop[node // size]) for node in nodes if node not in sources))


def last_runs(replay: Replay) -> Death:
    """Where the runs end, on a word on which there is no circle."""
    states, read = replay.automaton.initial, 0
    while True:
        following = replay.step(states, replay.word.letter(read))
        if not following:
            return Death(read, list(states))
        states, read = following, read + 1


def _shortest_path(arcs: list[Arc], starts: Iterable[int], is_last: Callable[[Arc], bool]) -> list[Arc]:
    leaving: dict[int, list[Arc]] = {}
    for arc in watched(arcs):
        leaving.setdefault(arc[0], []).append(arc)
    reached_by: dict[int, Arc | None] = dict.fromkeys(starts)
    queue = list(reached_by)
    for node in queue:
        for arc in leaving.get(node, ()):
            if is_last(arc):
                path = [arc]
                while (before := reached_by[path[-1][0]]) is not None:
                    path.append(before)
                return path[::-1]
            if arc[1] not in reached_by:
                reached_by[arc[1]] = arc
                queue.append(arc[1])
    raise AssertionError("the accepting SCC is reachable and strongly connected")
