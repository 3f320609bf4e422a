"""A Promela model as a system."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Self

from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.cursor import Choice, Cursor, ImpossibleError
from imc2_plugin.systems.promela.data import HALT_CELL
from imc2_plugin.systems.promela.evaluation import NOBODY
from imc2_plugin.systems.promela.expressions import Builtin, Expression, parts_of
from imc2_plugin.systems.promela.machine import Machine
from imc2_plugin.systems.promela.program import Program
from imc2_plugin.systems.promela.stepping import PromelaCursor


def first_state_of(program: Program) -> tuple[int, ...]:
    """Raises RunTimeError."""
    machine = Machine(program, [0] * program.size)
    machine.set_up(program.setup, NOBODY)
    for proctype in program.active:
        machine.start_process(proctype, ())
    return tuple(machine.cells)


def speak_of(builtin: str, atoms: Iterable[Expression]) -> bool:
    return any(part == Builtin(builtin) for atom in atoms for part in parts_of(atom))


class PromelaModel(TransitionSystem):
    """Its atoms are expressions. One that has no value in a state, as with an index out of range, is false there."""

    kind, title = "promela", "Promela model"
    has_counts = True
    atoms: Mapping[str, Expression]
    program: Program
    first_state: tuple[int, ...]
    # Only for a property that speaks of it does a failed assertion halt a run, or a state record an accept label.
    checks_assertions = notes_accept_labels = False

    @property
    def sizes(self) -> dict[str, int]:
        return {"proctype": len(self.program.proctypes), "statement": len(self.program.transitions)}

    def observed_by(self, atoms: Mapping[str, Any]) -> Self:
        observed = super().observed_by(atoms)
        return observed.with_fields(
            checks_assertions=speak_of("_error", atoms.values()),
            notes_accept_labels=speak_of("_accepting", atoms.values()),
        )

    def start(self, choice: Choice) -> Cursor:
        if choice is not None:
            raise ImpossibleError("a Promela model has only one initial state")
        return self.cursor(self.first_state)

    def cursor(self, state: Any) -> Cursor:
        machine = Machine(self.program, state)
        machine.checks_assertions, machine.notes_accept_labels = self.checks_assertions, self.notes_accept_labels
        return PromelaCursor(machine, self.atoms)

    def is_halted(self, state: Any) -> bool:
        return bool(state[HALT_CELL])

    def with_program(self, program: Program) -> Self:
        return self.with_fields(program=program, prepared={})
