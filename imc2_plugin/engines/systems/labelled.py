"""Finds the runs that a plugin can mean by a trace, which has only the labels of its steps. None of this is trusted."""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable, Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple, cast

from imc2_plugin.automata.lasso import Letter, true_propositions
from imc2_plugin.checker.counterexamples import FalseCounterexampleError
from imc2_plugin.checker.systems.fair_cycles import Balance, balance_of, violating_parts
from imc2_plugin.checker.systems.monitors import Debts, monitor_of
from imc2_plugin.contract.query import Query
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.errors import quoted
from imc2_plugin.support.memory import Allowance
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.cursor import Choice, Cursor, ImpossibleError
from imc2_plugin.systems.trace import Path, Trace

_NODE_BYTES, _ARC_BYTES, _CELL_BYTES = 500, 500, 8


class _Node(NamedTuple):
    position: int  # of the next label in the trace
    state: Hashable
    watcher: Hashable  # the state of the automaton for the violations


class _Arc(NamedTuple):
    source: int
    target: int
    choice: Choice
    balance: Balance

    @property
    def owed(self) -> frozenset[Hashable]:
        return self.balance.owed


def paths_labelled(query: Query, trace: Trace) -> Iterator[Path]:
    """At least one, or else it raises FalseCounterexampleError. The plainest comes first; most often it is alone."""
    system = cast(TransitionSystem, query.a)
    path, fault, has_alternatives = _first_path(system, trace)
    if path is not None:
        yield path
    alternatives = _Product(query, system, trace).violations() if has_alternatives else iter(())
    first = next(alternatives, None)
    if first is not None:
        yield first
        yield from alternatives
    elif path is None:
        raise FalseCounterexampleError(fault)


def _first_path(system: TransitionSystem, trace: Trace) -> tuple[Path | None, str, bool]:
    """By the first choice at each step: the path, or else why it ends; and whether there was another choice."""
    starts, choices = list(islice(system.starts(), 2)), []
    if not starts:
        return None, "the system has no initial state", False
    cursor, has_alternatives = system.start(starts[0]), len(starts) > 1
    for number, label in enumerate(watched(trace.stem + (trace.loop or ())), 1):
        options = list(islice(_choices(cursor, label), 2))
        has_alternatives |= len(options) > 1
        try:
            if not options:
                raise ImpossibleError(f"there is no step {quoted(str(label))}")
            cursor.take(options[0])
        except ImpossibleError as error:
            return None, f"step {number:,} is impossible: {error}", has_alternatives
        choices.append(options[0])
    stem = len(trace.stem)
    return Path(starts[0], choices[:stem], None if trace.loop is None else choices[stem:]), "", has_alternatives


def _choices(cursor: Cursor, label: object) -> Iterator[Choice]:
    try:
        hash(label)
    except TypeError:
        return iter(())
    return iter(cursor.choices_labelled(label))


