"""Makes a Büchi automaton of a never claim inside a model. An atomic sequence of it reads one letter."""

from __future__ import annotations

from collections.abc import Iterator

from imc2_plugin.automata import labels
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.building import explore
from imc2_plugin.automata.labels import Label
from imc2_plugin.formats.promela.atoms import Atoms
from imc2_plugin.formats.promela.bodies import Body
from imc2_plugin.formats.promela.flow import Graph, add_flow
from imc2_plugin.support import limits
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import InputError
from imc2_plugin.support.memory import Allowance
from imc2_plugin.systems.promela.expressions import Constant, Expression
from imc2_plugin.systems.promela.program import Assert, Else, Guard, Hold, Transition

_MATCHED = 0  # in place of a node. No claim is ever at node 0
_WAY_BYTES = 400


class Claim:
    def __init__(self, body: Body, name: str) -> None:
        self.atoms, self._graph, self._room = Atoms(), Graph(), Allowance(f"the claim {name}")
        self._labels: dict[Label, int] = {}
        nodes, edges = explore([self._or_matched(add_flow(self._graph, body, 0))], self._edges, name)
        self.matched = frozenset([number for number, node in enumerate(nodes) if node == _MATCHED])
        self.automaton = Automaton(
            initial=(0,),
            edges=edges,
            propositions=tuple(self.atoms.meanings),
            labels=tuple(self._labels),
            state_names=tuple(map(self._name, nodes)),
            name=name,
        )

    def _or_matched(self, node: int) -> int:
        return _MATCHED if "end" in self._graph.nodes[node].marks else node

    def _name(self, number: int) -> str:
        node = self._graph.nodes[number]
        if number == _MATCHED or node.labels:
            return min(node.labels, default="(matched)")
        return f"line {self._graph.transitions[node.transitions[0]].location.line}"

    def _edges(self, node: int) -> Iterator[tuple[int, int, bool]]:
        accepts = node == _MATCHED or "accept" in self._graph.nodes[node].marks
        for label, target in [(labels.ALWAYS, _MATCHED)] if node == _MATCHED else self._ways(node):
            if label:
                yield self._labels.setdefault(label, len(self._labels)), target, accepts

    def _ways(self, start: int) -> Iterator[tuple[Label, int]]:
        pending: list[tuple[int, Label, int]] = [(start, labels.ALWAYS, 0)]
        while pending:
            checkpoint()
            node, so_far, length = pending.pop()
            for transition, condition in self._conditions(node):
                self._room.take(_WAY_BYTES)
                label = labels.combine("&", [so_far, condition])
                if isinstance(statement := transition.statement, Assert):
                    holds = self._label(statement.condition, transition.location.text.removeprefix("assert").strip())
                    yield labels.combine("&", [label, labels.combine("!", [holds])]), _MATCHED
                    label = labels.combine("&", [label, holds])
                if transition.hold == Hold.NONE:
                    yield label, self._or_matched(transition.target)
                elif length == min(len(self._graph.nodes), limits.PROMELA_NESTING):
                    raise InputError(
                        "an atomic sequence of a claim has to be short, with no loop", *transition.location[:2]
                    )
                else:
                    pending.append((transition.target, label, length + 1))

    def _conditions(self, node: int) -> Iterator[tuple[Transition, Label]]:
        """Each transition with the letters on which it can be taken."""
        earlier: list[tuple[Transition, Label]] = []
        for transition in map(self._graph.transitions.__getitem__, self._graph.nodes[node].transitions):
            statement = transition.statement
            own = (
                self._label(statement.condition, transition.location.text)
                if isinstance(statement, Guard)
                else labels.ALWAYS
            )
            hiding = [label for other, label in earlier if isinstance(statement, Else) or _hides(other, transition)]
            self._room.take(_WAY_BYTES * len(hiding))
            yield (
                transition,
                labels.combine("&", [own, labels.combine("!", [labels.combine("|", hiding)])]) if hiding else own,
            )
            earlier.append((transition, own))

    def _label(self, condition: Expression, text: str) -> Label:
        if isinstance(condition, Constant):
            return labels.ALWAYS if condition.value else labels.NEVER
        name = self.atoms.name(text, condition)
        return ((2 * list(self.atoms.meanings).index(name) + 1,),)


def _hides(earlier: Transition, later: Transition) -> bool:
    return earlier.escape not in (0, later.escape) or 0 != earlier.d_step == later.d_step
