"""Letters that cannot occur. Some propositions depend on each other, and only some of their valuations are possible."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import ROUND_FLOOR, Context, Decimal
from itertools import pairwise
from typing import NamedTuple

from imc2_plugin.automata import labels
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.labels import Label
from imc2_plugin.automata.lasso import Letter, true_propositions
from imc2_plugin.logic.syntax import Ltl, Part
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import Allowance, require_memory

RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_EXACT = Context(prec=3000)  # more digits than lie between any two numbers that a formula may have
_MEMBER_BYTES = 100


class Comparison(NamedTuple):
    """Of a term with a number."""

    term: str
    relation: str
    number: Decimal


class Domain(NamedTuple):
    """`cases` has each set of these propositions that can be the true ones, with a value that gives it."""

    name: str
    propositions: tuple[str, ...]
    cases: Mapping[frozenset[str], str]

    @property
    def rules_something_out(self) -> bool:
        return len(self.cases) < 1 << len(self.propositions)

    def value_in(self, letter: Letter) -> str | None:
        """None if the letter is impossible."""
        return self.cases.get(true_propositions(letter).intersection(self.propositions))


def domain_of_letters(letters: tuple[str, ...]) -> Domain:
    return Domain("letter", letters, {frozenset([letter]): letter for letter in watched(letters)})


def domain_of_term(term: str, comparisons: Mapping[str, Comparison]) -> Domain:
    """The term can be any real number. The comparisons go by their names as propositions."""
    require_memory(2 * _MEMBER_BYTES * len(comparisons) ** 2, f"listing the values of {term}")
    cases: dict[frozenset[str], str] = {}
    for value in _telling_values(sorted({each.number for each in comparisons.values()})):
        checkpoint()
        true = [name for name, each in comparisons.items() if RELATIONS[each.relation](value, each.number)]
        cases.setdefault(frozenset(true), str(value))
    return Domain(term, tuple(comparisons), cases)


def _telling_values(numbers: list[Decimal]) -> Iterator[Decimal]:
    """The numbers themselves, and one from each stretch beside them: a whole one, where there is one."""
    yield from numbers
    for low, high in pairwise(numbers):
        whole = _next_whole(low)
        yield whole if whole < high else _EXACT.divide(_EXACT.add(low, high), 2)
    yield _next_whole(numbers[-1])
    yield _EXACT.minus(_next_whole(_EXACT.minus(numbers[0])))


def _next_whole(number: Decimal) -> Decimal:
    return _EXACT.add(number.to_integral_value(ROUND_FLOOR), 1)


def restricted(automaton: Automaton, domains: Iterable[Domain]) -> Automaton:
    """Each label keeps only its possible letters. The states keep their numbers."""
    for domain in domains:
        if domain.rules_something_out:
            automaton = replace(automaton, labels=_restricted_labels(automaton, domain))
    return automaton


def _restricted_labels(automaton: Automaton, domain: Domain) -> tuple[Label, ...]:
    room = Allowance(f"listing the letters of {automaton.name}")
    places = {name: place for place, name in enumerate(automaton.propositions)}
    own = {name: place for place, name in enumerate(domain.propositions)}
    cases = labels.points([[own[name] for name in true] for true in domain.cases], len(own), automaton.name)
    cases_in_place = labels.renumbered(cases, [places[name] for name in own])
    cubes = tuple([cube for label in cases_in_place if isinstance(label, tuple) for cube in label])
    whole_letters = [(cube, frozenset(cube)) for cube in cubes if len(cube) == len(automaton.propositions)]

    def possible_part(label: Label) -> Label:
        checkpoint()
        if whole_letters:
            kept: Label = tuple([cube for cube, literals in watched(whole_letters) if labels.holds(label, literals)])
        else:
            kept = labels.combine("&", [label, cubes])
        room.take(labels.LITERAL_BYTES * labels.size(kept))
        return kept

    return tuple(map(possible_part, automaton.labels))


def unless_impossible(formula: Ltl, domains: Sequence[Domain]) -> Ltl:
    """A formula that also holds on each word with an impossible letter."""
    parts, excuses = list(formula.parts), []

    def added(part: Part) -> int:
        parts.append(part)
        return len(parts) - 1

    for domain in domains:
        if domain.rules_something_out:
            holds = {name: added(Part("atom", name=name)) for name in domain.propositions}
            fails = {name: added(Part("!", (atom,))) for name, atom in holds.items()}
            cases = [
                added(Part("&", tuple([holds[name] if name in true else fails[name] for name in holds])))
                for true in watched(domain.cases)
            ]
            is_impossible = added(Part("!", (added(Part("|", tuple(cases))),)))
            excuses.append(added(Part("F", (is_impossible,))))
    return Ltl((*parts, Part("|", (formula.root, *excuses)))) if excuses else formula