class _Product:
    """Of the trace, the system, and the automaton for the violations of B."""

    def __init__(self, query: Query, system: TransitionSystem, trace: Trace) -> None:
        self._system, self._trace, self._fairness = system, trace, query.options.fairness
        self._labels = trace.stem + (trace.loop or ())
        self._monitor, self._moves = monitor_of(query.b), cache(self._moves_on)
        self._atoms = {name: atom for atom, name in enumerate(query.b.letters or query.b.propositions)}
        self._room = Allowance("finding the run of a trace")
        self._nodes: list[_Node] = []
        self._numbers: dict[_Node, int] = {}
        self._starts: dict[int, Choice] = {}
        self._way_in: dict[int, _Arc] = {}

    def violations(self) -> Iterator[Path]:
        arcs = list(self._explore())
        if self._trace.loop is None:
            ends = (number for number, node in enumerate(self._nodes) if node.position == len(self._labels))
            yield from (Path(*self._stem_to(number), None) for number in watched(ends))
            return
        for part in violating_parts([(arc.source, arc.target, arc) for arc in watched(arcs)], lambda arc: arc.balance):
            inside = _owing_each_a_turn([arc for _, _, arc in part])
            start, stem = self._stem_to(inside[0].source)
            if self._trace.loop:
                yield Path(start, stem, [arc.choice for arc in _loop_that_pays(inside)])
            else:  # what follows the trace's own steps is the repetition of its deadlock
                yield Path(start, stem[: len(self._labels)], [])

    def _explore(self) -> Iterator[_Arc]:
        for choice in self._system.starts():
            self._starts.setdefault(
                self._number(_Node(0, self._system.start(choice).state, self._monitor.start)), choice
            )
        for number, node in enumerate(self._nodes):
            for choice, letter, position, state, balance in self._steps(node):
                for watcher, debts in self._moves(node.watcher, letter):
                    self._room.take(_ARC_BYTES)
                    owing = balance._replace(owed=balance.owed | debts)
                    arc = _Arc(number, self._number(_Node(position, state, watcher)), choice, owing)
                    if arc.target not in self._starts:
                        self._way_in.setdefault(arc.target, arc)
                    yield arc

    def _steps(self, node: _Node) -> Iterator[tuple[Choice, Letter, int, Hashable, Balance]]:
        here = self._system.cursor(node.state)
        if node.position == len(self._labels):
            if self._trace.loop is not None and self._system.stutters and not here.able():
                yield None, here.letter(), node.position, node.state, balance_of(here.rejecting(), (), (), None)
            return
        is_last = bool(self._trace.loop) and node.position + 1 == len(self._labels)
        position = len(self._trace.stem) if is_last else node.position + 1
        rejecting, able = here.rejecting(), set() if self._fairness is None else here.able()
        for choice in _choices(here, self._labels[node.position]):
            checkpoint()
            move = (there := here.copy()).take(choice)
            yield choice, move.letter, position, there.state, balance_of(rejecting, able, move.actors, self._fairness)

    def _moves_on(self, watcher: Hashable, letter: Letter) -> list[tuple[Hashable, Debts]]:
        return self._monitor.moves(watcher, {self._atoms[x] for x in true_propositions(letter) if x in self._atoms})

    def _number(self, node: _Node) -> int:
        checkpoint()
        if (number := self._numbers.setdefault(node, len(self._nodes))) == len(self._nodes):
            self._room.take(_NODE_BYTES + _CELL_BYTES * (len(node.state) if isinstance(node.state, tuple) else 1))
            self._nodes.append(node)
        return number

    def _stem_to(self, number: int) -> tuple[Choice, list[Choice]]:
        choices = []
        while number not in self._starts:
            choices.append(self._way_in[number].choice)
            number = self._way_in[number].source
        return self._starts[number], choices[::-1]


def _owing_each_a_turn(arcs: list[_Arc]) -> list[_Arc]:
    """Under strong fairness, a loop that lets all move who ever move in there is sure to be fair."""
    moving = frozenset[Hashable]().union(*[arc.balance.moving for arc in arcs])
    turns = ([("move", each) for each in moving - arc.balance.moving] for arc in watched(arcs))
    return [arc._replace(balance=Balance(arc.owed.union(each))) for arc, each in zip(arcs, turns, strict=True)]


def _loop_that_pays(arcs: list[_Arc]) -> list[_Arc]:
    """In a strongly connected set, from the source of the first arc back to it. No debt is owed all the way round."""
    leaving: dict[int, list[_Arc]] = {}
    for arc in watched(arcs):
        leaving.setdefault(arc.source, []).append(arc)
    loop, owed = [arcs[0]], arcs[0].owed
    while owed:
        paying = next(arc for arc in watched(arcs) if not owed <= arc.owed)
        loop += [*_way(leaving, loop[-1].target, paying.source), paying]
        owed &= paying.owed
    return loop + _way(leaving, loop[-1].target, arcs[0].source)


def _way(leaving: dict[int, list[_Arc]], source: int, target: int) -> list[_Arc]:
    way_in: dict[int, _Arc] = {}
    pending = deque([source])
    while target != source and target not in way_in:
        checkpoint()
        for arc in leaving[pending.popleft()]:
            if arc.target != source and way_in.setdefault(arc.target, arc) is arc:
                pending.append(arc.target)
    way = []
    while target != source:
        way.append(way_in[target])
        target = way_in[target].source
    return way[::-1]
