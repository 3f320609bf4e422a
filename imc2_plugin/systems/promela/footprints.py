"""What a process may ever do, and what its next steps mind. docs/reductions.md says how stubborn sets use that."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.support.bitsets import members
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import Allowance
from imc2_plugin.systems.promela.accesses import Accesses, Use
from imc2_plugin.systems.promela.data import PLACE_CELL
from imc2_plugin.systems.promela.deeds import CHANNEL_USES, VISIBLE, Deeds
from imc2_plugin.systems.promela.evaluation import Evaluation
from imc2_plugin.systems.promela.expressions import Constant, Expression
from imc2_plugin.systems.promela.model import PromelaModel
from imc2_plugin.systems.promela.program import Die, Hold, Receive, Send
from imc2_plugin.systems.promela.targets import IDENTITY, Targets, Viewpoint
from imc2_plugin.systems.promela.visibility import Visibility, visibility

_STEP_BYTES, _CHANNEL_BYTES = 2000, 16  # with what is cached about its accesses


class Minded(NamedTuple):
    """The deeds of others that could change a transition's step, or else could enable it."""

    if_enabled: int
    if_blocked: int
    if_wrong_message: int  # for a receive that is blocked though its channel is not empty


class Footprint(NamedTuple):
    future: int  # the deeds of the process, and of all that it may start
    transitions: list[Minded]  # of the node at which it is


class _Step(NamedTuple):
    """All that one process may do in a step that begins with some transition."""

    accesses: int
    of_test: int  # the accesses that tell whether it can begin
    channels: list[Expression]  # that it sends to or receives from
    awaited: list[Expression]  # the channels at which it may come to listen
    offspring: list[int]  # proctypes
    passes_seen_node: bool


def model_footprints(model: PromelaModel, b: Automaton) -> Footprints | None:
    """None if this question allows no reduction."""
    seen = visibility(model.program, b, model.meanings(b))
    return None if seen is None else Footprints(model, model.meanings(b), seen)


