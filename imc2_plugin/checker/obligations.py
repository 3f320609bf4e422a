"""The edges of A that a proof has to follow: those that an accepting run can take."""

from __future__ import annotations

from functools import cached_property

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.checker.certificate import Goal
from imc2_plugin.checker.cycles import Arc, accepting_component, components
from imc2_plugin.checker.label_logic import LabelLogic


class Obligations:
    def __init__(self, a: Automaton, logic: LabelLogic) -> None:
        self._a, self._logic = a, logic
        self._recurring: dict[Goal, set[Arc]] = {}

    def includes(self, edge: Arc, case: Goal | None) -> bool:
        """Within a case, only the edges count that a run can take again and again while it keeps to the case."""
        if case is None:
            return edge[1] in self.useful
        if case not in self._recurring:
            allowed = [arc for arc in self._arcs if not any(colour.is_on(arc[2]) for colour in case.avoid)]
            self._recurring[case] = {
                arc
                for part in components(allowed)
                if all(any(colour.is_on(marks) for _, _, marks in part) for colour in case.visit)
                for arc in part
            }
        return edge in self._recurring[case]

    @cached_property
    def useful(self) -> set[int]:
        """The states that accept some word."""
        predecessors: dict[int, list[int]] = {}
        for source, target, _ in self._arcs:
            predecessors.setdefault(target, []).append(source)
        pending = [part[0][0] for part in components(self._arcs) if accepting_component(part, self._a.acceptance)]
        useful = set()
        while pending:
            if (state := pending.pop()) not in useful:
                useful.add(state)
                pending += predecessors.get(state, ())
        return useful

    @cached_property
    def _arcs(self) -> list[Arc]:
        states = range(self._a.num_states)
        return [(state, target, marks) for state in states for _, target, marks in self._logic.edges(self._a, state)]
