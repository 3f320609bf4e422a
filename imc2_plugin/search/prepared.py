"""An automaton as the kernel wants it, made once however many checks use it."""

from __future__ import annotations

from dataclasses import replace
from weakref import WeakKeyDictionary

from imc2_plugin.automata import acceptance
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.edges import EdgeTable
from imc2_plugin.automata.formula import Formula, leaves
from imc2_plugin.clock import checkpoint
from imc2_plugin.errors import InputError
from imc2_plugin.kernel.core import Condition, Graph, Labels, Meter

_FALSE, _TRUE = 0, 1
_graphs: WeakKeyDictionary[Automaton, Graph] = WeakKeyDictionary()


def graph_of(automaton: Automaton) -> Graph:
    graph = _graphs.get(automaton)
    if graph is None:
        labels, condition = _labels(automaton), _condition(automaton)
        try:
            graph = Graph(automaton.initial, automaton.edges, labels, condition, Meter(checkpoint))
        except InputError as error:
            raise InputError(error.cause, automaton.name) from None
        _graphs[automaton] = graph
    return graph


def trimmed(automaton: Automaton) -> Automaton:
    """Only the states that lie on an accepting run, without names. The empty language keeps one initial state."""
    number = {state: index for index, state in enumerate(graph_of(automaton).useful_states())}
    rows = [[(x, number[to], marks) for x, to, marks in automaton.edges.leaving(q) if to in number] for q in number]
    initial = tuple(number[state] for state in automaton.initial if state in number)
    return replace(automaton, initial=initial or (0,), edges=EdgeTable.from_rows(rows or [[]]), state_names=None)


def _labels(automaton: Automaton) -> Labels:
    if automaton.letters is not None:
        return Labels(len(automaton.letters))
    formulas = [label for label in automaton.labels if isinstance(label, Formula)]
    roots: list[int] = []
    nodes: list[tuple[int, int, int]] = []
    if formulas:
        from imc2_plugin.automata.diagrams import decision_diagrams

        with decision_diagrams(automaton.name) as diagrams:
            roots, nodes = diagrams.flattened([diagrams.of(formula) for formula in formulas])
    next_root = iter(roots)
    labels = [next(next_root) if isinstance(label, Formula) else label for label in automaton.labels]
    return Labels(labels, len(automaton.propositions), nodes)


def _condition(automaton: Automaton) -> Condition:
    colours = list(dict.fromkeys(atom.colour for atom in leaves(automaton.acceptance)))
    number = {colour: index for index, colour in enumerate(colours)}
    branches: list[tuple[int, int, int]] = []
    disjuncts = [_compile(part, number, branches) for part in acceptance.operands(automaton.acceptance, "|")]
    plain = {colour.number: index for colour, index in number.items() if not colour.complemented}
    complemented = {colour.number: index for colour, index in number.items() if colour.complemented}
    present = (
        [plain[n] for n in marks if n in plain] + [index for n, index in complemented.items() if n not in marks]
        for marks in automaton.mark_sets
    )
    return Condition(len(colours), branches, disjuncts, present)


def _compile(
    condition: acceptance.Condition, number: dict[acceptance.Colour, int], branches: list[tuple[int, int, int]]
) -> int:
    """Append the short-circuit evaluation of a condition, last operand first, and return where it starts.

    While an operand is compiled, `start` is where its right neighbour starts; None stands for that in `pending`.
    """
    start = _TRUE
    pending: list[tuple[acceptance.Condition, int | None, int | None]] = [(condition, _FALSE, _TRUE)]
    while pending:
        part, low, high = pending.pop()
        low, high = (start if exit is None else exit for exit in (low, high))
        if not isinstance(part, Formula):
            branches.append((2 * number[part.colour] + part.finite, low, high))
            start = len(branches) + 1
        elif part.operator == "&":
            start = high
            pending += [(operand, low, None) for operand in part.operands]
        else:
            start = low
            pending += [(operand, None, high) for operand in part.operands]
    return start
