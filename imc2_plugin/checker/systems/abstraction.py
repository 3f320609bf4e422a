"""The product of a monitor with what is known of a net. It has all the runs of the true product, and is far smaller.

A node is a state of the monitor and the values of a few *tracked* atoms. It is *hopeless* if it leads to no violation.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from functools import cache, reduce
from operator import or_
from typing import NamedTuple, TypeAlias

from imc2_plugin.checker.systems.facts import Facts
from imc2_plugin.checker.systems.monitors import Cube, Debts, Monitor
from imc2_plugin.checker.systems.sums import Transitions
from imc2_plugin.support.bitsets import bits
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.graphs import sccs
from imc2_plugin.support.memory import Allowance

_ARC_BYTES = 300


class Passage(NamedTuple):
    """Any of the `steps` may lead from a marking that satisfies `now` to one that satisfies `then`."""

    now: Cube
    steps: Transitions
    then: Cube
    owed: Debts


Arc: TypeAlias = tuple[int, int, Passage]
Edges: TypeAlias = Callable[[Hashable], Iterable[tuple[Cube, Hashable, Debts]]]


def edges_of(monitor: Monitor) -> Edges:
    """Remembered, as each abstraction asks for them again."""
    room = Allowance("following the property")

    def edges(state: Hashable) -> Iterator[tuple[Cube, Hashable, Debts]]:
        for edge in monitor.edges(state):
            room.take(monitor.edge_bytes)
            yield edge

    return cache(lambda state: list(edges(state)))


class Abstraction:
    """`loops` are the strongly connected arcs to which a violation could keep, and `arcs` those that lead to one.

    `grounds` are the facts that were known when it was made.
    """

    def __init__(self, start: Hashable, edges: Edges, facts: Facts, tracked: Sequence[int]) -> None:
        self.facts, self.grounds, self.tracked = facts, tuple(facts.learnt), tracked
        self._nodes = [(start, facts.initial)]
        self.has_invariant = facts.has_invariant
        arcs = [] if self.has_invariant else list(self._explore(edges))
        self.loops = list(self._loops(arcs))
        hopeful = _reaching({source for loop in self.loops for source, _, _ in loop}, arcs)
        self.arcs = [(source, target, passage) for source, target, passage in watched(arcs) if target in hopeful]
        self.hopeless = {node for number, node in enumerate(self._nodes) if number not in hopeful}

    def is_hopeless(self, state: Hashable, true: Collection[int]) -> bool:
        node = state, bits([2 * atom + (atom in true) for atom in self.tracked])
        return not self.loops or node in self.hopeless

    def _explore(self, edges: Edges) -> Iterator[Arc]:
        facts, room = self.facts, Allowance("the abstraction of the net")
        room.take(_ARC_BYTES << len(self.tracked))
        values = watched(itertools.product(*[(2 * atom, 2 * atom + 1) for atom in self.tracked]))
        letters = list(filter(facts.permit, map(bits, values)))
        numbers = {self._nodes[0]: 0}
        negative_literals = bits(range(0, 2 * len(facts.atoms), 2))

        @cache
        def successors(now: Cube) -> list[tuple[Transitions, Cube]]:
            room.take(len(letters) * (facts.stutter // 8))
            return [(steps, then) for then in watched(letters) if (steps := facts.steps_between(now, then))]

        for number, (state, letter) in enumerate(self._nodes):
            for cube, target, owed in edges(state):
                now = cube | letter
                if now & negative_literals & (now >> 1):  # it has a literal and its negation
                    continue
                for steps, then in successors(now):
                    checkpoint()
                    room.take(_ARC_BYTES)
                    node = target, then
                    if node not in numbers:
                        numbers[node] = len(self._nodes)
                        self._nodes.append(node)
                    yield number, numbers[node], Passage(now, steps, then, owed)

    def _loops(self, arcs: list[Arc]) -> Iterator[list[Arc]]:
        """A run either ends in a deadlock, or never meets one."""
        stutter = 1 << self.facts.stutter
        pending = [_keeping_to(stutter, arcs), _keeping_to(~stutter, arcs)]
        while pending:
            for part in sccs(pending.pop()):
                checkpoint()
                owed_by_all = frozenset.intersection(*{passage.owed for _, _, passage in part})
                if owed_by_all:
                    continue
                steps = steps_of(part)
                if (recurring := self.facts.recurring(steps)) == steps:
                    yield part
                else:
                    pending.append(_keeping_to(recurring, part))


def steps_of(arcs: list[Arc]) -> Transitions:
    return reduce(or_, {passage.steps for _, _, passage in watched(arcs)})


def _keeping_to(steps: Transitions, arcs: list[Arc]) -> list[Arc]:
    narrowed = cache(lambda passage: passage._replace(steps=passage.steps & steps))
    return [(source, target, narrowed(passage)) for source, target, passage in watched(arcs) if passage.steps & steps]


def _reaching(goals: set[int], arcs: list[Arc]) -> set[int]:
    predecessors: dict[int, list[int]] = {}
    for source, target, _ in watched(arcs):
        predecessors.setdefault(target, []).append(source)
    found, pending = set(goals), list(goals)
    while pending:
        checkpoint()
        new = set(predecessors.get(pending.pop(), ())) - found
        found |= new
        pending += new
    return found
