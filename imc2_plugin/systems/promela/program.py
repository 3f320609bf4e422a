"""A compiled model: for each proctype a graph whose edges are basic statements."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple, TypeAlias

from imc2_plugin.systems.promela.data import UNNAMED_MTYPE, Buffer, Variable
from imc2_plugin.systems.promela.expressions import Expression, Pattern, Place
from imc2_plugin.systems.promela.terms import Term


class Guard(Term):
    condition: Expression


class Else(Term):
    """It can be taken if none of the transitions before it can."""


class Assign(Term):
    place: Place | None  # None for _, and for a run whose value nobody takes
    value: Expression


class Assert(Term):
    condition: Expression


class Print(Term):
    template: str
    values: tuple[Expression, ...]
    mtype: str = UNNAMED_MTYPE  # the set whose names %e prints


class Send(Term):
    channel: Expression
    values: tuple[Expression, ...]
    is_sorted: bool = False


class Receive(Term):
    channel: Expression
    pattern: Pattern
    places: tuple[tuple[int, Place], ...]  # each with the number of its field
    leaves_message: bool = False
    needs_all_fields: bool = False  # as Spin has it, only if there is no variable among them


class Die(Term):
    """The step from the closing brace. Only the youngest process can take it."""


Statement: TypeAlias = Guard | Else | Assign | Assert | Print | Send | Receive | Die


class Location(NamedTuple):
    """A statement as the user wrote it."""

    file: str
    line: int
    text: str


class Hold(IntEnum):
    """What a process does right after a transition."""

    NONE = 0  # anyone may move next
    ATOMIC = 1  # it goes on if it can
    D_STEP = 2  # it has to go on


class Transition(NamedTuple):
    statement: Statement
    source: int
    target: int
    hold: Hold
    escape: int  # if it starts the escape of an unless, a number for that escape; else 0
    d_step: int  # if it is in a d_step, a number for that d_step; else 0
    location: Location
    forgets: tuple[int, ...] = ()  # cells of the frame that it sets to 0. Only a simplified model has any


class Node(NamedTuple):
    """Its escapes are the first of its transitions, and the outermost of those comes first."""

    proctype: int
    transitions: range
    marks: frozenset[str]  # end, accept and progress
    labels: frozenset[str]
    pc_value: int


class Proctype(NamedTuple):
    name: str
    start: int
    size: int  # of a frame
    parameters: tuple[Place, ...]
    setup: tuple[Assign, ...]  # gives the other variables their first values
    buffers: tuple[Buffer, ...]
    provided: Expression | None
    variables: tuple[Variable, ...]
    is_symmetric: bool = False  # then the frames of neighbours are sorted after each step


class Program(NamedTuple):
    size: int  # of a state with no process
    setup: tuple[Assign, ...]
    buffers: tuple[Buffer, ...]
    proctypes: tuple[Proctype, ...]
    active: tuple[int, ...]  # the proctypes of the first processes
    nodes: tuple[Node, ...]  # no process is ever at node 0
    transitions: tuple[Transition, ...]
    variables: tuple[Variable, ...]
    mtypes: dict[str, list[str]]  # for each set, the names of the values from 1 on
    tracks_last_mover: bool

    @property
    def has_rendezvous(self) -> bool:
        buffers = [*self.buffers, *(buffer for proctype in self.proctypes for buffer in proctype.buffers)]
        return any(buffer.capacity == 0 for buffer in buffers)

    def passes_accept_label(self, transition: Transition) -> bool:
        """Whether it leads to one inside an atomic sequence, where no state would show it."""
        return transition.hold == Hold.ATOMIC and "accept" in self.nodes[transition.target].marks
