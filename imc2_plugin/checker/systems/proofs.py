"""Checks a proof about a system. docs/certificates.md states the rules, and why they are sound."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.unbuilt import Fairness
from imc2_plugin.checker.certificate import SystemProof
from imc2_plugin.checker.proofs import InvalidProofError
from imc2_plugin.checker.systems.abstraction import Abstraction, edges_of
from imc2_plugin.checker.systems.facts import (
    Combination,
    Evidence,
    Fact,
    Facts,
    Invariant,
    Never,
    Ranking,
    Situation,
    Trap,
)
from imc2_plugin.checker.systems.monitors import Cube, Monitor, monitor_of
from imc2_plugin.checker.systems.net_stubborn import NetWalk
from imc2_plugin.checker.systems.product import has_violation
from imc2_plugin.checker.systems.stubborn import StubbornWalk
from imc2_plugin.checker.systems.sums import AtLeast, Sum
from imc2_plugin.support import limits
from imc2_plugin.support.bitsets import bits
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import quoted
from imc2_plugin.support.progress import announce
from imc2_plugin.systems import reductions
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.flattening import flattened
from imc2_plugin.systems.net_footprints import NetFootprints

_FAULTS = {
    "never": "its evidence leaves a case open",
    "invariant": "B is no invariant, or its evidence leaves a case open",
    "trap": "this sum has a negative weight, or can be 0",
    "ranking": "this sum has a negative weight",
}


def check_system_proof(proof: SystemProof, system: TransitionSystem, b: Automaton, fairness: Fairness) -> None:
    """Raises InvalidProofError."""
    monitor = monitor_of(b)
    abstraction = None if proof.tracked is None else _abstraction(proof, proof.tracked, system, b, monitor)
    if "text" in proof.walk:
        if not reductions.holds_by_its_text(system, b):
            raise InvalidProofError("form", proof.line, f"the text of {system.name} does not show this property")
        return
    walked = _reduced(system, b, fairness is not None, proof)
    stubborn = None
    if "stubborn" in proof.walk:
        if (stubborn := stubborn_walk(walked, b)) is None:
            raise InvalidProofError("form", proof.line, f"{system.name} and this property allow no stubborn sets")
        walked = stubborn.system
    if "stubborn" in proof.walk or "symmetry" in proof.walk:  # these two can lose a fair run
        fairness = None
    if has_violation(walked, b, monitor, fairness, abstraction, stubborn):
        raise InvalidProofError("cycle", proof.line, _why_not_proved(system, walked, fairness))


def _abstraction(
    proof: SystemProof, tracked: list[Any], system: TransitionSystem, b: Automaton, monitor: Monitor
) -> Abstraction:
    """Of the proof's facts, each of which is checked."""
    if (flat := flattened(system, b)) is None:
        raise InvalidProofError("form", proof.line, f"{system.name} has no state equation")
    facts = Facts(flat, b)
    reader = _Reader(facts, b, proof.line)
    atoms = reader.tracked(tracked)
    for number, (line, kind, values) in enumerate(proof.facts):
        announce("checking the facts", number / len(proof.facts))
        reader.line = line
        if (fact := reader.fact(kind, values)) is not None and not facts.add(fact):
            raise InvalidProofError(kind, line, _FAULTS[kind])
    return Abstraction(monitor.start, edges_of(monitor), facts, atoms)


def _why_not_proved(system: TransitionSystem, walked: TransitionSystem, fairness: Fairness) -> str:
    reduction = "slice" if walked.idles else "reduction"
    subject = system.name if walked is system else f"the {reduction} of {system.name}"
    fault = "halts, or violates the property" if walked.must_not_halt else "violates the property"
    proviso = ", if no fairness is assumed" if fairness is None else ""
    return f"{subject} has a run that {fault}{proviso}"