class Footprints:
    """A footprint depends only on the pid, the node, the channels that exist, and the `key_cells` of the frame.

    If the proctype `minds_count`, it depends on the number of processes too.
    """

    def __init__(self, model: PromelaModel, atoms: list[Expression], seen: Visibility) -> None:
        self.system = model
        program = self.program = model.program
        self._seen, self.is_of_deadlocks, self._room = seen, seen.is_of_deadlocks, Allowance("the independent steps")
        accesses = self._accesses = Accesses(program, model.checks_assertions)
        targets = self._targets = Targets(accesses)
        deeds = self._deeds = Deeds(accesses, targets, Evaluation(program, model.first_state))
        self.width = deeds.width
        self._minded_by_atoms = deeds.conduct(accesses.reads(atoms), deeds.anyone).minds
        self._has_rendezvous = program.has_rendezvous
        held = {x.target for x in program.transitions if x.hold != Hold.NONE}
        has_held_send = any(isinstance(x.statement, Send) and x.source in held for x in program.transitions)
        self._may_answer_at_once = self._has_rendezvous and has_held_send
        self._step, self._locals_written = cache(self._find_step), cache(targets.locals_written)
        self._deeds_of_offspring = cache(self._find_deeds_of_offspring)
        self.key_cells: list[list[int]] = []
        self.minds_count: list[bool] = []
        for proctype in watched(program.proctypes):
            own, needed = [accesses.listed[x] for x in members(accesses.of_futures[proctype.start])], 0
            for access in watched(own):
                needed |= targets.locals_needed(access)
            self.key_cells.append(list(members(needed & ~IDENTITY)))
            self.minds_count.append(any(access.use in (Use.RUN, Use.COUNT) for access in own))

    def of(self, state: Evaluation, pid: int) -> Footprint:
        ahead = self._accesses.of_futures[state.cells[state.processes[pid].frame + PLACE_CELL]]
        own = self._deeds.conduct(ahead, Viewpoint(state, pid, self._locals_written(ahead))).does
        transitions = [self._minded(number, state, pid) for number in watched(state.node_of(pid).transitions)]
        return Footprint(own | self._deeds_of_offspring(ahead), transitions)

    def _minded(self, number: int, state: Evaluation, pid: int) -> Minded:
        deeds, step, now = self._deeds, self._step(number), Viewpoint(state, pid, changing=0)
        if_enabled = self._minded_by_step(step, Viewpoint(state, pid, self._locals_written(step.accesses)))
        if_blocked = deeds.conduct(step.of_test, now).minds
        match self.program.transitions[number].statement:
            case Receive(channel) if self._may_be_rendezvous(channel, now):  # its step is listed under its sender
                return Minded(if_enabled, if_enabled, if_enabled)
            case Receive(channel, pattern):
                sends, receives = (deeds.of_channel([use], channel, now) for use in (Use.SEND, Use.RECEIVE))
                return Minded(if_enabled, if_blocked | sends, if_blocked | (sends if pattern.is_anywhere else receives))
            case Send(channel):
                if_blocked |= deeds.of_channel([Use.RECEIVE], channel, now)
            case Die():
                if_blocked |= deeds.of([Use.DIE], [pid + 1])
        return Minded(if_enabled, if_blocked, if_blocked)

    def _minded_by_step(self, step: _Step, viewpoint: Viewpoint) -> int:
        deeds = self._deeds
        does, minds = deeds.conduct(step.accesses, viewpoint)
        for channel in watched(step.channels):
            if self._may_be_rendezvous(channel, viewpoint):
                minds |= deeds.of_channel(CHANNEL_USES, channel, viewpoint)
        for channel in watched(step.awaited):  # a sender with an else, say, can tell whether anybody listens
            if self._may_be_rendezvous(channel, viewpoint):
                minds |= deeds.of_channel([Use.OBSERVE], channel, viewpoint)
        for proctype in map(self.program.proctypes.__getitem__, step.offspring):
            if proctype.buffers:
                does |= deeds.of(CHANNEL_USES)
            if self._has_rendezvous and self._receives_at(proctype.start):
                minds |= deeds.of([Use.OBSERVE])
        is_visible = step.passes_seen_node or does & self._minded_by_atoms
        return minds | VISIBLE if is_visible else minds

    def _may_be_rendezvous(self, channel: Expression, viewpoint: Viewpoint) -> bool:
        if not self._has_rendezvous:
            return False
        number, channels = self._targets.value(channel, viewpoint), viewpoint.state.channels
        return number is None or not 0 < number <= len(channels) or channels[number - 1].buffer.capacity == 0

    def _receives_at(self, node: int) -> dict[int, Expression]:
        """The channel of each such transition."""
        statements = {x: self.program.transitions[x].statement for x in watched(self.program.nodes[node].transitions)}
        return {number: x.channel for number, x in statements.items() if isinstance(x, Receive)}

    def _find_step(self, first: int) -> _Step:
        program, seen = self.program, self._seen
        accesses, channels, awaited, is_seen = 0, list[Expression](), list[Expression](), False
        numbers = [first]
        known = set(numbers)
        for number in numbers:
            checkpoint()
            statement, source, target, hold, *_ = program.transitions[number]
            accesses |= self._accesses.of_transitions[number]
            channels += [statement.channel] if isinstance(statement, Send | Receive) else []
            is_seen |= source in seen.nodes or target in seen.nodes
            is_seen |= isinstance(statement, Die) and program.nodes[source].proctype in seen.proctypes
            receives = self._receives_at(target) if self._has_rendezvous else {}
            awaited += receives.values()
            following = list(program.nodes[target].transitions) if hold != Hold.NONE else []
            if isinstance(statement, Send) and self._may_answer_at_once:  # its receiver may go on, and send back
                following += receives
            numbers += [each for each in dict.fromkeys(following) if each not in known]
            known.update(following)
        self._room.take(_STEP_BYTES + _CHANNEL_BYTES * (len(channels) + len(awaited)))
        offspring, of_test = self._started_by(accesses), self._accesses.of_test(program.transitions[first].statement)
        return _Step(
            accesses, of_test, channels, awaited, offspring, is_seen or not seen.proctypes.isdisjoint(offspring)
        )

    def _started_by(self, accesses: int) -> list[int]:
        listed = map(self._accesses.listed.__getitem__, members(accesses))
        return [target.value for use, target in listed if use == Use.RUN and isinstance(target, Constant)]

    def _find_deeds_of_offspring(self, accesses: int) -> int:
        proctypes, theirs = self._started_by(accesses), 0
        for proctype in watched(proctypes):
            theirs |= (
                self._accesses.of_setups[proctype] | self._accesses.of_futures[self.program.proctypes[proctype].start]
            )
            proctypes += [each for each in self._started_by(theirs) if each not in proctypes]
        return self._deeds.conduct(theirs, self._deeds.anyone).does
