"""Learns facts that cut the violations out of the abstraction, the cheapest kinds first."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable
from functools import partial, reduce
from operator import or_

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.checker.systems.abstraction import Abstraction, Arc, Passage, edges_of
from imc2_plugin.checker.systems.facts import Facts, Never, Situation, Trap
from imc2_plugin.checker.systems.monitors import Cube, monitor_of
from imc2_plugin.checker.systems.sums import Transitions
from imc2_plugin.engines.systems.equation.advice import Working
from imc2_plugin.engines.systems.equation.rankings import Rankings
from imc2_plugin.engines.systems.equation.state_equation import StateEquation
from imc2_plugin.support import limits
from imc2_plugin.support.bitsets import bits, members
from imc2_plugin.support.clock import in_portions
from imc2_plugin.systems.flattening import Flat

_CHECKPOINT_WORK, _TRIAL_WORK = 5, 200


class Refinement:
    """`seen` gives the letters that a search has met, which need no examining. `publish` gets each abstraction."""

    def __init__(
        self, flat: Flat, b: Automaton, seen: Callable[[], Iterable[Cube]], publish: Callable[[Abstraction], None]
    ) -> None:
        self._facts, self._seen, self._publish = Facts(flat, b), seen, publish
        monitor = monitor_of(b)
        self._start, self._edges = monitor.start, edges_of(monitor)
        self._possible: set[Situation] = set()  # as far as the equation can tell
        self._equation, self._rankings = StateEquation(self._facts), Rankings(self._facts)

    def run(self) -> Working[None]:
        if (yield from self._proves_invariant()):
            return
        yield from self._rule_out_plain_literals()
        quick = self._examine_letters, self._examine_rankings, self._examine_deadlocks
        abstraction = yield from self._refine([], *quick)
        tracked = self._atoms_to_track(abstraction)
        while abstraction.loops:
            abstraction = yield from self._refine(tracked, *quick, self._examine_arcs, self._examine_round_trips)
            if (tracked := self._atoms_to_track(abstraction)) == abstraction.tracked:
                if not self._equation.try_harder() or (yield from self._proves_invariant()):
                    return
                self._possible.clear()

    def _proves_invariant(self) -> Working[bool]:
        if is_proved := (yield from self._equation.rule_out_breach()):
            self._publish(Abstraction(self._start, self._edges, self._facts, tracked=[]))
        return is_proved

    def _rule_out_plain_literals(self) -> Working[None]:
        """Such as `p < 0`. They need no solver."""
        for literal in range(2 * len(self._facts.atoms)):
            self._facts.add(Never(Situation(1 << literal), [None]))
            yield 20

    def _refine(
        self, tracked: list[int], *examinations: Callable[[Abstraction], Working[None]]
    ) -> Working[Abstraction]:
        """Until none of them learns anything."""
        build = partial(Abstraction, self._start, self._edges, self._facts, tracked)
        while True:
            abstraction = yield from in_portions(build, _CHECKPOINT_WORK)
            self._publish(abstraction)
            known = len(self._facts.learnt)
            yield _TRIAL_WORK  # so that a search tries the abstraction first
            for examine in examinations:
                yield from examine(abstraction)
                if not all(isinstance(fact, Trap) for fact in self._facts.learnt[known:]):
                    break
            else:
                return abstraction

    def _atoms_to_track(self, abstraction: Abstraction) -> list[int]:
        """First those that the loops speak of, and next time the others."""
        facts, tracked = self._facts, list(abstraction.tracked)
        varying = [x for x in facts.about_markings if facts.permit(1 << 2 * x) and facts.permit(2 << 2 * x)]
        for arcs in ([arc for loop in abstraction.loops for arc in loop], abstraction.arcs):
            literals = reduce(or_, {passage.now for source, _, passage in arcs if source}, 0)
            if new := [atom for atom in varying if literals >> 2 * atom & 3 and atom not in tracked]:
                return (tracked + new)[: limits.TRACKED_ATOMS]
        return tracked

    def _examine_letters(self, abstraction: Abstraction) -> Working[None]:
        cubes = sorted({passage.now for _, _, passage in abstraction.arcs}, key=lambda cube: (cube.bit_count(), cube))
        seen = {self._facts.initial, *self._seen()}
        for cube in [*(1 << literal for literal in members(reduce(or_, cubes, 0))), *cubes]:
            yield 2 + len(seen) // 8
            if all(cube & ~letter for letter in seen) and self._facts.permit(cube):
                yield from self._rule_out(Situation(cube))

    def _examine_rankings(self, abstraction: Abstraction) -> Working[None]:
        for passages in self._loops(abstraction, in_deadlock=False):
            within = reduce(or_, [passage.steps for passage in passages])
            for passage in passages:
                if through := passage.steps & (within := self._facts.recurring(within)):
                    yield from self._rankings.round_trip(through, within)

    def _examine_deadlocks(self, abstraction: Abstraction) -> Working[None]:
        for passage in itertools.chain(*self._loops(abstraction, in_deadlock=True)):
            yield from self._can_pass(passage)

    def _examine_arcs(self, abstraction: Abstraction) -> Working[None]:
        """Those that change a tracked atom, which few transitions can do."""
        for passage in _passages(abstraction.arcs):
            if passage.then & ~passage.now:
                yield from self._can_pass(passage)

    def _examine_round_trips(self, abstraction: Abstraction) -> Working[None]:
        """Each passage of a loop needs a round trip whose steps are all possible in there."""
        facts = self._facts
        for passages in self._loops(abstraction, in_deadlock=False):
            within = reduce(or_, [passage.steps for passage in passages])
            for passage in passages:
                while through := facts.steps_between(passage.now, passage.then) & (within := facts.recurring(within)):
                    if not (trip := (yield from self._rankings.round_trip(through, within))):
                        break
                    if not (yield from self._can_pass(passage, trip)):
                        continue
                    if not (impossible := (yield from self._impossible_step(trip, passages))):
                        break
                    within &= ~impossible
                if not through or trip is None:  # the loop has changed
                    break

    def _impossible_step(self, trip: Transitions, passages: Iterable[Passage]) -> Working[Transitions]:
        for step in members(trip):
            for passage in passages:
                if (yield from self._can_pass(passage, 1 << step)):
                    break
            else:
                return 1 << step
        return 0

    def _loops(self, abstraction: Abstraction, in_deadlock: bool) -> Iterable[tuple[Passage, ...]]:
        loops = [loop for loop in abstraction.loops if loop[0][2].steps >> self._facts.stutter == in_deadlock]
        return dict.fromkeys([tuple(_passages(loop)) for loop in loops])

    def _can_pass(self, passage: Passage, among: Transitions = -1) -> Working[bool]:
        """It stops at the first step that it cannot rule out."""
        facts, (now, steps, then, _) = self._facts, passage
        steps &= among
        while steps := steps and steps & facts.steps_between(now, then):
            yield 10
            step = next(members(steps))
            touched = [x for x in members(then) if (facts.makers(x) | facts.makers(x ^ 1)) >> step & 1]
            if not (yield from self._rule_out(Situation(now, step, bits(touched)))):
                return True
        return False

    def _rule_out(self, situation: Situation) -> Working[bool]:
        if situation not in self._possible and (yield from self._equation.rule_out(situation)):
            return True
        self._possible.add(situation)
        return False


def _passages(arcs: list[Arc]) -> list[Passage]:
    """Each once, those with few steps first."""
    distinct = dict.fromkeys([passage._replace(owed=frozenset()) for _, _, passage in arcs])
    return sorted(distinct, key=lambda passage: passage.steps.bit_count())
