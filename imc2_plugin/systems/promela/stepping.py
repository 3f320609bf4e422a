"""The steps of a model. A *step* is one statement, or a whole atomic sequence as far as it gets.

Its choice lists the first option, and then the one that is taken wherever the sequence has several or has a rendezvous.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from typing import Any

from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.memory import Allowance
from imc2_plugin.systems.cursor import Choice, Cursor, Event, ImpossibleError, Move
from imc2_plugin.systems.promela.data import ACCEPT_CELL, FAILED, HALT_CELL, SPINNING
from imc2_plugin.systems.promela.evaluation import NOBODY
from imc2_plugin.systems.promela.expressions import Expression, RunTimeError
from imc2_plugin.systems.promela.machine import Machine
from imc2_plugin.systems.promela.narration import Narrator, label_of
from imc2_plugin.systems.promela.options import Option
from imc2_plugin.systems.promela.program import Hold

_STATE_BYTES, _CELL_BYTES = 400, 8


def _is_choice(options: list[Option]) -> bool:
    return len(options) > 1 or options[0].receiver is not None


class _Step:
    """A step under way. One that fails or never ends leaves the state as it was, and halts the run."""

    def __init__(self, before: Machine, machine: Machine, room: Allowance) -> None:
        self._before, self.machine, self._room = before, machine, room
        self.choice: list[list[int]] = []
        self.movers: dict[int, None] = {}
        self.halt, self.cause = 0, ""
        self._passed: set[Hashable] = set()

    def copy(self) -> _Step:
        twin = _Step(self._before, self.machine.copy(), self._room)
        twin.choice, twin.movers, twin._passed = self.choice[:], self.movers.copy(), self._passed.copy()
        self._room.take(_STATE_BYTES + _CELL_BYTES * (len(self.machine.cells) + len(self.choice) + len(self._passed)))
        return twin

    @property
    def state(self) -> tuple[int, ...]:
        if self.halt:
            return *self._before.cells[:HALT_CELL], self.halt, *self._before.cells[HALT_CELL + 1 :]
        return tuple(self.machine.cells)

    @property
    def last_state(self) -> tuple[int, ...]:
        """Once it has ended. With symmetry, one state stands for all that differ only in who is who."""
        is_symmetric = any(proctype.is_symmetric for proctype in self.machine.program.proctypes)
        return self.machine.with_sorted_frames() if is_symmetric and not self.halt else self.state

    def follow(self, option: Option) -> list[Option]:
        """Goes on until there is a choice again, and returns its options. There are none if the step has ended."""
        if not self.choice:
            self.machine.cells[ACCEPT_CELL] = 0
        self.choice.append(option.numbers)
        try:
            options = self._options_after(option)
            while options and not _is_choice(options):
                options = self._options_after(options[0])
        except RunTimeError as error:
            self.halt, self.cause, options = FAILED, str(error), []
        return options

    def _options_after(self, option: Option) -> list[Option]:
        machine = self.machine
        self.movers.update(dict.fromkeys([option.pid] if option.receiver is None else [option.pid, option.receiver]))
        pid, hold = machine.execute(option)
        if hold == Hold.NONE:
            return []
        machine.is_timeout &= hold == Hold.D_STEP
        options = machine.options_of(pid, heeds_provided=hold == Hold.ATOMIC)
        if hold == Hold.D_STEP and not options:
            machine.note_statement(pid, machine.program.transitions[machine.node_of(pid).transitions[0]])
            raise RunTimeError("a d_step blocks here")
        transition = machine.program.transitions[option.transition if option.reception is None else option.reception]
        goes_back = transition.target <= transition.source  # as some transition of each loop does
        if options and (goes_back or _is_choice(options)) and self._has_been_here(pid):
            self.halt, self.cause = SPINNING, "this atomic sequence can go on for ever"
            return []
        return options

    def _has_been_here(self, pid: int) -> bool:
        self._room.take(_STATE_BYTES + _CELL_BYTES * len(self.machine.cells))
        count = len(self._passed)
        self._passed.add((pid, *self.machine.cells))
        return len(self._passed) == count


class PromelaCursor(Cursor):
    def __init__(self, machine: Machine, atoms: Mapping[str, Expression]) -> None:
        self._machine, self._atoms = machine, atoms
        self._options = machine.first_options()

    @property
    def state(self) -> Hashable:
        return tuple(self._machine.cells)

    def copy(self) -> Cursor:
        return PromelaCursor(self._machine.copy(), self._atoms)

    def choices(self) -> Iterator[Choice]:
        return (step.choice for step in self._steps(self._options))

    def successors(self) -> Iterator[tuple[Move, Hashable]]:
        """These moves have no label and tell no story, which saves most of the time."""
        return self.successors_by(range(len(self._machine.processes)))

    def successors_by(self, pids: Collection[int]) -> Iterator[tuple[Move, Hashable]]:
        """Those of the steps that one of these processes begins."""
        letter, steps = self.letter(), self._steps([option for option in self._options if option.pid in pids])
        return ((Move(None, tuple(step.movers), letter, ()), step.last_state) for step in steps)

    def _steps(self, first_options: list[Option]) -> Iterator[_Step]:
        """Where two ways through an atomic sequence meet, and the same processes have moved, only one is followed."""
        for first in first_options:
            room = Allowance("the ways through an atomic sequence")
            pending, branched = [(_Step(self._machine, self._machine.copy(), room), first)], set()
            while pending:
                checkpoint()
                step, option = pending.pop()
                if not (options := step.follow(option)):
                    yield step
                elif (here := (options[0].pid, frozenset(step.movers), step.state)) not in branched:
                    branched.add(here)
                    pending += [(step.copy(), option) for option in reversed(options)]

    def take(self, choice: Choice) -> Move:
        if not isinstance(choice, list) or not choice:
            raise ImpossibleError("a step of a Promela model is a list of options")
        letter, narrator = self.letter(), Narrator.of(self._machine)
        step, options = _Step(self._machine, narrator, Allowance("replaying an atomic sequence")), self._options
        for numbers in choice:
            if (option := next((x for x in options if x.numbers == numbers), None)) is None:
                raise ImpossibleError(f"{str(numbers)[:40]} is none of its options")
            options = step.follow(option)
        if options:
            raise ImpossibleError("it ends in the middle of an atomic sequence")
        events = narrator.events(step.cause)
        self._machine = self._machine.in_state(step.state)
        self._options = self._machine.first_options()
        changes = tuple([change for event in events for change in event.changes])
        return Move(label_of(events), tuple(step.movers), letter, changes, events)

    def letter(self) -> frozenset[str]:
        return frozenset([name for name, atom in self._atoms.items() if self._holds(atom)])

    def _holds(self, atom: Expression) -> bool:
        try:
            return self._machine.value(atom, NOBODY) != 0
        except RunTimeError:
            return False

    def able(self, among: Iterable[Any] | None = None) -> set[Hashable]:
        able: set[Hashable] = {pid for x in self._options for pid in (x.pid, x.receiver) if pid is not None}
        return able if among is None else able.intersection(among)

    def waiting(self) -> tuple[Event, ...]:
        return () if self._options or self._machine.cells[HALT_CELL] else Narrator.of(self._machine).waiting()
