"""The whole automaton of a formula: its tableau, with the letters split where acceptance depends on them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache

from imc2_plugin.automata import labels
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.building import explore
from imc2_plugin.automata.formula import leaves
from imc2_plugin.automata.labels import Label
from imc2_plugin.logic.acceptance import Acceptance
from imc2_plugin.logic.memory import with_memory
from imc2_plugin.logic.normal_form import AND, ATOM, FAIR, PLAIN, NormalForm
from imc2_plugin.logic.syntax import Ltl
from imc2_plugin.logic.tableau import Tableau
from imc2_plugin.support.bitsets import members
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import Allowance

_MOST_EXACT_CONDITIONS = 8
_EDGE_BYTES = 300


class TooManyStepsError(Exception):
    """The translation takes more steps than it was allowed."""


def translate(formula: Ltl, propositions: tuple[str, ...], name: str, most_steps: float = math.inf) -> Automaton:
    """The same formula gives the same automaton in every process. Certificates rest on the numbers of its states."""
    table = NormalForm(propositions)
    root = with_memory(table, table.add(formula))
    tableau = Tableau(table, root, Acceptance(table, root))
    letters = _Letters(tableau, Allowance(f"building {name}"))
    label_numbers: dict[Label, int] = {}
    mark_numbers: dict[frozenset[int], int] = {}

    def successors(state: int) -> Iterator[tuple[int, int, int]]:
        nonlocal most_steps
        terms = tableau.terms(state, 0, tableau.now)
        if (most_steps := most_steps - state.bit_count() - len(terms)) < 0:
            raise TooManyStepsError
        guards: dict[tuple[int, frozenset[int]], list[int]] = {}
        for term in watched(terms):
            guards.setdefault((tableau.target(term), tableau.marks(term)), []).append(term & tableau.now)
        for (target, marks), options in guards.items():
            is_fair = any(table.sorts[formula >> 1] == FAIR for formula in members(target))
            for label, more in letters.split(letters.label(options)) if is_fair else [(letters.label(options), ())]:
                number = label_numbers.setdefault(label, len(label_numbers))
                yield number, target, mark_numbers.setdefault(marks.union(more), len(mark_numbers))

    _, edges = explore([tableau.start], successors, name)
    return Automaton(
        initial=(0,),
        edges=edges,
        propositions=propositions,
        labels=tuple(label_numbers),
        mark_sets=tuple(mark_numbers),
        acceptance=tableau.acceptance.condition,
        num_sets=tableau.acceptance.num_sets,
        name=name,
    )


def _label_literal(literal: int) -> int:
    """Labels count their literals from 0, and put the negation first."""
    return (literal - 2) ^ 1


class _Letters:
    """Makes labels, and splits them by the plain formulas of the acceptance condition."""

    def __init__(self, tableau: Tableau, room: Allowance) -> None:
        acceptance, self._room = tableau.acceptance, room
        self._literals = tableau.literals
        self._as_label = as_label = plain_labels(tableau.table) if acceptance.conditions or acceptance.wide else []
        first = acceptance.num_sets - len(acceptance.conditions)
        sets = [(number, as_label[x], as_label[x ^ 1]) for number, x in enumerate(acceptance.conditions, first)]
        under_fin = {atom.colour.number for atom in leaves(acceptance.condition) if atom.finite}
        # A run loses nothing if each of its edges shows only one of the sets that it merely has to visit.
        self._exact = [x for x in sets if x[0] in under_fin or len(sets) <= _MOST_EXACT_CONDITIONS]
        self._shown_singly = [x for x in sets if x[0] not in under_fin and len(sets) > _MOST_EXACT_CONDITIONS]
        self.split = cache(self._split)

    def label(self, guards: list[int]) -> Label:
        """The letters that satisfy all the plain formulas of one of the guards."""
        options = []
        for guard in watched(sorted(guards)):
            cube = tuple(map(_label_literal, members(guard & self._literals)))
            wide = [self._as_label[formula] for formula in members(guard & ~self._literals)]
            options.append(labels.combine("&", [(cube,), *wide]) if wide else (cube,))
        label = labels.combine("|", options)
        self._room.take(labels.LITERAL_BYTES * labels.size(label))
        return label

    def _split(self, label: Label) -> list[tuple[Label, tuple[int, ...]]]:
        parts: list[tuple[Label, tuple[int, ...]]] = [(label, ())]
        for number, holds, fails in self._exact:
            parts = self._restricted(parts, fails, ()) + self._restricted(parts, holds, (number,))
        return parts + [x for number, holds, _ in self._shown_singly for x in self._restricted(parts, holds, (number,))]

    def _restricted(
        self, parts: list[tuple[Label, tuple[int, ...]]], condition: Label, marks: tuple[int, ...]
    ) -> list[tuple[Label, tuple[int, ...]]]:
        restricted = []
        for label, earlier in parts:
            checkpoint()
            if both := labels.combine("&", [label, condition]):
                self._room.take(_EDGE_BYTES + labels.LITERAL_BYTES * labels.size(both))
                restricted.append((both, earlier + marks))
        return restricted


def plain_labels(table: NormalForm) -> list[Label]:
    """For each formula of the table that is plain, its label."""
    found: list[Label] = [labels.ALWAYS, labels.NEVER]
    for formula in watched(range(2, len(table))):
        if table.kinds[formula >> 1] == ATOM:
            found.append(((_label_literal(formula),),))
        elif table.kinds[formula >> 1] == AND and table.sorts[formula >> 1] == PLAIN:
            found.append(labels.combine("|" if formula & 1 else "&", [found[x] for x in table.operands(formula)]))
        else:
            found.append(labels.NEVER)
    return found
