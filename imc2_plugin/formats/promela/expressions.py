"""Looks up the names in an expression."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Literal, NamedTuple, TypeAlias

from imc2_plugin.formats.lalr.trees import Token
from imc2_plugin.formats.promela.constants import number
from imc2_plugin.formats.promela.names import Names, Signature
from imc2_plugin.formats.promela.precedence import ARITHMETIC, TEMPORAL
from imc2_plugin.formats.promela.syntax import Part, Syntax, operands_of
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import InputError, nearest, quoted
from imc2_plugin.systems.promela.data import BYTE, CHAN, LAST_MOVER_CELL, PROCESS_COUNT_CELL, Record, Type, Variable
from imc2_plugin.systems.promela.expressions import (
    AboutProcess,
    Builtin,
    Chain,
    ChannelTest,
    Conditional,
    Constant,
    Expression,
    Index,
    Junction,
    Pattern,
    Place,
    Poll,
    Remote,
    Run,
    RunTimeError,
    Unary,
    binary,
    unary,
)

# Where an expression stands. Only an effect may start a process, and a property belongs to no process.
Setting: TypeAlias = Literal["global", "test", "effect", "property"]

_COUNTERS = {"_nr_pr": PROCESS_COUNT_CELL, "_last": LAST_MOVER_CELL}
_BUILTINS: dict[str, tuple[Setting, ...]] = {
    "_pid": ("test", "effect"),
    "timeout": ("test", "effect", "property"),
    **dict.fromkeys(["np_", "_error", "_deadlock", "_accepting"], ("property",)),
}


class Path(NamedTuple):
    """A place that may be a whole record or a whole array."""

    name: str
    type: Type
    is_local: bool
    offset: int
    indices: tuple[Index, ...] = ()
    length: int | None = None

    @classmethod
    def to(cls, variable: Variable) -> Path:
        return cls(variable.name, variable.type, variable.is_local, variable.offset, (), variable.length)

    def field(self, field: Variable) -> Path:
        name, offset = f"{self.name}.{field.name}", self.offset + field.offset
        return self._replace(name=name, type=field.type, offset=offset, length=field.length)

    def element(self, index: Expression) -> Path:
        assert self.length is not None
        stride = self.type.size if isinstance(self.type, Record) else 1
        if isinstance(index, Constant) and 0 <= index.value < self.length:
            offset = self.offset + stride * index.value
            return self._replace(name=f"{self.name}[{index.value}]", offset=offset, length=None)
        indices = (*self.indices, Index(index, self.length, stride))
        return self._replace(name=self.name + "[{}]", indices=indices, length=None)

    def places(self) -> Iterator[Place]:
        """All its cells, in order."""
        if self.length is not None:
            for position in watched(range(self.length)):
                yield from self.element(Constant(position)).places()
        elif isinstance(self.type, Record):
            for field in self.type.fields.values():
                yield from self.field(field).places()
        else:
            yield Place(self.name, self.type, self.is_local, self.offset, self.indices)


class Resolver:
    def __init__(self, syntax: Syntax, names: Names) -> None:
        self.syntax, self.names = syntax, names
        self._setting: Setting = "global"
        self._later: list[Callable[[], None]] = []  # checks that have to wait until all proctypes are compiled

    def finish(self) -> None:
        for check in watched(self._later):
            check()

    def of(self, tree: Part, setting: Setting) -> Expression:
        return self.within(setting).value(tree)

    def within(self, setting: Setting) -> Resolver:
        self._setting = setting
        return self

    def size(self, tree: Part, what: str, least: int, most: int) -> int:
        """As in Spin, a variable that is declared with a number stands for that."""
        variable = self.names.variable(tree.children[0].children[0]) if tree.data == "reference" else None
        is_alone = variable is not None and self.syntax.expanded_text(tree) == variable.name
        if variable is not None and is_alone and variable in self.names.first_values:
            value: Expression = Constant(self.names.first_values[variable])
        else:
            value = self.of(tree, "global")
        if not isinstance(value, Constant):
            raise self.syntax.error(tree, f"{what} has to be a constant")
        if not least <= value.value <= most:
            raise self.syntax.error(tree, f"{what} has to be from {least} to {most:,}, but is {value.value:,}")
        return value.value

    def value(self, tree: Part) -> Expression:
        while tree.data == "group":
            tree = tree.children[1]
        with self.syntax.inside(tree):
            if tree.data in ARITHMETIC:
                return self._chain(tree)
            if tree.data in TEMPORAL:
                raise self.syntax.error(tree, "a temporal formula is no number; put the comparison in parentheses")
            resolved: Expression = getattr(self, f"_{tree.data}")(tree)
            return resolved

    def values(self, trees: list[Part]) -> tuple[Expression, ...]:
        """For a message or a run, where a record stands for all its fields."""
        found: list[Expression] = []
        for tree in trees:
            found += self.places(tree) if self._is_variable(tree) else [self.value(tree)]
        return tuple(found)

    def places(self, reference: Part) -> list[Place]:
        path = self.path(reference)
        if path.length is not None:
            raise self.syntax.error(reference, f"{quoted(path.name)} is an array, and needs an index")
        return list(path.places())

    def place(self, reference: Part) -> Place:
        return self._single(self.path(reference), reference)

    def _single(self, path: Path, reference: Part) -> Place:
        if path.length is not None or isinstance(path.type, Record):
            lack = "is an array, and needs an index" if path.length else "is a record, and needs a field"
            raise self.syntax.error(reference, f"{quoted(path.name.replace('{}', '…'))} {lack}")
        return next(path.places())

    def channel(self, tree: Part) -> Place:
        if tree.data != "reference" or (place := self.place(tree)).type != CHAN:
            raise self.syntax.error(tree, f"{quoted(self.syntax.location(tree).text)} is no channel")
        return place

    def path(self, reference: Part) -> Path:
        first, *rest = reference.children
        name = first.children[0]
        if (variable := self.names.variable(name)) is None:
            if name in self.names.constants or name in _BUILTINS or name in _COUNTERS or name == "_":
                raise self.syntax.error(name, f"{name} is no variable, and cannot stand here")
            raise self._stranger(name, "is not declared", self.names.visible())
        path = self._indexed(Path.to(variable), first)
        for member in rest:
            fields = path.type.fields if isinstance(path.type, Record) and path.length is None else {}
            if member.children[0] not in fields:
                raise self._stranger(member.children[0], f"is no field of {quoted(path.name)}", list(fields))
            path = self._indexed(path.field(fields[member.children[0]]), member)
        return path

    def _indexed(self, path: Path, member: Part) -> Path:
        if (brackets := member.children[1]) is None:
            return path
        index = self.value(brackets.children[1])
        if path.length is None and index != Constant(0):  # Spin lets x[0] pass for x
            raise self.syntax.error(member, f"{quoted(path.name)} is no array")
        return path if path.length is None else path.element(index)

    def pattern(self, received: Part, is_anywhere: bool) -> tuple[Pattern, tuple[tuple[int, Place], ...]]:
        """With the places that take the other fields."""
        values, places, length = list[tuple[int, Expression]](), list[tuple[int, Place]](), 0
        for field in _fields_of(received):
            if field.data == "matched":
                last = field.children[-1]
                wanted = self.values([field.children[2]]) if last == ")" else (Constant(-number(self.syntax, last)),)
            elif self._is_variable(field):
                places += enumerate(taken := self.places(field), length)
                length += len(taken)
                continue
            elif self.syntax.expanded_text(field) == "_":
                length += 1
                continue
            else:
                wanted = (self.value(field),)
            values += enumerate(wanted, length)
            length += len(wanted)
        return Pattern(length, tuple(values), is_anywhere), tuple(places)

    def _is_variable(self, tree: Part) -> bool:
        return tree.data == "reference" and self.names.variable(tree.children[0].children[0]) is not None

    def _reference(self, tree: Part) -> Expression:
        name = str(tree.children[0].children[0])
        if self._is_variable(tree) or self.syntax.expanded_text(tree) != name:
            return self.place(tree)
        if name in self.names.constants:
            return Constant(self.names.constants[name][1])
        if name in _COUNTERS:
            self.names.tracks_last_mover |= name == "_last"
            return Place(name, BYTE, False, _COUNTERS[name])
        return Builtin(name) if self._setting in _BUILTINS.get(name, ()) else self.place(tree)

    def _constant(self, tree: Part) -> Expression:
        return Constant(number(self.syntax, tree.children[0]))

    def _unary(self, tree: Part) -> Expression:
        result = self.value(tree.children[1])
        for symbol in tree.children[0]:  # !! is two of them
            result = Constant(unary(symbol, result.value)) if isinstance(result, Constant) else Unary(symbol, result)
        return result

    def _chain(self, tree: Part) -> Expression:
        first, rest = self.value(tree.children[0]), list[tuple[str, Expression]]()
        for symbol, operand in zip(tree.children[1::2], map(self.value, tree.children[2::2]), strict=True):
            if isinstance(first, Constant) and isinstance(operand, Constant) and not rest:
                with suppress(RunTimeError):  # which is an error only if it is ever reached
                    first = Constant(binary(symbol, first.value, operand.value))
                    continue
            rest.append((str(symbol), operand))
        return Chain(first, tuple(rest)) if rest else first

    def _conjunction(self, tree: Part) -> Expression:
        return Junction("&&", tuple(map(self.value, tree.children[::2])))

    def _disjunction(self, tree: Part) -> Expression:
        return Junction("||", tuple(map(self.value, tree.children[::2])))

    def _conditional(self, tree: Part) -> Expression:
        condition, if_true, if_false = map(self.value, operands_of(tree))
        if isinstance(condition, Constant):
            return if_true if condition.value else if_false
        return Conditional(condition, if_true, if_false)

    def _call(self, tree: Part) -> Expression:
        function, _, argument, _ = tree.children
        if function in ("enabled", "pc_value"):
            return AboutProcess(str(function), self.value(argument))
        return ChannelTest(str(function), self.channel(argument))

    def _poll(self, tree: Part) -> Expression:
        channel, operator, _, received, _ = tree.children
        return Poll(self.channel(channel), self.pattern(received, is_anywhere=operator == "??")[0])

    def _run(self, tree: Part) -> Expression:
        if self._setting != "effect":
            raise self.syntax.error(tree, "run has to be a statement of its own, or a part of an assignment")
        name, arguments = tree.children[1], self.values(operands_of(tree))
        signature = self._proctype(name)

        def count_arguments() -> None:
            if len(arguments) != signature.parameters:
                cause = f"{name} has {signature.parameters} parameters, but is given {len(arguments)}"
                raise self.syntax.error(name, cause)

        self._later.append(count_arguments)
        return Run(signature.number, arguments)

    def _at_label(self, tree: Part) -> Expression:
        name, pid, _, label = tree.children
        signature = self._proctype(name)

        def find_label() -> None:
            if label not in signature.labels:
                raise self._stranger(label, f"is no label of {name}", sorted(signature.labels))
            if label in signature.fleeting_labels:
                cause = f"the label {label} is on a jump, at which no process ever rests; put a skip before the jump"
                raise self.syntax.error(label, cause)

        self._later.append(find_label)
        return Remote(signature.number, pid and self.value(pid.children[1]), str(label))

    def _remote_variable(self, tree: Part) -> Expression:
        name, pid, _, member = tree.children
        signature = self._proctype(name)
        if (variable := signature.variables.get(member.children[0])) is None:
            raise self._stranger(member.children[0], f"is no variable of {name}", list(signature.variables))
        place = self._single(self._indexed(Path.to(variable), member), member)
        return Remote(signature.number, pid and self.value(pid.children[1]), place)

    def _proctype(self, name: Token) -> Signature:
        if name not in self.names.proctypes:
            raise self._stranger(name, "is no proctype", list(self.names.proctypes))
        return self.names.proctypes[name]

    def _stranger(self, name: Token, complaint: str, known: list[str]) -> InputError:
        guess = nearest(name, known)
        return self.syntax.error(
            name, f"{quoted(str(name))} {complaint}" + (f"; did you mean {guess}?" if guess else "")
        )


def _fields_of(received: Part) -> Iterator[Part]:
    """a, b(c) and (a, b, c) all mean the same."""
    while received is not None:
        parts = operands_of(received)
        yield from (part for part in parts if part.data != "received")
        received = next((part for part in parts if part.data == "received"), None)
