"""The edges of A that a proof has to follow: those that an accepting run can take."""

from __future__ import annotations

from functools import cached_property

from imc2_plugin.automata.acceptance import Colour, occurring
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.checker.certificate import Goal
from imc2_plugin.checker.cycles import Arc, accepting_scc, avoiding, some_node_of
from imc2_plugin.checker.label_logic import LabelLogic
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.graphs import sccs
from imc2_plugin.support.memory import Allowance

_ARC_BYTES = 60


class Obligations:
    def __init__(self, a: Automaton, logic: LabelLogic) -> None:
        self._a, self._logic = a, logic
        self._recurring: dict[tuple[int, tuple[Colour, ...], tuple[Colour, ...]], set[Arc]] = {}
        self._room = Allowance("checking the cases of the proof")

    def includes(self, edge: Arc, case: Goal | None) -> bool:
        """Within a case, only the edges count that a run can take again and again while it keeps to the case."""
        source, target, _ = edge
        if case is None:
            return target in self.useful
        if (scc := self._scc_of.get(source)) is None:
            return False
        key = scc, case.avoid, case.visit
        if key not in self._recurring:
            parts = sccs(avoiding(self._sccs[scc], case.avoid))
            self._recurring[key] = {
                arc
                for part in watched(parts)
                if all(map(occurring({marks for _, _, marks in part}), case.visit))
                for arc in part
            }
            self._room.take(_ARC_BYTES * len(self._recurring[key]))
        return edge in self._recurring[key]

    @cached_property
    def useful(self) -> set[int]:
        """The states that accept some word."""
        predecessors: dict[int, list[int]] = {}
        for source, target, _ in watched(self._arcs):
            predecessors.setdefault(target, []).append(source)
        pending = [some_node_of(part) for part in self._sccs if accepting_scc(part, self._a.acceptance)]
        useful = set()
        while pending:
            checkpoint()
            if (state := pending.pop()) not in useful:
                useful.add(state)
                pending += predecessors.get(state, ())
        return useful

    @cached_property
    def one_for_each_label(self) -> list[tuple[int, int, frozenset[int]]]:
        """Of the edges that an accepting run can take from the start."""
        states, edges = list(set(self._a.initial)), {}
        reached = set(states)
        for state in states:
            for label, target, marks in watched(self._logic.edges(self._a, state)):
                if target in self.useful:
                    edges[label] = label, target, marks
                    if target not in reached:
                        reached.add(target)
                        states.append(target)
        return list(edges.values())

    @cached_property
    def _sccs(self) -> list[list[Arc]]:
        return list(sccs(self._arcs))

    @cached_property
    def _scc_of(self) -> dict[int, int]:
        return {source: number for number, part in enumerate(self._sccs) for source, _, _ in watched(part)}

    @cached_property
    def _arcs(self) -> list[Arc]:
        states = watched(range(self._a.num_states))
        return [(state, target, marks) for state in states for _, target, marks in self._logic.edges(self._a, state)]
