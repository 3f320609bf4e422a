"""Makes the nodes and transitions of a body. A node has the first statements of all its options, however nested."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from imc2_plugin.formats.promela.bodies import Body
from imc2_plugin.formats.promela.elements import Element
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.errors import InputError
from imc2_plugin.support.memory import Allowance
from imc2_plugin.systems.promela.program import Hold, Node, Send, Transition

_TRANSITION_BYTES = 400


class Graph:
    """The nodes and transitions of all proctypes."""

    def __init__(self) -> None:
        self.nodes = [Node(0, range(0), frozenset(), frozenset(), 0)]
        self.transitions: list[Transition] = []
        self.room = Allowance("the transitions of the model")


class _Start(NamedTuple):
    """One of the statements with which an element can begin."""

    leaf: Element
    marks: frozenset[str]  # of the elements between the two


def add_flow(graph: Graph, body: Body, proctype: int, has_provided: bool = False) -> int:
    """Returns the node at which a process begins."""
    return _Flow(graph, body, has_provided).add(proctype)


class _Flow:
    def __init__(self, graph: Graph, body: Body, has_provided: bool) -> None:
        self._graph, self._body, self._has_provided = graph, body, has_provided
        self._d_steps = {_first_of(x.branches[0][0]).d_step: x for x in body.elements if x.kind == "d_step"}
        self._marks = {element: element.marks for element in watched(body.elements)}
        self._marks[body.last].add("end")
        self._numbers: dict[Element, int] = {}
        self._reached: list[Element] = []
        self._first_node = len(graph.nodes)

    def add(self, proctype: int) -> int:
        self._pass_marks_on()
        start, transitions = (
            self._number(_resting_place(self._body.first, self._body.first.holds_on)),
            self._graph.transitions,
        )
        for element in self._reached:
            first = len(transitions)
            transitions += self._transitions(element)
            marks, labels = frozenset(self._marks[element]), frozenset(element.labels)
            self._graph.nodes.append(Node(proctype, range(first, len(transitions)), marks, labels, element.number))
        return start

    def _number(self, element: Element) -> int:
        if element not in self._numbers:
            self._numbers[element] = self._first_node + len(self._reached)
            self._reached.append(element)
        return self._numbers[element]

    def _pass_marks_on(self) -> None:
        """No process rests at the first statement of an option. Spin gives its marks to where that statement leads."""
        if any(element.marks for element in self._body.elements):
            for element in self._body.elements:
                for leaf, marks in _starts(element) if element.kind in ("selection", "block") else ():
                    self._marks[self._after(leaf)[0]] |= marks

    def _transitions(self, element: Element) -> Iterator[Transition]:
        leaves = [start.leaf for start in _starts(element)]
        escapes = [x for leaf in leaves for x in reversed(leaf.escapes) if not element.d_step]
        groups = [*enumerate(dict.fromkeys(escapes), 1), (0, None)]
        for number, escape in groups:
            for leaf in (
                leaves if escape is None else [x.leaf for x in _starts(_resting_place(escape, escape.holds_on))]
            ):
                self._graph.room.take(_TRANSITION_BYTES)
                target, hold = self._beyond_jumps(leaf)
                source, location = self._numbers[element], leaf.location
                yield Transition(leaf.statement, source, self._number(target), hold, number, leaf.d_step, location)

    def _after(self, leaf: Element) -> tuple[Element, Hold]:
        target, holds_on = leaf.following, leaf.holds_on
        assert target is not None
        if leaf.d_step:
            for target in _jumps_from(leaf.following):
                if target.d_step != leaf.d_step:
                    break
            if target.d_step == leaf.d_step:
                return target, Hold.D_STEP
            holds_on = self._d_steps[leaf.d_step].holds_on
        return _resting_place(target, holds_on), Hold.ATOMIC if holds_on else Hold.NONE

    def _beyond_jumps(self, leaf: Element) -> tuple[Element, Hold]:
        """A jump out of an atomic sequence is a statement. It is left out where nothing could come between the two."""
        target, hold = self._after(leaf)
        if isinstance(leaf.statement, Send) or self._has_provided:
            return target, hold
        for _ in self._body.elements:
            if hold != Hold.ATOMIC or not target.is_jump or target.escapes:
                break
            target, hold = self._after(target)
        return target, hold


def _jumps_from(element: Element | None) -> Iterator[Element]:
    """The element, and those that control passes from there with no step."""
    passed = set()
    while element is not None:
        checkpoint()
        if element in passed:
            raise InputError("this jump leads back to itself, and never takes a step", *element.location[:2])
        passed.add(element)
        yield element
        element = element.following if element.is_jump else element.branches[0][0] if element.kind == "unless" else None


def _resting_place(element: Element, holds_on: bool) -> Element:
    """Where a process is once it has come to an element. If it holds on, it stops at a jump that would end that."""
    place = element
    for place in _jumps_from(element):
        if holds_on and place.is_jump and place.following is not None and not place.following.holds_on:
            break
    return place


def _first_of(element: Element) -> Element:
    """For the first element of a sequence. A goto there is a step."""
    while element.kind in ("join", "unless"):
        following = element.following if element.kind == "join" else element.branches[0][0]
        assert following is not None
        element = following
    return element


def _starts(element: Element) -> list[_Start]:
    found, pending = [], [_Start(element, frozenset())]
    while pending:
        checkpoint()
        start = pending.pop()
        if start.leaf.kind in ("selection", "block", "d_step"):
            firsts = [_first_of(branch[0]) for branch in reversed(start.leaf.branches)]
            pending += [_Start(first, start.marks | first.marks) for first in firsts]
        else:
            found.append(start)
    return found
