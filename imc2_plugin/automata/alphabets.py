"""Bringing two automata to one alphabet."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import Protocol

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.edges import EdgeTable
from imc2_plugin.automata.labels import ALWAYS, only_cube, points
from imc2_plugin.automata.spelling import spelled_propositions
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import InputError, quoted

ALL_WORDS = Automaton(initial=(0,), edges=EdgeTable.from_rows([[(0, 0, 1)]]), labels=(ALWAYS,), name="<all words>")


class _Everything(Automaton):
    """It has only borrowed its propositions."""

    @property
    def own_names(self) -> Collection[str]:
        return ()


_EVERYTHING = _Everything(initial=(0,), edges=ALL_WORDS.edges, labels=(ALWAYS,), name=ALL_WORDS.name)


class _OverPropositions(Protocol):
    @property
    def propositions(self) -> tuple[str, ...]: ...


def joint_propositions(*sides: _OverPropositions) -> tuple[str, ...]:
    names: tuple[str, ...] = ()
    for side in sides:
        names += side.propositions
    return tuple(dict.fromkeys(names))


def alike(a: Automaton, b: Automaton) -> tuple[Automaton, Automaton]:
    """The pair, either both over letters or both over propositions."""
    if (a.letters is None) == (b.letters is None):
        return a, b
    require_comparable(a, b)
    return (a, one_hot(b, a.propositions)) if a.letters is None else (one_hot(a, b.propositions), b)


def require_comparable(a: Automaton, b: Automaton) -> None:
    """Refuse a pair for which a word would mean one thing to A and another to B."""
    if (a.letters is None) == (b.letters is None):
        return
    explicit, symbolic = (b, a) if a.letters is None else (a, b)
    known = set(symbolic.propositions)
    for letter in explicit.letters or ():
        if letter not in known:
            raise InputError(
                f"the letter {quoted(letter)} is not a proposition of {symbolic.name}; "
                "against a HOA automaton, a BA letter x means that only the proposition x holds, "
                "and any other letter has to spell a valuation of all the propositions, as x & !y does",
                explicit.name,
            )


def one_hot(automaton: Automaton, propositions: tuple[str, ...]) -> Automaton:
    """Read each letter x as the valuation in which only x holds."""
    number = {name: index for index, name in enumerate(propositions)}
    labels = points([(number[x],) for x in automaton.letters or ()], len(propositions), automaton.name)
    return replace(automaton, letters=None, propositions=propositions, labels=labels)


def has_a_letter_for_each_proposition(automaton: Automaton) -> bool:
    """Whether its labels are just those that `one_hot` gives. That is how GOAL and we write letters in HOA."""
    return has_only_one_hot_labels(automaton) and len(set(automaton.labels)) == len(automaton.propositions)


def has_only_one_hot_labels(automaton: Automaton) -> bool:
    cubes = (only_cube(label, len(automaton.propositions)) for label in watched(automaton.labels))
    return all(cube is not None and sum(literal & 1 for literal in cube) == 1 for cube in cubes)


def binary(automaton: Automaton, letters: tuple[str, ...]) -> Automaton:
    """Read each letter as its index in `letters`, written in binary over p0, p1, …"""
    bits = range(max(1, (len(letters) - 1).bit_length()))
    number = {letter: index for index, letter in enumerate(letters)}
    labels = tuple((tuple(2 * bit + (number[x] >> bit & 1) for bit in bits),) for x in watched(automaton.letters or ()))
    return replace(automaton, letters=None, propositions=tuple(f"p{bit}" for bit in bits), labels=labels)


def everything(like: Automaton) -> Automaton:
    """The automaton of all words over the alphabet of another."""
    if like.letters is None:
        return replace(_EVERYTHING, propositions=like.propositions)
    edges = EdgeTable.from_rows([[(letter, 0, 1) for letter in range(len(like.letters))]])
    return replace(ALL_WORDS, edges=edges, letters=like.letters, labels=())


def pair_warnings(a: Automaton, b: Automaton) -> tuple[str, ...]:
    """What a user should hear about two automata before believing a verdict on them."""
    warnings = dict.fromkeys(a.warnings + b.warnings)
    for kind, left, right in (("proposition", a.propositions, b.propositions), ("letter", a.letters, b.letters)):
        if left and right and set(left).isdisjoint(right):
            warnings[f"{a.name} and {b.name} share no {kind}; {kind}s are matched by name"] = None
    if a.letters and b.letters and " & " in "".join(a.letters + b.letters):
        spelled = spelled_propositions(a.letters), spelled_propositions(b.letters)
        if all(spelled) and spelled[0] != spelled[1]:
            warnings[f"the letters of {a.name} and {b.name} spell different propositions, so they do not match"] = None
    return tuple(warnings)
