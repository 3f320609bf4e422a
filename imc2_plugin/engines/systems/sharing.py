"""Lets one sweep prove several invariants of a model. It watches all their atoms, and notes the letters it sees."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.engines.systems.finding import Proved
from imc2_plugin.logic.specification import Specification
from imc2_plugin.support.clock import watched
from imc2_plugin.systems.base import TransitionSystem


def earlier_proof(system: TransitionSystem, b: Automaton) -> Proved | None:
    """One that the sweep for a companion of B has left."""
    return system.shared_proofs.get(b) if isinstance(b, Specification) and b in system.companions else None


def share_proof(system: TransitionSystem, atoms: Sequence[Any], valuations: Iterable[int], proof: Proved) -> None:
    """A sweep has proved one of the companions. So it has seen all states, and all valuations of these atoms."""
    letters = [{atom for bit, atom in enumerate(atoms) if valuation >> bit & 1} for valuation in watched(valuations)]
    for companion, meanings in system.companions.items():
        true_atoms = ({name for name, atom in meanings.items() if atom in letter} for letter in watched(letters))
        if all(atom in atoms for atom in meanings.values()) and all(map(companion.formula.keeps_invariant, true_atoms)):
            system.shared_proofs[companion] = proof
