"""The tables of a Promela model for the kernel."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from imc2_plugin.engines.systems.coding import Coding
from imc2_plugin.engines.systems.promela.assembler import NO_ROUTINE, Assembler, width_of
from imc2_plugin.engines.systems.promela.distances import Distances
from imc2_plugin.kernel.core import Meter
from imc2_plugin.kernel.systems import (
    Action,
    Expander,
    Operation,
    PromelaExpander,
    PromelaProgram,
    PromelaSteps,
    PromelaStubbornSets,
    Steps,
    StubbornSets,
)
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.systems.promela.data import Buffer
from imc2_plugin.systems.promela.expressions import Constant, Expression, Place
from imc2_plugin.systems.promela.model import PromelaModel, speak_of
from imc2_plugin.systems.promela.program import (
    Assert,
    Assign,
    Die,
    Else,
    Guard,
    Hold,
    Node,
    Print,
    Proctype,
    Receive,
    Send,
    Statement,
    Transition,
)

_FAILED = "a run ends in an error, and counts only up to there; the property assertions shows it"
_SPUN = "an atomic sequence can go on for ever; such a run repeats the state before it"
_LACKED_VALUE = "in some state a proposition has no value, as with an index out of range; it counts as false there"
_WORK_TO_SIMPLIFY, _WORK_TO_SIMPLIFY_A_TRANSITION = 1_500_000, 20_000
_BITS = 64
_EVERY_CHANNEL = (1 << _BITS) - 1


class PromelaCoding(Coding):
    def __init__(self, model: PromelaModel) -> None:
        self._name = model.name
        self.size = len(model.program.transitions) + len(model.first_state)
        self.work_to_simplify = _WORK_TO_SIMPLIFY + _WORK_TO_SIMPLIFY_A_TRANSITION * len(model.program.transitions)
        self._compiled: dict[tuple[Expression, ...], tuple[PromelaProgram, list[tuple[int, int, int]]]] = {}

    def steps(self, system: PromelaModel, atoms: list[Any], is_fair: bool, meter: Meter) -> Steps:
        """The code for the last property is kept, since each thread and each search asks for it."""
        if (compiled := self._compiled.get(key := tuple(atoms))) is None:
            tables = _Tables(system, atoms)
            compiled = PromelaProgram(tables), tables.atoms
            self._compiled = {key: compiled}
        return PromelaSteps(*compiled, is_fair, meter)

    def expander(self, system: PromelaModel, steps: PromelaSteps) -> Expander:
        return PromelaExpander(steps)

    def stubborn_sets(self, footprints: Any, steps: PromelaSteps) -> StubbornSets:
        from imc2_plugin.engines.systems.promela.reduction import CodedFootprints

        return PromelaStubbornSets(steps, CodedFootprints(footprints))

    def has_halted(self, steps: PromelaSteps) -> bool:
        return steps.has_failed or steps.has_spun

    def cautions(self, all_steps: Sequence[PromelaSteps]) -> tuple[str, ...]:
        met = {
            _FAILED: any(steps.has_failed for steps in all_steps),
            _SPUN: any(steps.has_spun for steps in all_steps),
            _LACKED_VALUE: any(steps.has_lacked_value for steps in all_steps),
        }
        return tuple([f"{self._name}: {caution}" for caution, is_met in met.items() if is_met])


class _Tables:
    """Its public attributes are what `PromelaProgram` reads."""

    def __init__(self, model: PromelaModel, atoms: Sequence[Expression]) -> None:
        program = self._program = model.program
        self._checks_assertions = speak_of("_error", atoms)
        self._notes_accept_labels = speak_of("_accepting", atoms)
        code = self._code = Assembler(program, _fixed_channels(model))
        self.globals, self.global_buffers, self.initial = program.size, len(program.buffers), model.first_state
        self.tracks_last_mover = program.tracks_last_mover
        self.code, self.numbers, self.patterns = code.code, code.numbers, code.patterns
        self.buffers: list[dict[str, int]] = []
        self._add_buffers(program.buffers)
        self.proctypes = list(map(self._proctype, program.proctypes))
        self._has_rendezvous = program.has_rendezvous
        self._straight_nodes = self._find_straight_nodes()
        self._statements: dict[int, dict[str, int]] = {}  # by their identities, since transitions share them
        self.transitions = list(map(self._transition, program.transitions))
        self.nodes = list(map(self._node, watched(program.nodes)))
        distance = Distances(code).write
        self.atoms = [
            (code.routine(code.value, atom), code.routine(distance, atom, False), code.routine(distance, atom, True))
            for atom in atoms
        ]
        code.emit(Operation.RETURN)

    def _add_buffers(self, buffers: Iterable[Buffer]) -> tuple[int, int]:
        before = len(self.buffers)
        for buffer in buffers:
            first, end = self._code.listed(map(width_of, buffer.fields))
            self.buffers.append({"offset": buffer.offset, "capacity": buffer.capacity, "first": first, "end": end})
        return before, len(self.buffers)

    def _proctype(self, proctype: Proctype) -> dict[str, int]:
        code, row = self._code, {"start": proctype.start, "size": proctype.size, "is_symmetric": proctype.is_symmetric}
        row["first_parameter"], row["end_parameter"] = code.listed([width_of(x.type) for x in proctype.parameters])
        row["first_buffer"], row["end_buffer"] = self._add_buffers(proctype.buffers)
        row["setup"] = code.routine(self._assign, proctype.setup) if proctype.setup else NO_ROUTINE
        row["provided"] = NO_ROUTINE if proctype.provided is None else code.routine(code.value, proctype.provided)
        return row

    def _node(self, node: Node) -> dict[str, int]:
        listens = 0
        for number in node.transitions:
            statement = self._program.transitions[number].statement
            if isinstance(statement, Receive) and self._may_be_rendezvous(statement.channel):
                channel = self._code.fixed_value(statement.channel)
                listens |= _EVERY_CHANNEL if channel is None else 1 << channel % _BITS
        span = {"first": node.transitions.start, "end": node.transitions.stop}
        return {"proctype": node.proctype, "pc_value": node.pc_value, "listens": listens, **span}

    def _transition(self, transition: Transition) -> dict[str, int]:
        row = {"action": Action.PLAIN, "test": NO_ROUTINE, "values": NO_ROUTINE, "effect": NO_ROUTINE, "pattern": 0}
        row |= {name: getattr(transition, name) for name in ("source", "target", "hold", "escape", "d_step")}
        row["passes_accept_label"] = self._notes_accept_labels and self._program.passes_accept_label(transition)
        forgotten = self._code.listed(transition.forgets) if transition.forgets else (0, 0)
        row["first_forgotten"], row["end_forgotten"] = forgotten
        is_straight = transition.hold == Hold.NONE or transition.target in self._straight_nodes
        if (key := id(transition.statement)) not in self._statements:
            self._statements[key] = self._statement(transition.statement)
        return row | {"is_straight": is_straight} | self._statements[key]

    def _statement(self, statement: Statement) -> dict[str, int]:
        code = self._code
        match statement:
            case Guard(condition) if condition != Constant(1):
                return {"test": code.routine(code.value, condition)}
            case Else() | Die():
                return {"action": Action.DIE if isinstance(statement, Die) else Action.OTHERWISE}
            case Assign():
                return {"effect": code.routine(self._assign, [statement])}
            case Assert(condition) if self._checks_assertions:
                return {"effect": code.routine(self._require, condition)}
            case Print(_, values) if values:  # they can fail
                return {"effect": code.routine(self._assign, [Assign(None, value) for value in values])}
            case Send(channel, values, is_sorted):
                routines = {"test": code.routine(code.value, channel), "values": code.routine(code.values, values)}
                return {"action": Action.SORTED_SEND if is_sorted else Action.SEND, **routines}
            case Receive(channel, pattern, places, leaves_message, needs_all_fields):
                return {
                    "action": Action.PEEK if leaves_message else Action.RECEIVE,
                    "test": code.routine(code.value, channel),
                    "values": code.routine(code.values, [value for _, value in pattern.values]),
                    "effect": code.routine(self._unpack, places) if places else NO_ROUTINE,
                    "pattern": code.pattern(pattern, needs_all_fields),
                }
        return {}

    def _assign(self, assignments: Iterable[Assign]) -> None:
        for assignment in watched(assignments):
            self._code.value(assignment.value)
            self._code.store(assignment.place)

    def _require(self, condition: Expression) -> None:
        self._code.value(condition)
        self._code.emit(Operation.REQUIRE)

    def _unpack(self, places: Iterable[tuple[int, Place]]) -> None:
        for field, place in places:
            self._code.emit(Operation.FIELD, field)
            self._code.store(place)

    def _may_be_rendezvous(self, channel: Expression) -> bool:
        number = self._code.fixed_value(channel)
        if number is None or not 0 < number <= len(self._program.buffers):
            return self._has_rendezvous
        return self._program.buffers[number - 1].capacity == 0

    def _find_straight_nodes(self) -> set[int]:
        """Those from which a process that holds on has no choice and no loop, until its step ends."""
        awaited: dict[int, int] = {}  # for each node with no choice, its transitions that go on to a node in doubt
        sources: dict[int, list[int]] = {}
        for number, node in enumerate(watched(self._program.nodes)):
            transitions = [self._program.transitions[each] for each in node.transitions]
            if self._has_no_choice(transitions):
                going_on = [transition.target for transition in transitions if transition.hold != Hold.NONE]
                awaited[number] = len(going_on)
                for target in going_on:
                    sources.setdefault(target, []).append(number)
        straight = [number for number, count in awaited.items() if count == 0]
        for number in straight:
            checkpoint()
            for source in sources.get(number, ()):
                awaited[source] -= 1
                if awaited[source] == 0:
                    straight.append(source)
        return set(straight)

    def _has_no_choice(self, transitions: list[Transition]) -> bool:
        if any(isinstance(x.statement, Send) and self._may_be_rendezvous(x.statement.channel) for x in transitions):
            return False
        rivals = {x.d_step or -number for number, x in enumerate(transitions, 1)}
        return len(rivals) == 1 or (len(transitions) == 2 and isinstance(transitions[1].statement, Else))


def _fixed_channels(model: PromelaModel) -> dict[int, int]:
    """The global cells that are declared with a channel, and that no statement can change."""
    program = model.program
    cells = {x.place.offset for x in program.setup if x.place is not None and x.place.type.name == "chan"}
    for place in _written_places(model):
        if place.type.name == "chan" and not place.is_local:
            last = place.offset + sum([(index.length - 1) * index.stride for index in place.indices])
            cells = {cell for cell in watched(cells) if not place.offset <= cell <= last}
    return {cell: model.first_state[cell] for cell in cells}


def _written_places(model: PromelaModel) -> Iterator[Place]:
    for transition in watched(model.program.transitions):
        if isinstance(statement := transition.statement, Receive):
            yield from (place for _, place in statement.places)
        elif isinstance(statement, Assign) and statement.place is not None:
            yield statement.place
