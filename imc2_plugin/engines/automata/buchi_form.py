"""The Büchi form of an automaton, made once however many proofs use it."""

from __future__ import annotations

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.engines.automata.goals import goal_finder
from imc2_plugin.engines.automata.prepared import prepared
from imc2_plugin.kernel.core import Meter
from imc2_plugin.kernel.proving import BuchiForm
from imc2_plugin.support.clock import checkpoint

_FIRST_CONVERTED_EDGES = 50_000
_EDGES_PER_ATOM = 16  # in Python an atom costs as much as so many edges in the kernel


def first_limit(automaton: Automaton) -> int:
    """On the edges of its form. That can be exponential in the condition, so it is tried under a growing limit."""
    return _FIRST_CONVERTED_EDGES + 8 * automaton.num_edges


def buchi_form_of(automaton: Automaton, most_edges: int) -> BuchiForm:
    """Its graph is None if it would have more edges."""
    known = prepared(automaton)
    if most_edges in known.buchi_forms:
        return known.buchi_forms[most_edges]
    goals_for = goal_finder(automaton.acceptance, most_edges // _EDGES_PER_ATOM)
    form = BuchiForm(known.graph, goals_for, most_edges, Meter(checkpoint))
    if form.graph is not None:
        known.buchi_forms[most_edges] = form
    return form
