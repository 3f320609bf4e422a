"""Weighted sums of tokens, and what the transitions of a net do to them. All arithmetic is exact."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import Allowance, require_memory
from imc2_plugin.systems.net import Comparison, Enabled, Net

Sum: TypeAlias = int  # its negation is that number with the lowest bit flipped
Transitions: TypeAlias = int  # a bit for each

_TERM_BYTES, _SUM_BYTES = 100, 400


class AtLeast(NamedTuple):
    sum: Sum
    bound: int

    def negated(self) -> AtLeast:
        """Tokens are whole numbers."""
        return AtLeast(self.sum ^ 1, 1 - self.bound)


# A clause holds if one of its options does, and an option if all that it has do.
Clause: TypeAlias = list["Option"]
Option: TypeAlias = Sequence["AtLeast | Clause"]


def inequalities_in(clause: Clause) -> Iterator[AtLeast]:
    for option in clause:
        for item in option:
            if isinstance(item, AtLeast):
                yield item
            else:
                yield from inequalities_in(item)


class Sums:
    """Places and transitions count from 0. The sum 2p has the tokens of the place p alone."""

    def __init__(self, net: Net) -> None:
        self.places = {place: number for number, place in enumerate(watched(net.marking))}
        self.transitions = {transition: number for number, transition in enumerate(watched(net.transitions))}
        self.arcs = list(net.transitions.values())
        self._marking = list(net.marking.values())
        self._room = Allowance("the state equation")
        self._room.take(_SUM_BYTES * (len(self.places) + len(self.arcs)))
        places = range(len(self.places))
        self._terms: list[tuple[tuple[int, int], ...]] = [((place, 1),) for place in watched(places)]
        self._numbers = {terms: 2 * place for place, terms in enumerate(watched(self._terms))}
        self._changes: dict[Sum, dict[int, int]] = {2 * place: {} for place in watched(places)}
        self._grids: dict[Sum, tuple[int, int]] = {}
        self.fed = sorted(_fed_transitions(net))  # the others never fire, and so count nowhere
        for transition in watched(self.fed):
            self._room.take(_TERM_BYTES * len(self.arcs[transition].effect))
            for place, more in self.arcs[transition].effect.items():
                self._changes[2 * self.places[place]][transition] = more
        # The sums that have no negative weight, and so are never below 0.
        self.positive = set(range(0, 2 * len(self.places), 2))

    def of(self, terms: Iterable[tuple[int, int]]) -> Sum:
        """Each term is a place and a weight."""
        weights = Counter[int]()
        for place, weight in watched(terms):
            weights[place] += weight
        kept = sorted([(place, weight) for place, weight in weights.items() if weight])
        # Of a sum and its negation, the even one is that whose first weight is positive.
        is_negated = any(weight < 0 for _, weight in kept[:1])
        key = tuple([(place, -weight if is_negated else weight) for place, weight in kept])
        if key not in self._numbers:
            self._room.take(_SUM_BYTES + _TERM_BYTES * len(key))
            even = self._numbers[key] = 2 * len(self._terms)
            self._terms.append(key)
            for sum_ in (even, even + 1):
                if all(weight > 0 for _, weight in self.terms(sum_)):
                    self.positive.add(sum_)
        return self._numbers[key] + is_negated

    def terms(self, sum_: Sum) -> list[tuple[int, int]]:
        return [(place, -weight if sum_ & 1 else weight) for place, weight in self._terms[sum_ >> 1]]

    def initially(self, sum_: Sum) -> int:
        return sum([self._marking[place] * weight for place, weight in self.terms(sum_)])

    def changes(self, sum_: Sum) -> dict[int, int]:
        """What each transition adds to the sum, unless that is 0."""
        if sum_ not in self._changes:
            total: dict[int, int] = {}
            for place, weight in watched(self.terms(sum_)):
                for transition, more in self._changes[2 * place].items():
                    total[transition] = total.get(transition, 0) + weight * more
            self._changes[sum_] = {transition: more for transition, more in total.items() if more}
            self._room.take(_SUM_BYTES + _TERM_BYTES * len(self._changes[sum_]))
        return self._changes[sum_]

    def rounded_up(self, sum_: Sum, bound: int) -> int:
        """To a value that the sum can have, as it changes only by multiples of some number."""
        if sum_ not in self._grids:
            self._grids[sum_] = self.initially(sum_), math.gcd(*self.changes(sum_).values()) or 1
        start, spacing = self._grids[sum_]
        return bound + (start - bound) % spacing

    def raisers(self, sum_: Sum) -> Transitions:
        return self.mask([transition for transition, more in self.changes(sum_).items() if more > 0])

    def mask(self, transitions: Iterable[int]) -> Transitions:
        """Set bit by bit in bytes, since to do so in a long integer would copy it each time."""
        checkpoint()
        digits = bytearray(len(self.arcs) // 8 + 1)
        for transition in transitions:
            digits[transition // 8] |= 1 << (transition % 8)
        return int.from_bytes(digits, "little")

    def guards(self, transition: int) -> list[AtLeast]:
        needs, inhibitors, _ = self.arcs[transition]
        return [AtLeast(2 * self.places[place], weight) for place, weight in needs.items()] + [
            AtLeast(2 * self.places[place], weight).negated() for place, weight in inhibitors.items()
        ]

    def clauses(self, atom: Comparison | Enabled, value: bool) -> list[Clause]:
        """They all hold exactly where the atom has that value."""
        if isinstance(atom, Comparison):
            sum_ = self.of([(self.places[place], weight) for place, weight in atom.terms])
            above = [] if atom.low is None else [AtLeast(sum_, atom.low)]
            below = [] if atom.high is None else [AtLeast(sum_ ^ 1, -atom.high)]
            options = [above + below]
        else:
            names = self.transitions if atom.transitions is None else atom.transitions
            require_memory(_SUM_BYTES * len(names), "the state equation")
            options = [self.guards(self.transitions[name]) for name in watched(names)]
        if value != atom.negated:
            return [list(options)]
        # No option holds: in each, some inequality fails.
        return [[[inequality.negated()] for inequality in option] for option in watched(options)]


def _fed_transitions(net: Net) -> list[int]:
    """Those whose input places can all get a token, if none is ever used up."""
    arcs = list(net.transitions.values())
    lacking = [0] * len(arcs)
    waiting: dict[str, list[int]] = {place: [] for place, tokens in watched(net.marking.items()) if not tokens}
    for transition, (needs, _, _) in enumerate(watched(arcs)):
        for place in needs.keys() & waiting.keys():
            waiting[place].append(transition)
            lacking[transition] += 1
    fed = [transition for transition, count in enumerate(lacking) if not count]
    for transition in fed:
        checkpoint()
        for place in arcs[transition].effect:
            for follower in waiting.pop(place, ()):
                lacking[follower] -= 1
                if lacking[follower] == 0:
                    fed.append(follower)
    return fed
