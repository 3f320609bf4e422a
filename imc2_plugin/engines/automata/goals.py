"""The ways to satisfy an acceptance condition. A colour is its index in `acceptance.colours`."""

from __future__ import annotations

from collections.abc import Callable
from itertools import chain
from typing import TypeAlias

from imc2_plugin.automata.acceptance import Atom, Condition, colours
from imc2_plugin.automata.formula import Operator, fold, leaves
from imc2_plugin.engines.automata.conditions import atoms_of_conjunction, numbered
from imc2_plugin.support.clock import checkpoint, watched

# The colours that a run avoids, and those that it visits in turn.
Goal: TypeAlias = tuple[tuple[int, ...], tuple[int, ...]]

_MOST_TERMS_COMPARED = 200
_NUMBERS_PER_ATOM = 64  # an atom stands for far more memory than an entry of a list does


def goal_finder(condition: Condition, most_atoms: int) -> Callable[[frozenset[int]], list[Goal] | None]:
    """Tells the goals of an SCC from its colours. Büchi's condition, generalised or not, has one: to visit them all."""
    atoms = atoms_of_conjunction(condition)
    if atoms is None or any(atom.finite for atom in watched(atoms)):
        return Goals(condition, most_atoms).among
    every_colour = tuple(range(len(set(atoms))))
    return lambda present: [((), every_colour)] if len(present) == len(every_colour) else []


class Goals:
    """Lists the ways to satisfy a condition, for one SCC after another, up to so many atoms in all."""

    def __init__(self, condition: Condition, most_atoms: int) -> None:
        self._condition, self._atoms_left = condition, most_atoms
        self._number = numbered(colours(condition))
        self._under_fin = {self._number[atom.colour] for atom in leaves(condition) if atom.finite}

    def among(self, present: frozenset[int]) -> list[Goal] | None:
        """For cycles that have only these colours. None if writing them out is too long."""
        number, absent = self._number, self._under_fin - present

        def of_atom(atom: Atom) -> list[frozenset[Atom]]:
            if number[atom.colour] in present:
                return [frozenset([atom])]
            return [frozenset()] if atom.finite else []

        checkpoint()
        terms = fold(self._condition, of_atom, self._combine)
        self._atoms_left -= len(terms) * len(absent) // _NUMBERS_PER_ATOM
        if self._atoms_left < 0:
            return None
        return [
            (
                tuple(sorted(absent.union(number[atom.colour] for atom in term if atom.finite))),
                tuple(sorted(number[atom.colour] for atom in term if not atom.finite)),
            )
            for term in watched(terms)
        ]

    def _combine(self, operator: Operator, parts: list[list[frozenset[Atom]]]) -> list[frozenset[Atom]]:
        if operator == "|":
            self._atoms_left -= sum(map(len, parts)) // _NUMBERS_PER_ATOM
            return _minimal(list(chain.from_iterable(parts))) if self._atoms_left >= 0 else []
        terms = [frozenset[Atom]()]
        for part in parts:
            checkpoint()
            self._atoms_left -= len(part) * sum(map(len, terms)) + len(terms) * sum(map(len, part))
            if self._atoms_left < 0:
                return []
            merged = watched(term | other for term in terms for other in part)
            terms = _minimal([term for term in merged if len({atom.colour for atom in term}) == len(term)])
        return terms


def _minimal(terms: list[frozenset[Atom]]) -> list[frozenset[Atom]]:
    terms = list(dict.fromkeys(terms))
    return terms if len(terms) > _MOST_TERMS_COMPARED else [x for x in watched(terms) if not any(y < x for y in terms)]
