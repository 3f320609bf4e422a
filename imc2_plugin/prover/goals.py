"""The ways to satisfy an acceptance condition. A colour is its index in `acceptance.colours`."""

from __future__ import annotations

from itertools import chain
from typing import TypeAlias

from imc2_plugin.automata.acceptance import Atom, Condition, colours
from imc2_plugin.automata.formula import Operator, fold, leaves
from imc2_plugin.search.conditions import numbered
from imc2_plugin.support.clock import checkpoint

# The colours that a run avoids, and those that it visits in turn.
Goal: TypeAlias = tuple[tuple[int, ...], tuple[int, ...]]

_MOST_TERMS_COMPARED = 200


def goals(condition: Condition, present: frozenset[int], most_atoms: int) -> list[Goal] | None:
    """The ways to satisfy a condition on cycles that have only some colours. None if writing them out is too long."""
    number = numbered(colours(condition))
    atoms_left = most_atoms

    def of_atom(atom: Atom) -> list[frozenset[Atom]]:
        if number[atom.colour] in present:
            return [frozenset([atom])]
        return [frozenset()] if atom.finite else []

    def combine(operator: Operator, parts: list[list[frozenset[Atom]]]) -> list[frozenset[Atom]]:
        nonlocal atoms_left
        if operator == "|":
            return _minimal(list(chain.from_iterable(parts)))
        terms = [frozenset[Atom]()]
        for part in parts:
            checkpoint()
            atoms_left -= len(part) * sum(map(len, terms)) + len(terms) * sum(map(len, part))
            if atoms_left < 0:
                return []
            merged = (term | other for term in terms for other in part)
            terms = _minimal([term for term in merged if len({atom.colour for atom in term}) == len(term)])
        return terms

    terms = fold(condition, of_atom, combine)
    absent = {number[atom.colour] for atom in leaves(condition) if atom.finite} - present
    found = [
        (
            tuple(sorted(absent.union(number[atom.colour] for atom in term if atom.finite))),
            tuple(sorted(number[atom.colour] for atom in term if not atom.finite)),
        )
        for term in terms
    ]
    return found if atoms_left >= 0 else None


def _minimal(terms: list[frozenset[Atom]]) -> list[frozenset[Atom]]:
    terms = list(dict.fromkeys(terms))
    return terms if len(terms) > _MOST_TERMS_COMPARED else [x for x in terms if not any(y < x for y in terms)]
