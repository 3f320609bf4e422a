"""The automaton of a formula: its tableau, with the letters split where acceptance depends on them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache

from imc2_plugin.automata import labels
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.building import explore
from imc2_plugin.automata.edges import Edge, EdgeTable
from imc2_plugin.automata.formula import leaves
from imc2_plugin.automata.labels import Label
from imc2_plugin.logic.acceptance import Acceptance
from imc2_plugin.logic.domains import Domain, restricted
from imc2_plugin.logic.memory import with_memory
from imc2_plugin.logic.normal_form import AND, ATOM, FAIR, PLAIN, NormalForm, literal_of_formula
from imc2_plugin.logic.syntax import Ltl
from imc2_plugin.logic.tableau import Tableau
from imc2_plugin.logic.windows import windows_of
from imc2_plugin.support.bitsets import bits, members
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import Allowance

_MOST_EXACT_CONDITIONS = 8
_EDGE_BYTES, _STORED_EDGE_BYTES = 300, 40


def state_name(formulas: Iterable[int]) -> str:
    return " ".join(map(str, formulas))


class Translation:
    """Certificates rest on it, so a formula gives the same automaton in every process.

    If only some propositions are `observed`, the automaton says nothing of the others, and is often far smaller.
    """

    def __init__(
        self,
        formula: Ltl,
        propositions: tuple[str, ...],
        name: str,
        domains: Sequence[Domain] = (),
        observed: Collection[str] | None = None,
        drops_implied: bool = True,
    ) -> None:
        self.propositions, self.name, self.domains = propositions, name, domains
        self.table = table = NormalForm(propositions)
        self.formula = table.add(formula)
        self.root = with_memory(table, self.formula)
        self.acceptance = Acceptance(table, self.root)
        self.windows = windows_of(table) if drops_implied else []
        self._names_states = observed is not None
        needed = set(propositions if observed is None else observed).union(*(x.propositions for x in domains))
        self.wanted = [atom for name, atom in table.atoms.items() if name in needed] + self.acceptance.wanted()
        self._letters = _Letters(table, self.acceptance, Allowance(f"building {name}"))
        self.label = self._letters.label

    def automaton(self) -> Automaton:
        tableau, edges = Tableau(self.table, self.root, self.acceptance, self.windows), _Edges(self._letters)
        wanted = bits([formula ^ sign for formula in self.wanted for sign in (0, 1)])

        def successors(state: int) -> Iterator[Edge]:
            guards: dict[tuple[int, frozenset[int]], list[int]] = {}
            for term in watched(tableau.terms(state, 0, wanted)):
                guards.setdefault((tableau.target(term), tableau.marks(term)), []).append(term & tableau.now)
            for (target, marks), options in guards.items():
                for label, mark_set in edges.numbered(self.label(options), marks, self._is_fair(members(target))):
                    yield label, target, mark_set

        states, table = explore([tableau.start], successors, self.name)
        names = [state_name(members(state)) for state in watched(states)] if self._names_states else None
        return self._finished(table, edges.labels, edges.mark_sets, names)

    def assembled(
        self,
        table: EdgeTable,
        labels: Sequence[Label],
        mark_sets: Sequence[frozenset[int]],
        formulas_of: Callable[[int], Iterable[int]],
        names: Sequence[str],
    ) -> Automaton:
        """From edges that the kernel has listed. Their marks are only those of the untils and the options."""
        if not self.acceptance.conditions:
            return self._finished(table, labels, mark_sets, names)
        edges = _Edges(self._letters)
        is_fair = [self._is_fair(formulas_of(state)) for state in watched(range(len(names)))]

        @cache
        def parts(label: int, marks: int, leads_to_fair_state: bool) -> list[tuple[int, int]]:
            return edges.numbered(labels[label], mark_sets[marks], leads_to_fair_state)

        def row(state: int) -> Iterator[Edge]:
            for label, target, marks in table.leaving(state):
                split = parts(label, marks, is_fair[target])
                self._letters.room.take(_STORED_EDGE_BYTES * len(split))
                yield from [(part, target, mark_set) for part, mark_set in split]

        return self._finished(EdgeTable.from_rows(map(row, range(len(names)))), edges.labels, edges.mark_sets, names)

    def _is_fair(self, state: Iterable[int]) -> bool:
        """Whether the letters that lead to a state count for the acceptance condition."""
        return any(self.table.sorts[formula >> 1] == FAIR for formula in state)

    def _finished(
        self,
        edges: EdgeTable,
        labels: Iterable[Label],
        mark_sets: Iterable[frozenset[int]],
        names: Sequence[str] | None,
    ) -> Automaton:
        automaton = Automaton(
            initial=(0,),
            edges=edges,
            propositions=self.propositions,
            labels=tuple(labels),
            mark_sets=tuple(mark_sets),
            acceptance=self.acceptance.condition,
            num_sets=self.acceptance.num_sets,
            name=self.name,
            state_names=names,
        )
        return restricted(automaton, self.domains)


class _Edges:
    """Numbers the labels and the sets of marks in the order in which they occur."""

    def __init__(self, letters: _Letters) -> None:
        self._letters = letters
        self.labels: dict[Label, int] = {}
        self.mark_sets: dict[frozenset[int], int] = {}

    def numbered(self, label: Label, marks: frozenset[int], leads_to_fair_state: bool) -> list[tuple[int, int]]:
        parts = self._letters.split(label) if leads_to_fair_state else [(label, ())]
        return [
            (
                self.labels.setdefault(part, len(self.labels)),
                self.mark_sets.setdefault(marks.union(more), len(self.mark_sets)),
            )
            for part, more in watched(parts)
        ]


class _Letters:
    """Makes labels, and splits them by the plain formulas of the acceptance condition."""

    def __init__(self, table: NormalForm, acceptance: Acceptance, room: Allowance) -> None:
        self.room, self._literals = room, (1 << 2 + 2 * len(table.atoms)) - 1
        self._as_label = as_label = plain_labels(table) if acceptance.conditions or acceptance.wide else []
        first = acceptance.num_sets - len(acceptance.conditions)
        sets = [(number, as_label[x], as_label[x ^ 1]) for number, x in enumerate(acceptance.conditions, first)]
        under_fin = {atom.colour.number for atom in leaves(acceptance.condition) if atom.finite}
        # A run loses nothing if each of its edges shows only one of the sets that it merely has to visit.
        self._exact = [x for x in sets if x[0] in under_fin or len(sets) <= _MOST_EXACT_CONDITIONS]
        self._shown_singly = [x for x in sets if x[0] not in under_fin and len(sets) > _MOST_EXACT_CONDITIONS]
        self.split = cache(self._split)

    def label(self, guards: Iterable[int]) -> Label:
        """The letters that satisfy all the plain formulas of one of the guards."""
        options = []
        for guard in watched(sorted(guards)):
            cube = tuple(map(literal_of_formula, members(guard & self._literals)))
            wide = [self._as_label[formula] for formula in members(guard & ~self._literals)]
            options.append(labels.combine("&", [(cube,), *wide]) if wide else (cube,))
        label = labels.combine("|", options)
        self.room.take(labels.LITERAL_BYTES * labels.size(label))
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
                self.room.take(_EDGE_BYTES + labels.LITERAL_BYTES * labels.size(both))
                restricted.append((both, earlier + marks))
        return restricted


def plain_labels(table: NormalForm) -> list[Label]:
    """For each formula of the table that is plain, its label."""
    found: list[Label] = [labels.ALWAYS, labels.NEVER]
    for formula in watched(range(2, len(table))):
        if table.kinds[formula >> 1] == ATOM:
            found.append(((literal_of_formula(formula),),))
        elif table.kinds[formula >> 1] == AND and table.sorts[formula >> 1] == PLAIN:
            found.append(labels.combine("|" if formula & 1 else "&", [found[x] for x in table.operands(formula)]))
        else:
            found.append(labels.NEVER)
    return found
