"""Writes a proof about a system as the lines of a certificate. docs/certificates.md specifies them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.checker.claims import Walk
from imc2_plugin.checker.systems.abstraction import Abstraction
from imc2_plugin.checker.systems.facts import Combination, Fact, Facts, Invariant, Never, Trap
from imc2_plugin.checker.systems.monitors import Cube
from imc2_plugin.checker.systems.sums import AtLeast, Sum
from imc2_plugin.contract.answer import Line
from imc2_plugin.support.bitsets import members
from imc2_plugin.support.clock import watched


def system_proof_lines(b: Automaton, abstraction: Abstraction | None, walk: Walk) -> Iterator[Line]:
    """The states are not listed: the checker would have to work them all out anyway."""
    reductions = list(walk) or False
    if abstraction is None:
        yield ["exhaustion", None, reductions]
        return
    writer = _Writer(abstraction.facts, b)
    yield ["exhaustion", [writer.atoms[atom] for atom in abstraction.tracked], reductions]
    for fact in watched(abstraction.grounds):
        yield from writer.lines(fact)


class _Writer:
    def __init__(self, facts: Facts, b: Automaton) -> None:
        self.atoms, self._sums = b.letters or b.propositions, facts.sums
        self._places = list(facts.sums.places)
        self._steps: list[str | bool] = [*facts.sums.transitions, False]
        self._numbers: dict[Sum, int] = {}
        self._new_sums: list[Line] = []

    def lines(self, fact: Fact) -> list[Line]:
        self._new_sums = []
        line: Line
        if isinstance(fact, Never):
            (now, step, then), evidence = fact.situation, list(map(self._item, watched(fact.evidence)))
            line = ["never", self._cube(now), None if step is None else self._steps[step], self._cube(then), evidence]
        elif isinstance(fact, Invariant):
            line = ["invariant", list(map(self._item, watched(fact.evidence)))]
        else:
            line = ["trap" if isinstance(fact, Trap) else "ranking", self._number(fact.sum)]
        return [*self._new_sums, line]

    def _item(self, item: AtLeast | Combination | None) -> Any:
        if isinstance(item, AtLeast):
            return ["split", self._number(item.sum), item.bound]
        return item and ["add", [[factor, self._number(sum_)] for factor, sum_ in item.terms]]

    def _cube(self, cube: Cube) -> dict[str, bool]:
        return {self.atoms[literal >> 1]: bool(literal & 1) for literal in members(cube)}

    def _number(self, sum_: Sum) -> int:
        if sum_ not in self._numbers:
            self._numbers[sum_] = len(self._numbers)
            self._new_sums.append(["sum", {self._places[place]: weight for place, weight in self._sums.terms(sum_)}])
        return self._numbers[sum_]
