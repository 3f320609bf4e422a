"""The option `dead_ends="repeat"`: a state with no step repeats for ever, on no letter."""

from __future__ import annotations

from dataclasses import replace

from imc2_plugin.automata.acceptance import BUCHI, Atom, Colour, join
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.buchi import is_accepting
from imc2_plugin.automata.edges import EdgeTable
from imc2_plugin.automata.formula import Formula, fold, truth
from imc2_plugin.automata.labels import Label, minterm
from imc2_plugin.automata.spelling import as_valuations
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import InputError
from imc2_plugin.systems.network import NetworkOfAutomata


def with_repeated_dead_ends(a: Automaton) -> Automaton:
    """The dead ends of a net or a model repeat anyway, and a formula has none."""
    if a.is_built and (a := as_valuations(a)).letters is not None:  # over its letters there is no way to say "none"
        a = NetworkOfAutomata({a.name: a})
    if not isinstance(a, NetworkOfAutomata):
        return _with_loops(a) if a.is_built else a
    if a.in_lockstep:
        raise InputError(
            "the dead ends of a network over propositions cannot be repeated; imc2 convert joins it", a.name
        )
    return a.with_fields(stutters=True)


def _with_loops(automaton: Automaton) -> Automaton:
    """Each loop has a new mark, which is enough to accept. A dead end that rejects needs no loop."""
    is_possible = [_is_satisfiable(label, automaton.name) for label in watched(automaton.labels)]
    rows = [list(automaton.edges.leaving(state)) for state in watched(range(automaton.num_states))]
    ends = [state for state, row in enumerate(watched(rows)) if not any(is_possible[label] for label, _, _ in row)]
    if ends and automaton.num_sets > 1:
        raise InputError("its dead ends cannot be repeated, as it has several acceptance sets", automaton.name)
    if not (ends := [state for state in watched(ends) if _accepts_resting(automaton, state)]):
        return automaton
    for state in ends:
        rows[state] = [(len(automaton.labels), state, len(automaton.mark_sets))]
    mark, acceptance = 0, automaton.acceptance
    if acceptance != BUCHI:
        mark = automaton.num_sets
        acceptance = join("|", [acceptance, Atom(False, Colour(mark))])
    return replace(
        automaton,
        edges=EdgeTable.from_rows(rows),
        labels=(*automaton.labels, (minterm((), len(automaton.propositions)),)),
        mark_sets=(*automaton.mark_sets, frozenset([mark])),
        acceptance=acceptance,
        num_sets=max(automaton.num_sets, mark + 1),
        accepting_ends=frozenset(),
    )


def _accepts_resting(automaton: Automaton, state: int) -> bool:
    def holds(atom: Atom) -> bool:
        is_seen = is_accepting(automaton, state) != atom.colour.complemented
        return is_seen != atom.finite

    return fold(automaton.acceptance, holds, truth)


def _is_satisfiable(label: Label, name: str) -> bool:
    if not isinstance(label, Formula):
        return bool(label)
    from imc2_plugin.automata.diagrams import decision_diagrams

    with decision_diagrams(name) as diagrams:
        return bool(diagrams.of(label).satisfiable())
