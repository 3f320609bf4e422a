"""The Büchi form of an automaton, made once however many proofs use it."""

from __future__ import annotations

from weakref import WeakKeyDictionary

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.engines.automata.goals import Goals
from imc2_plugin.engines.automata.prepared import graph_of
from imc2_plugin.kernel.core import Meter
from imc2_plugin.kernel.proving import BuchiForm
from imc2_plugin.support.clock import checkpoint

_EDGES_PER_ATOM = 16  # in Python an atom costs as much as so many edges in the kernel
_buchi_forms: WeakKeyDictionary[Automaton, dict[int, BuchiForm]] = WeakKeyDictionary()


def buchi_form_of(automaton: Automaton, most_edges: int) -> BuchiForm:
    """Its graph is None if it would have more edges."""
    forms = _buchi_forms.get(automaton) or _buchi_forms.setdefault(automaton, {})
    form = forms.get(most_edges)
    if form is None:
        goals_for = Goals(automaton.acceptance, most_edges // _EDGES_PER_ATOM).among
        form = BuchiForm(graph_of(automaton), goals_for, most_edges, Meter(checkpoint))
        if form.graph is not None:
            forms[most_edges] = form
    return form
