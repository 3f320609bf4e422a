"""The control flow of a never claim, as the edges of a Büchi automaton. Its states are the statements."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from lark import Token, Tree

from imc2_plugin.automata import labels
from imc2_plugin.automata.labels import Label
from imc2_plugin.formats.never.guards import Guards
from imc2_plugin.formats.source import Source
from imc2_plugin.formats.syntax_errors import position
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import InputError, quoted


@dataclass(eq=False)
class Statement:
    """Its kind is guard, else, assertion, goto, break, if, do, or end for the closing brace."""

    kind: str
    place: int
    children: list[Any] = field(default_factory=list)
    names: list[Token] = field(default_factory=list)  # its labels
    options: list[Statement] = field(default_factory=list)  # the first statement of each
    following: Statement | None = None

    @property
    def accepts(self) -> bool:
        return self.kind == "end" or any(name.startswith("accept") for name in self.names)


class Flow:
    def __init__(self, source: Source, body: Tree[Any], guards: Guards) -> None:
        self._source, self._guards = source, guards
        self._end = Statement("end", 0)
        self._labelled: dict[str, Statement] = {}
        self._jumps: list[Statement] = []
        # Each selection whose options are yet to be linked, with where a break in it leads.
        self._selections: list[tuple[Statement, Statement | None]] = []
        first = self._linked(body, self._end, None)
        while self._selections:
            self._link_options(*self._selections.pop())
        for jump in self._jumps:
            if (name := jump.children[1]) not in self._labelled:
                raise self._error(f"there is no label {quoted(str(name))}", position(name))
            jump.following = self._labelled[name]
        self.start = self._after_jumps(first)

    def edges(self, statement: Statement) -> Iterator[tuple[Label, Statement]]:
        """Each takes one letter."""
        if statement is self._end:
            yield labels.ALWAYS, statement
            return
        enabled, otherwise = [], None
        for first in self._first_statements(statement):
            if first.kind == "else":
                otherwise = first
                continue
            guard, *assertion = self._labels(first)
            enabled.append(guard)
            if assertion:
                yield self._guards.combine("&", [guard, self._guards.combine("!", assertion)]), self._end
            yield self._guards.combine("&", [guard, *assertion]), self._after_jumps(first.following)
        if otherwise is not None:
            yield (
                self._guards.combine("!", [self._guards.combine("|", enabled)]),
                self._after_jumps(otherwise.following),
            )

    def _labels(self, statement: Statement) -> list[Label]:
        """When it can be taken, and what it asserts, if anything."""
        if statement.kind in ("goto", "break"):
            return [labels.ALWAYS]
        return [labels.ALWAYS if x is None else self._guards.label(x) for x in statement.children]

    def _first_statements(self, statement: Statement) -> Iterator[Statement]:
        pending = [statement]
        while pending:
            checkpoint()
            if (first := pending.pop()).options:
                pending += reversed(first.options)
            elif first.kind == "else" and first not in statement.options:
                raise self._error("else is supported only at the start of an option of its own if or do", first.place)
            else:
                yield first

    def _after_jumps(self, statement: Statement | None) -> Statement:
        """A jump takes no letter, unless it has a label that Spin has to keep. An end label is as good as the end."""
        passed = set()
        while statement is not None and statement.kind in ("goto", "break"):
            checkpoint()
            if any(name.startswith(("accept", "progress", "end")) for name in statement.names):
                raise self._error(
                    f"a label for accept, progress or end on {statement.kind} is not supported", statement.place
                )
            if statement in passed:
                raise self._error("this jump leads back to itself, and never takes a step", statement.place)
            passed.add(statement)
            statement = statement.following
        assert statement is not None
        return self._end if any(name.startswith("end") for name in statement.names) else statement

    def _linked(self, sequence: Tree[Any], following: Statement, way_out: Statement | None) -> Statement:
        """The first statement of a sequence."""
        for tree in reversed(sequence.children):
            checkpoint()
            statement = self._statement(tree)
            statement.following = way_out if statement.kind == "break" else following
            if statement.following is None:
                raise self._error("this break is in no do", statement.place)
            if statement.kind == "goto":
                self._jumps.append(statement)
            elif statement.kind in ("if", "do"):
                self._selections.append((statement, way_out))
            following = statement
        return following

    def _link_options(self, selection: Statement, way_out: Statement | None) -> None:
        assert selection.following is not None
        after, way_out = (selection, selection.following) if selection.kind == "do" else (selection.following, way_out)
        selection.options = [self._linked(option.children[0], after, way_out) for option in selection.children[1:]]
        for first in selection.options:
            if first.names:
                raise self._error("a label at the start of an option is not supported", position(first.names[0]))
        if len(others := [first for first in selection.options if first.kind == "else"]) > 1:
            raise self._error("only one option can start with else", others[1].place)

    def _statement(self, tree: Any) -> Statement:
        names = []
        while tree.data == "labelled":
            name, tree = tree.children
            names.append(name)
        statement = self._unlabelled(tree)
        statement.names = names
        for name in names:
            if self._labelled.setdefault(name, statement) is not statement:
                raise self._error(f"the label {quoted(str(name))} is used twice", position(name))
        return statement

    def _unlabelled(self, tree: Any) -> Statement:
        first = tree.children[0]
        if tree.data == "guard":
            return Statement("guard", first.span.start, [first])
        if tree.data == "assertion":
            return Statement("assertion", position(first), [None, tree.children[2]])
        if tree.data != "atomic":
            return (
                Statement("guard", position(first), [None])
                if first == "skip"
                else Statement(str(first), position(first), tree.children)
            )
        steps = tree.children[1].children
        if [step.data for step in steps] != ["guard", "assertion"]:
            raise self._error("atomic is supported only as atomic { guard -> assert(…) }", position(first))
        return Statement("assertion", position(first), [steps[0].children[0], steps[1].children[2]])

    def _error(self, cause: str, place: int) -> InputError:
        return self._source.error(cause, place)
