"""An automaton as the kernel wants it, made once however many checks use it."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.edges import EdgeTable
from imc2_plugin.automata.formula import Formula
from imc2_plugin.engines.automata.conditions import compiled_condition
from imc2_plugin.kernel.core import Graph, Labels, Meter
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.errors import InputError

if TYPE_CHECKING:
    from imc2_plugin.kernel.proving import BuchiForm


class Prepared:
    """It must not refer to its automaton, or the two would wait for the cycle collector to free them."""

    def __init__(self, automaton: Automaton) -> None:
        labels, condition = _labels(automaton), compiled_condition(automaton)
        try:
            self.graph = Graph(automaton.initial, automaton.edges, labels, condition, Meter(checkpoint))
        except InputError as error:
            raise InputError(error.cause, automaton.name) from None
        self.buchi_forms: dict[int, BuchiForm] = {}  # by the limit on their edges
        self.deadlock_warnings: tuple[str, ...] | None = None


def prepared(automaton: Automaton) -> Prepared:
    made: Prepared | None = automaton.for_kernel
    if made is None:
        made = automaton.__dict__["for_kernel"] = Prepared(automaton)
    return made


def graph_of(automaton: Automaton) -> Graph:
    made: Prepared = automaton.for_kernel or prepared(automaton)
    return made.graph


def trimmed(automaton: Automaton) -> Automaton:
    """Only the states that lie on an accepting run, without names. The empty language keeps one initial state."""
    number = {state: index for index, state in enumerate(graph_of(automaton).useful_states())}
    rows = [
        [(x, number[to], marks) for x, to, marks in automaton.edges.leaving(q) if to in number] for q in watched(number)
    ]
    initial = tuple(number[state] for state in automaton.initial if state in number)
    edges = EdgeTable.from_rows(rows or [[]])
    return replace(automaton, initial=initial or (0,), edges=edges, accepting_ends=frozenset(), state_names=None)


def _labels(automaton: Automaton) -> Labels:
    if automaton.letters is not None:
        return Labels(len(automaton.letters))
    if Formula not in map(type, automaton.labels):
        return Labels(automaton.labels, len(automaton.propositions), ())  # type: ignore[arg-type]
    from imc2_plugin.automata.diagrams import decision_diagrams

    formulas = [label for label in automaton.labels if isinstance(label, Formula)]
    with decision_diagrams(automaton.name) as diagrams:
        roots, nodes = diagrams.flattened([diagrams.of(formula) for formula in formulas])
    next_root = iter(roots)
    labels = [next(next_root) if isinstance(label, Formula) else label for label in automaton.labels]
    return Labels(labels, len(automaton.propositions), nodes)
