"""Turns the body of a proctype or a claim into elements. `for` and `select` become the loops that Spin has."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from imc2_plugin.formats.lalr.trees import Token, Tree
from imc2_plugin.formats.promela.basic import basic_statement, compared, incremented
from imc2_plugin.formats.promela.declarations import Area, Declarations, Declared
from imc2_plugin.formats.promela.elements import SKIP, Element, Kind, link, marks_of
from imc2_plugin.formats.promela.expressions import Path, Resolver
from imc2_plugin.formats.promela.names import Signature
from imc2_plugin.formats.promela.syntax import Part, operands_of
from imc2_plugin.support.errors import quoted
from imc2_plugin.support.memory import Allowance
from imc2_plugin.systems.promela.data import Buffer, Record
from imc2_plugin.systems.promela.expressions import ChannelTest, Constant, Expression, Pattern, Place
from imc2_plugin.systems.promela.program import Assign, Die, Else, Location, Print, Receive, Send, Statement

_ELEMENT_BYTES = 2000
_PLAIN_SELECT = r"select \( [a-zA-Z0-9]++ : ([0-9]{1,9}) \.\. ([0-9]{1,9}) \)"
_WIDEST_PLAIN_SELECT = 32


class _Label(NamedTuple):
    scope: tuple[int, ...]
    element: Element


class Body:
    """`area` is None for a claim. `elements` has them all, and `first` is where a process begins."""

    def __init__(
        self, tree: Part, resolver: Resolver, declarations: Declarations, area: Area | None, signature: Signature
    ) -> None:
        self._resolver, self._syntax, self._declarations = resolver, resolver.syntax, declarations
        self._area, self._signature = area, signature
        self.elements: list[Element] = []
        self._room = Allowance("the statements of the model")
        self._known: dict[tuple[int, object], tuple[Location, Statement]] = {}
        self._labels: dict[str, list[_Label]] = {}
        self._gotos: list[tuple[Element, Token, tuple[int, ...]]] = []
        self._breaks: list[list[Element]] = []  # for each do that is open
        self._scope: tuple[int, ...] = ()
        self._scopes = self._d_step = 0
        self._is_in_atomic = False
        self._is_before_statements = True
        sequence = self._sequence(tree.children[1])
        ending = self._syntax.location(tree.children[2])._replace(text="(ends)")
        self.last = self._new("statement", ending, Die())
        self.first = [*sequence, self.last][0]
        link([*sequence, self.last], self.last)
        self._link_gotos()

    def _new(self, kind: Kind, location: Location, statement: Statement = SKIP) -> Element:
        self._room.take(_ELEMENT_BYTES)
        element = Element(kind, location, len(self.elements) + 1, statement, d_step=self._d_step)
        element.is_in_atomic = element.holds_on = self._is_in_atomic
        self.elements.append(element)
        return element

    def _sequence(self, tree: Part) -> list[Element]:
        sequence: list[Element] = []
        for step in tree.children:
            if step.data == "declaration":
                sequence += self._declaration(step)
            elif step.data == "exclusion":
                for channel in step.children:
                    self._resolver.within("test").channel(channel)
            else:
                self._is_before_statements = False
                sequence += self._statement(step)
        return sequence

    def _inner_sequence(self, tree: Part, owner: Part) -> list[Element]:
        return self._sequence(tree) or [self._new("statement", self._syntax.location(owner))]

    @contextmanager
    def _in_new_scope(self) -> Iterator[None]:
        self._scopes += 1
        self._scope += (self._scopes,)
        with self._resolver.names.in_new_scope():
            yield
        self._scope = self._scope[:-1]

    def _declaration(self, tree: Part) -> Iterator[Element]:
        if self._area is None:
            raise self._syntax.error(tree, "a never claim has no variables of its own")
        for declared in self._declarations.declare(tree, self._area):
            statement = None if self._is_before_statements else _late_assignment(declared)
            if statement is None or statement.place is None:
                self._declarations.initialize(declared, self._area)
            if statement is not None:
                location = self._syntax.location(declared.declarator)
                text = f"{self._syntax.location(tree.children[0]).text} {location.text}"
                yield self._new("statement", location._replace(text=text), statement)

    def _statement(self, tree: Part) -> list[Element]:
        with self._syntax.inside(tree):
            labels, statement = _without_labels(tree)
            if (statement := self._syntax.unfolded(statement)) is None:
                elements = [self._new("statement", self._syntax.location(labels[-1]))]
            elif statement.data in ("selection", "block", "for_loop", "select", "unless", "goto", "leave"):
                elements = getattr(self, f"_{statement.data}")(statement)
            else:
                elements = [self._new("statement", *self._basic(statement))]
            return self._labelled(elements, labels)

    def _basic(self, tree: Part) -> tuple[Location, Statement]:
        """A statement of an inline means the same again, unless other variables are in scope."""
        if (key := (id(tree), self._resolver.names.newest_variable())) not in self._known:
            self._known[key] = self._syntax.location(tree), basic_statement(tree, self._resolver, self._area is None)
        return self._known[key]

    def _labelled(self, elements: list[Element], labels: list[Token]) -> list[Element]:
        """The label of a loop is on its head. A jump takes no step, so one with a label that matters gets a skip."""
        if not labels:
            return elements
        element = next((x for x in elements if x.kind == "selection"), elements[0])
        if element.kind == "goto" and (marks_of(labels) or self._signature.watched_labels.intersection(labels)):
            element = self._new("statement", element.location)
            elements = [element, *elements]
        for name in labels:
            if any(other.scope == self._scope for other in self._labels.setdefault(name, [])):
                raise self._syntax.error(name, f"the label {quoted(str(name))} is used twice")
            if not self._labels[name] and element.kind == "goto":
                self._signature.fleeting_labels.add(str(name))
            self._labels[name].append(_Label(self._scope, element))
            self._signature.labels.add(str(name))
            element.labels.append(str(name))
        return elements

    def _goto(self, tree: Part) -> list[Element]:
        element = self._new("goto", self._syntax.location(tree))
        self._gotos.append((element, tree.children[1], self._scope))
        return [element]

    def _leave(self, tree: Part) -> list[Element]:
        if not self._breaks:
            raise self._syntax.error(tree, "this break is in no do")
        return [self._break(self._syntax.location(tree))]

    def _break(self, location: Location) -> Element:
        self._breaks[-1].append(self._new("goto", location))
        return self._breaks[-1][-1]

    def _link_gotos(self) -> None:
        """Each call of an inline has its own labels, so the nearest of a name is meant."""
        for goto, name, scope in self._gotos:
            if name not in self._labels:
                raise self._syntax.error(name, f"there is no label {quoted(str(name))}")
            around = [label for label in self._labels[name] if scope[: len(label.scope)] == label.scope]
            goto.following = max(around, key=lambda label: len(label.scope), default=self._labels[name][0]).element
            if goto.following.d_step not in (0, goto.d_step):
                raise self._syntax.error(name, "a goto cannot lead into a d_step")
        for goto in self.elements:
            if goto.kind == "goto" and goto.following is not None:
                goto.holds_on = goto.is_in_atomic and goto.following.is_in_atomic

    def _selection(self, tree: Part) -> list[Element]:
        keyword, *options = tree.children
        if keyword == "do":
            self._breaks.append([])
        branches = []
        for option in options:
            branch = self._inner_sequence(option.children[0], keyword)
            branches.append(branch if self._area is None else _without_redundant_skips(branch))
        if sum([isinstance(branch[0].statement, Else) for branch in branches]) > 1:
            raise self._syntax.error(keyword, "only one option can begin with else")
        return self._joined(branches, self._syntax.location(keyword), is_loop=keyword == "do")

    def _joined(self, branches: list[list[Element]], location: Location, is_loop: bool) -> list[Element]:
        selection, location = self._new("selection", location), location._replace(text=f"(end of {location.text})")
        join = self._new("join", location)
        selection.branches = sorted(branches, key=lambda branch: isinstance(branch[0].statement, Else))
        for branch in branches:
            link(branch, join)
            if self._d_step and isinstance(
                branch[0].statement, Else
            ):  # there, the last option is the last resort anyway
                branch[0].statement = SKIP
        if not is_loop:
            return [selection, join]
        way_out = self._new("join", location)
        for jump in self._breaks.pop():
            jump.following = way_out
        return [join, selection, way_out]

    def _block(self, tree: Part) -> list[Element]:
        keyword, _, sequence, _ = tree.children
        return self._enclosed(keyword, tree.children[1], lambda: self._inner_sequence(sequence, tree.children[1]))

    def _enclosed(self, keyword: str | None, brace: Token, inside: Callable[[], list[Element]]) -> list[Element]:
        """Inside a d_step, or inside another of its kind, a keyword has no effect."""
        is_atomic = keyword == "atomic" and not self._is_in_atomic and not self._d_step
        is_d_step = keyword == "d_step" and not self._d_step
        self._is_in_atomic |= is_atomic
        self._d_step = len(self.elements) + 1 if is_d_step else self._d_step
        with self._in_new_scope():
            sequence = inside()
        if is_atomic:
            self._is_in_atomic, last = False, sequence[-1]
            while last.kind == "block":
                last = last.branches[0][-1]
            last.holds_on = False
        self._d_step = 0 if is_d_step else self._d_step
        block = self._new("d_step" if is_d_step else "block", self._syntax.location(brace))
        block.branches = [sequence]
        return [block]

    def _unless(self, tree: Part) -> list[Element]:
        """Spin takes L: atomic { a } unless b for L: atomic { { a } unless b }."""
        labels, main = _without_labels(tree.children[0])
        if not labels or (main := self._syntax.unfolded(main)) is None or main.data != "block":
            return self._escapable(*tree.children)
        keyword, brace, *rest = main.children
        inside = partial(self._escapable, Tree("block", [None, brace, *rest]), tree.children[1])
        return self._labelled(self._enclosed(keyword, brace, inside), labels)

    def _escapable(self, main: Part, escape: Part) -> list[Element]:
        first = len(self.elements)
        main_sequence = self._without_braces(main)
        guarded = self.elements[first:]
        escape_sequence = self._without_braces(escape)
        for element in guarded:
            element.escapes.append(escape_sequence[0])
        unless, join = (self._new(kind, self._syntax.location(main)) for kind in _UNLESS_AND_JOIN)
        unless.branches = [main_sequence, escape_sequence]
        return [unless, join]

    def _without_braces(self, tree: Part) -> list[Element]:
        if (tree := self._syntax.unfolded(tree)).data != "block" or tree.children[0] is not None:
            return self._statement(tree)
        with self._syntax.inside(tree), self._in_new_scope():
            return self._inner_sequence(tree.children[2], tree.children[1])

    def _for_loop(self, tree: Part) -> list[Element]:
        head, sequence = tree.children
        location = self._syntax.location(head)
        counter, start, prelude = self._loop_head(head)
        beginning = self._new("statement", location, Assign(counter, start))
        self._breaks.append([])
        branch = [self._new("statement", location, statement) for statement in prelude]
        with self._in_new_scope():
            branch += self._sequence(sequence)
        branch.append(self._new("statement", location, incremented(counter)))
        way_out = [self._new("statement", location, Else()), self._break(location)]
        return [beginning, *self._joined([branch, way_out], location, is_loop=True)]

    def _loop_head(self, head: Part) -> tuple[Place, Expression, list[Statement]]:
        """Its counter, where that starts, and the statements with which each round begins."""
        resolver, (variable, *range_) = self._resolver.within("test"), operands_of(head)
        if self._area is None:
            raise self._syntax.error(head, "a never claim only watches: it cannot count")
        if head.data == "range_head":
            counter, (start, end) = resolver.place(variable), map(resolver.value, range_)
            return counter, start, [compared(counter, "<=", end)]
        if (length := resolver.path(range_[0]).length) is not None:
            return (counter := resolver.place(variable)), Constant(0), [compared(counter, "<=", Constant(length - 1))]
        channel, fields = resolver.channel(range_[0]), resolver.places(variable)
        counter = next(Path.to(self._declarations.counter(self._area)).places())
        rotation: list[Statement] = [
            Receive(channel, Pattern(len(fields), (), False), tuple(enumerate(fields))),
            Send(channel, tuple(fields)),
        ]
        return counter, Constant(0), [compared(counter, "<", ChannelTest("len", channel)), *rotation]

    def _select(self, tree: Part) -> list[Element]:
        """A short range of plain numbers is one choice. Any other is counted through, a step at a time."""
        if self._area is None:
            raise self._syntax.error(tree, "a never claim only watches: it cannot select")
        resolver, (variable, *range_), location = (
            self._resolver.within("test"),
            operands_of(tree),
            self._syntax.location(tree),
        )
        place, (start, end) = resolver.place(variable), map(resolver.value, range_)
        if isinstance(start, Constant) and isinstance(end, Constant) and start.value > end.value:
            raise self._syntax.error(tree, "this range is empty")
        plain = re.fullmatch(_PLAIN_SELECT, self._syntax.expanded_text(tree))
        if plain and self._syntax.lexeme(tree).call is None and int(plain[2]) - int(plain[1]) <= _WIDEST_PLAIN_SELECT:
            values = map(Constant, range(int(plain[1]), int(plain[2]) + 1))
            branches = [[self._new("statement", location, Assign(place, value))] for value in values]
            return self._joined(branches, location, is_loop=False)
        beginning = self._new("statement", location, Assign(place, start))
        self._breaks.append([])
        onward = [self._new("statement", location, x) for x in (compared(place, "<", end), incremented(place))]
        return [beginning, *self._joined([[self._break(location)], onward], location, is_loop=True)]


_UNLESS_AND_JOIN: tuple[Kind, Kind] = ("unless", "join")


def _without_labels(tree: Part) -> tuple[list[Token], Part]:
    """A label with no statement gives None."""
    labels = []
    while tree is not None and tree.data == "labelled":
        label, tree = tree.children
        labels.append(label)
    return labels, tree


def _late_assignment(declared: Declared) -> Assign | None:
    """The step of a declaration that comes after a statement. Of an array, Spin clears only the first element."""
    variable, first, _ = declared
    if isinstance(first, Buffer) or (first and variable.length is not None):
        return None
    if isinstance(variable.type, Record):
        return Assign(None, Constant(0))
    return Assign(next(Path.to(variable).places()), first[0] if first else Constant(0))


def _without_redundant_skips(option: list[Element]) -> list[Element]:
    """Spin drops a skip that follows another skip or a printf, unless it is the last statement of its option."""

    def does_nothing(element: Element) -> bool:
        is_idle = element.statement is SKIP or isinstance(element.statement, Print)
        return element.kind == "statement" and is_idle and not element.labels

    def is_redundant(before: Element, element: Element) -> bool:
        return does_nothing(before) and does_nothing(element) and element.statement is SKIP

    middle = [element for before, element in pairwise(option[:-1]) if not is_redundant(before, element)]
    return option if len(option) < 3 else [option[0], *middle, option[-1]]
