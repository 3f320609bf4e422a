"""A model is an automaton all of whose runs accept. Its finite runs are no words, which its author may not expect."""

from __future__ import annotations

from dataclasses import replace

from imc2_plugin.automata.acceptance import negated
from imc2_plugin.automata.automaton import DEAD_STATE, Automaton
from imc2_plugin.engines.automata.conditions import compiled_condition
from imc2_plugin.engines.automata.prepared import prepared
from imc2_plugin.kernel.core import Graph, Meter
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import InputError, LimitError, quoted


def deadlock_warnings(automaton: Automaton) -> tuple[str, ...]:
    try:
        known = prepared(automaton)
        if known.deadlock_warnings is None:
            known.deadlock_warnings = _find(automaton, known.graph)
    except (LimitError, InputError):  # a warning is not worth a verdict
        return ()
    return known.deadlock_warnings


def _find(automaton: Automaton, graph: Graph) -> tuple[str, ...]:
    if graph.has_rejecting_scc or not automaton.num_edges or not (dead_ends := graph.dead_ends()):
        return ()
    name = automaton.state_name(dead_ends[0])
    if (name == DEAD_STATE and len(dead_ends) == 1) or _has_rejecting_run(automaton, graph):
        return ()
    others = f" (and {len(dead_ends) - 1:,} more)" if len(dead_ends) > 1 else ""
    return (
        f"{automaton.name} can deadlock in state {quoted(name)}{others}, which has no edge. A run that ends there is "
        "finite, and so is not checked at all; to have it checked, give the state an edge to itself",
    )


def _has_rejecting_run(automaton: Automaton, graph: Graph) -> bool:
    rejection = compiled_condition(replace(automaton, acceptance=negated(automaton.acceptance)))
    return not Graph(automaton.initial, automaton.edges, graph.labels, rejection, Meter(checkpoint)).is_empty