def _reduced(system: TransitionSystem, b: Automaton, is_fair: bool, proof: SystemProof) -> TransitionSystem:
    """The checker works each reduction out itself. One that leaves the system as it is does no harm."""
    if "simplified" in proof.walk:
        system = reductions.simplified(system, b, is_fair) or system
    if "symmetry" in proof.walk:
        system = reductions.symmetric(system, b) or system
    if "slice" not in proof.walk:
        return system
    if (part := reductions.sliced(system, b)) is None:
        raise InvalidProofError("form", proof.line, f"{system.name} has no slice")
    return part


def stubborn_walk(system: TransitionSystem, b: Automaton) -> StubbornWalk | None:
    """None if this question allows none."""
    if (footprints := reductions.footprints_of(system, b)) is None:
        return None
    if isinstance(footprints, NetFootprints):
        return NetWalk(footprints)
    from imc2_plugin.checker.systems.promela_stubborn import PromelaWalk

    return PromelaWalk(footprints)


class _Reader:
    """Turns the names in a certificate into the numbers of the net."""

    def __init__(self, facts: Facts, b: Automaton, line: int) -> None:
        self._facts, self.line = facts, line
        self._atoms = {name: atom for atom, name in enumerate(b.letters or b.propositions)}
        self._sums: list[Sum] = []

    def tracked(self, names: list[Any]) -> list[int]:
        self._require(len(names) <= limits.TRACKED_ATOMS, f"at most {limits.TRACKED_ATOMS} propositions")
        return [self._known(name, self._atoms, "proposition of B") for name in names]

    def fact(self, kind: str, values: list[Any]) -> Fact | None:
        """None for a line that only gives a sum its number."""
        sums = self._facts.sums
        if kind == "sum":
            weights = self._of_type(values[0], dict, "a weight for each place").items()
            terms = ((self._known(place, sums.places, "place"), self._whole(weight)) for place, weight in weights)
            self._sums.append(sums.of(terms))
            return None
        if kind == "invariant":
            return Invariant(self._evidence(values[0]))
        if kind == "trap":
            return Trap(self._sum(values[0]))
        if kind == "ranking":
            return Ranking(self._sum(values[0]))
        now, step, then, evidence = values
        if step is not None:
            step = self._facts.stutter if step is False else self._known(step, sums.transitions, "transition")
        return Never(Situation(self._cube(now), step, self._cube(then)), self._evidence(evidence))

    def _evidence(self, items: Any) -> Evidence:
        return list(map(self._item, watched(self._of_type(items, list, "a list"))))

    def _item(self, item: Any) -> AtLeast | Combination | None:
        match item:
            case None:
                return None
            case ["split", number, bound]:
                return AtLeast(self._sum(number), self._whole(bound))
            case ["add", list(terms)] if all(type(term) is list and len(term) == 2 for term in terms):
                return Combination(tuple([(self._whole(factor), self._sum(x)) for factor, x in watched(terms)]))
        raise InvalidProofError("form", self.line, 'expected null, a "split" or an "add"')

    def _cube(self, values: Any) -> Cube:
        return bits(
            2 * self._known(name, self._atoms, "proposition of B") + self._of_type(value, bool, "true or false")
            for name, value in watched(self._of_type(values, dict, "a value for each proposition").items())
        )

    def _sum(self, number: Any) -> Sum:
        self._require(0 <= self._whole(number) < len(self._sums), "the number of a sum above")
        return self._sums[int(number)]

    def _known(self, name: Any, numbers: Mapping[str, int], what: str) -> int:
        if self._of_type(name, str, f"the name of a {what}") not in numbers:
            raise InvalidProofError("form", self.line, f"{quoted(name)} is no {what}")
        return numbers[name]

    def _whole(self, value: Any) -> int:
        return int(self._of_type(value, int, "a whole number"))

    def _of_type(self, value: Any, kind: type, expected: str) -> Any:
        self._require(type(value) is kind, expected)
        return value

    def _require(self, condition: bool, expected: str) -> None:
        if not condition:
            raise InvalidProofError("form", self.line, f"expected {expected}")
