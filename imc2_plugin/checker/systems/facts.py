"""What is known of all runs of a net. Nothing becomes a fact unless its evidence has been checked, exactly."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property, reduce
from operator import or_
from typing import NamedTuple, TypeAlias

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.checker.systems.cases import Case
from imc2_plugin.checker.systems.invariants import breach_of
from imc2_plugin.checker.systems.monitors import Cube
from imc2_plugin.checker.systems.sums import AtLeast, Clause, Sum, Sums, Transitions, inequalities_in
from imc2_plugin.support.bitsets import bits, members
from imc2_plugin.support.clock import watched
from imc2_plugin.support.memory import Allowance
from imc2_plugin.systems.flattening import Flat
from imc2_plugin.systems.net import DEADLOCK, Comparison, Enabled, Fires

_FACT_BYTES, _ITEM_BYTES = 400, 200


class Situation(NamedTuple):
    """A reachable marking satisfies `now`. If there is a step, it is possible there, and `then` holds after it."""

    now: Cube
    step: int | None = None
    then: Cube = 0


class Combination(NamedTuple):
    """Sums with positive factors. No transition raises their total, yet their bounds put it above where it starts."""

    terms: tuple[tuple[int, Sum], ...]


# A tree, each node before those below it. An inequality splits a case in two: it holds in the first, and fails in the
# second. A combination rules a case out, and None is for one that is plainly contradictory.
Evidence: TypeAlias = Sequence[AtLeast | Combination | None]


class Never(NamedTuple):
    situation: Situation
    evidence: Evidence


class Invariant(NamedTuple):
    """B is an invariant, and no reachable marking breaks it. Then nothing else needs to be known."""

    evidence: Evidence  # a tree for each way to break it


class Trap(NamedTuple):
    """A sum that starts above 0, and that no transition can take to 0."""

    sum: Sum


class Ranking(NamedTuple):
    """A sum that is never below 0. It can fall infinitely often only if it rises infinitely often."""

    sum: Sum


Fact: TypeAlias = Never | Invariant | Trap | Ranking


def _implies(cube: Cube, other: Cube) -> bool:
    """Whether it has all the literals of the other."""
    return cube & other == other


class Facts:
    """A *step* is the number of a transition, or the one after them all, by which a deadlock repeats."""

    def __init__(self, flat: Flat, b: Automaton) -> None:
        self.atoms, self.sums, self.stutter = flat.atoms, Sums(flat.net), len(flat.net.transitions)
        self.learnt: list[Fact] = []
        self._b, self.has_invariant = b, False
        self._steps: Transitions = self.sums.mask([*self.sums.fed, self.stutter] if flat.stutters else self.sums.fed)
        self._impossible: list[Cube] = []
        self._ruled_out: dict[tuple[Cube, Cube], Transitions] = {}
        self.traps: dict[Sum, int] = {}  # each with its bound
        self._rankings: list[tuple[Transitions, Transitions]] = []  # what raises each, and what lowers it
        self._room = Allowance("the facts about the net")
        self._clauses, self._allowed = cache(self._clauses_of), cache(self._steps_allowed_by)
        self.makers, self._start_of = cache(self._makers_of), cache(self._start_if_never_raised)
        self.about_markings = [atom for atom, meaning in enumerate(self.atoms) if not isinstance(meaning, Fires)]
        literals = [2 * atom + value for atom in watched(self.about_markings) for value in (0, 1)]
        self.initial: Cube = bits(filter(self._holds_initially, literals))

    def add(self, fact: Fact) -> bool:
        """False if it is not shown, and then it is left out."""
        if isinstance(fact, Never):
            if not self.shows(fact):
                return False
            now, step, then = fact.situation
            self._room.take(_ITEM_BYTES * len(fact.evidence))
            if step is None:
                self._impossible.append(now)
            else:
                self._ruled_out[now, then] = self._ruled_out.get((now, then), 0) | 1 << step
        elif isinstance(fact, Invariant):
            if self.breach is None or not self.closes(self.cases_of_breach(), fact.evidence):
                return False
            self._room.take(_ITEM_BYTES * len(fact.evidence))
            self.has_invariant = True
        elif fact.sum not in self.sums.positive or (isinstance(fact, Trap) and not self._is_trap(fact.sum)):
            return False
        elif isinstance(fact, Trap):
            self.traps[fact.sum] = 1
        else:
            self._rankings.append((self.sums.raisers(fact.sum), self.sums.raisers(fact.sum ^ 1)))
        self._room.take(_FACT_BYTES + self.stutter // 4)
        self.learnt.append(fact)
        return True

    def permit(self, cube: Cube) -> bool:
        return not any(_implies(cube, impossible) for impossible in self._impossible)

    def steps_between(self, now: Cube, then: Cube) -> Transitions:
        """The steps that may lead from a letter in one cube to a letter in the other."""
        steps = self._steps if self.permit(now) and self.permit(then) else 0
        for literal in members(now):
            steps &= self._allowed(literal)
            negation = literal ^ 1
            if _implies(then, 1 << negation):
                steps &= self.makers(negation)
        for (before, after), ruled_out in watched(self._ruled_out.items()):
            if _implies(now, before) and _implies(then, after):
                steps &= ~ruled_out
        return steps

    def recurring(self, steps: Transitions) -> Transitions:
        """Those that may be taken infinitely often by a run that keeps to these."""
        while True:
            # What lowers a ranking that none of the steps raises can happen only finitely often.
            finite = reduce(or_, [falls for rises, falls in watched(self._rankings) if not rises & steps], 0)
            if not finite & steps:
                return steps
            steps &= ~finite

    def case_of(self, situation: Situation) -> Case | None:
        now, step, then = situation
        clauses = [clause for literal in members(now) for clause in self._clauses(literal)]
        after = [clause for literal in members(then) for clause in self._clauses(literal)]
        if step == self.stutter:
            clauses += after + self._clauses(None)
        elif step is not None:
            clauses += [[self.sums.guards(step)], *(self._before(step, clause) for clause in watched(after))]
        return Case(self.traps, [], self.sums).given(clauses)

    @cached_property
    def breach(self) -> Clause | None:
        return breach_of(self._b, self.atoms, self.sums)

    def cases_of_breach(self) -> Iterator[Case | None]:
        assert self.breach is not None
        return (Case(self.traps, [], self.sums).given([[option]]) for option in self.breach)

    def shows(self, never: Never) -> bool:
        return self.closes([self.case_of(never.situation)], never.evidence)

    def closes(self, first_cases: Iterable[Case | None], evidence: Evidence) -> bool:
        """Whether the evidence has a tree for each of these cases that rules it out."""
        items = iter(watched(evidence))
        return all(self._is_closed_by(case, items) for case in first_cases) and not list(items)

    def _is_closed_by(self, first: Case | None, items: Iterator[AtLeast | Combination | None]) -> bool:
        """It takes the items of one tree. A case is None if its bounds contradict each other."""
        cases = [first]
        for item in items:
            case = cases.pop()
            if isinstance(item, AtLeast):
                for side in (item.negated(), item):  # the last is taken first
                    cases.append(None if case is None else case.assuming(side))
            elif case is not None and (item is None or not self.rules_out(item, case)):
                return False
            if not cases:
                return True
        return False

    def rules_out(self, combination: Combination, case: Case) -> bool:
        terms = combination.terms
        if any(factor <= 0 or case.least(sum_) == -math.inf for factor, sum_ in terms):
            return False
        start = self._start_of(combination)
        return start is not None and start < sum([factor * case.least(sum_) for factor, sum_ in terms])

    def _start_if_never_raised(self, combination: Combination) -> int | None:
        sums = self.sums
        total = sums.of(
            (place, factor * weight) for factor, sum_ in combination.terms for place, weight in sums.terms(sum_)
        )
        return None if sums.raisers(total) else sums.initially(total)

    def _is_trap(self, sum_: Sum) -> bool:
        """Whoever lowers it leaves a token on one of its places."""
        sums, places = self.sums, {place for place, _ in self.sums.terms(sum_)}

        def leaves_a_token(transition: int) -> bool:
            needs, _, effect = sums.arcs[transition]
            own_places = [place for place in (*needs, *effect) if sums.places[place] in places]
            return any(needs.get(place, 0) + effect.get(place, 0) > 0 for place in own_places)

        lowering = (transition for transition, more in watched(sums.changes(sum_).items()) if more < 0)
        return sums.initially(sum_) > 0 and all(map(leaves_a_token, lowering))

    def _before(self, transition: int, clause: Clause) -> Clause:
        """What holds before a transition if the clause holds after it."""

        def before(item: AtLeast | Clause) -> AtLeast | Clause:
            if not isinstance(item, AtLeast):
                return self._before(transition, item)
            return AtLeast(item.sum, item.bound - self.sums.changes(item.sum).get(transition, 0))

        return [list(map(before, option)) for option in clause]

    def _clauses_of(self, literal: int | None) -> list[Clause]:
        """What a literal says about the marking. None stands for a deadlock."""
        atom, value = (DEADLOCK, True) if literal is None else (self.atoms[literal >> 1], bool(literal & 1))
        if isinstance(atom, Fires):
            return self.sums.clauses(Enabled(atom.transitions), True) if value else []
        return self.sums.clauses(atom, value)

    def _holds_initially(self, literal: int) -> bool:
        initially = cache(self.sums.initially)

        def holds(item: AtLeast | Clause) -> bool:
            if isinstance(item, AtLeast):
                return initially(item.sum) >= item.bound
            return any(all(map(holds, option)) for option in watched(item))

        return all(map(holds, watched(self._clauses(literal))))

    def _steps_allowed_by(self, literal: int) -> Transitions:
        if isinstance(atom := self.atoms[literal >> 1], Comparison):
            return self._steps
        numbers = self.sums.transitions
        named = self.sums.mask(
            numbers.values() if atom.transitions is None else map(numbers.__getitem__, atom.transitions)
        )
        holds = bool(literal & 1)
        if isinstance(atom, Fires):
            return named if holds else ~named
        if holds != atom.negated:  # one of them is enabled, so this is no deadlock
            return ~(1 << self.stutter)
        return ~named

    def _makers_of(self, literal: int) -> Transitions:
        """The transitions that may make a literal true. Each of its inequalities is a lower bound on a sum."""
        if isinstance(self.atoms[literal >> 1], Fires):
            return self._steps
        bounded = {each.sum for clause in watched(self._clauses(literal)) for each in inequalities_in(clause)}
        changes = (change for sum_ in watched(bounded) for change in self.sums.changes(sum_).items())
        return self.sums.mask(transition for transition, more in changes if more > 0)
