"""Gives variables and channels their cells."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from imc2_plugin.formats.promela.constants import number
from imc2_plugin.formats.promela.expressions import Path, Resolver
from imc2_plugin.formats.promela.syntax import Part, operands_of
from imc2_plugin.support import limits
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import quoted
from imc2_plugin.support.memory import Allowance
from imc2_plugin.systems.promela.data import (
    BIT,
    BYTE,
    CHAN,
    INT,
    MOST_CHANNELS,
    SHORT,
    UNNAMED_MTYPE,
    Buffer,
    Record,
    Scalar,
    Type,
    Variable,
)
from imc2_plugin.systems.promela.expressions import Constant, Expression, OwnChannel
from imc2_plugin.systems.promela.program import Assign

_SCALARS = {"bit": BIT, "bool": BIT, "byte": BYTE, "pid": BYTE, "short": SHORT, "int": INT, "chan": CHAN}
_MOST_MTYPES, _MOST_FIELDS = 255, 1000
_CELL_BYTES = 400
_RESERVED = ("_", "_pid", "_nr_pr", "_last", "timeout", "np_")


class Declared(NamedTuple):
    variable: Variable
    # A channel, which each element gets one of; or values for its elements, of which the last is repeated.
    first: Buffer | tuple[Expression, ...]
    declarator: Part


class Area:
    """The cells of the global variables, or of one process."""

    def __init__(self, size: int, is_local: bool) -> None:
        self.size, self.is_local = size, is_local
        self.variables: list[Variable] = []
        self.setup: list[Assign] = []
        self.buffers: list[Buffer] = []


class Declarations:
    def __init__(self, resolver: Resolver) -> None:
        self._resolver, self._syntax, self._names = resolver, resolver.syntax, resolver.names
        self._defaults: dict[Record, list[Declared]] = {}
        self.declarators: dict[int, Part] = {}  # by the identities of the assignments that they have led to
        self.warnings: list[str] = []
        self._depths: dict[Type, int] = {}
        self._room = Allowance("the variables of the model")

    def mtypes(self, tree: Part) -> None:
        """The last name of a list has the lowest value."""
        _, group, *members = tree.children
        known = self._names.mtypes.setdefault(group := str(group or UNNAMED_MTYPE), [])
        for name in reversed(members):
            self._require_new(name)
            known.append(str(name))
            if len(known) > _MOST_MTYPES:
                raise self._syntax.error(name, f"an mtype has at most {_MOST_MTYPES} names")
            self._names.constants[str(name)] = group, len(known)

    def typedef(self, tree: Part) -> None:
        name, declarations = tree.children
        area, fields = Area(0, is_local=False), dict[str, Declared]()
        for declared in [x for declaration in declarations.children for x in self._allocated(declaration, area)]:
            if fields.setdefault(declared.variable.name, declared) is not declared:
                raise self._syntax.error(declared.declarator, f"the field {declared.variable.name} is declared twice")
        record = Record(str(name), {field: declared.variable for field, declared in fields.items()}, area.size)
        self._depths[record] = 1 + max([self._depths.get(field.type, 0) for field in record.fields.values()])
        if self._depths[record] > limits.PROMELA_EXPANSION_DEPTH:
            raise self._syntax.error(name, f"typedefs pass the limit of {limits.PROMELA_EXPANSION_DEPTH} levels")
        if self._names.typedefs.setdefault(record.name, record) is not record:
            raise self._syntax.error(name, f"the typedef {name} is declared twice")
        self._defaults[record] = list(fields.values())

    def declare(self, declaration: Part, area: Area) -> Iterator[Declared]:
        """Each name is known from the next one on. Nothing gets a value before `initialize`."""
        for declared in self._allocated(declaration, area):
            variable, first, declarator = declared
            self._require_new(declarator.children[0])
            self._names.scopes[-1][variable.name] = variable
            area.variables.append(variable)
            if not isinstance(first, Buffer) and len(first) == 1 and isinstance(first[0], Constant):
                self._names.first_values[variable] = first[0].value
            yield declared

    def counter(self, area: Area) -> Variable:
        """One that has no name in the model."""
        variable = Variable("(counter)", INT, None, area.size, is_local=True)
        area.size += 1
        return variable

    def initialize(self, declared: Declared, area: Area, path: Path | None = None) -> None:
        variable, first, declarator = declared
        path = path or Path.to(variable)
        if not first and not isinstance(variable.type, Record):
            return
        for position in watched(range(variable.length or 1)):
            self._room.take(_CELL_BYTES)
            element = path if variable.length is None else path.element(Constant(position))
            if isinstance(variable.type, Record):
                for field in self._defaults[variable.type]:
                    self.initialize(field._replace(declarator=declarator), area, element.field(field.variable))
            elif isinstance(first, Buffer):
                area.setup.append(Assign(next(element.places()), self._open(first, element.name, area, declarator)))
            elif (value := first[min(position, len(first) - 1)]) != Constant(0):
                area.setup.append(Assign(next(element.places()), value))
                self.declarators[id(area.setup[-1])] = declarator

    def _open(self, buffer: Buffer, name: str, area: Area, declarator: Part) -> Expression:
        if len(area.buffers) == MOST_CHANNELS:
            raise self._syntax.error(declarator, f"a model has at most {MOST_CHANNELS} channels")
        area.buffers.append(buffer._replace(name=name, offset=area.size))
        self._grow(area, buffer.size, declarator)
        return OwnChannel(len(area.buffers) - 1) if area.is_local else Constant(len(area.buffers))

    def _allocated(self, declaration: Part, area: Area) -> Iterator[Declared]:
        written, *declarators = declaration.children
        for declarator in declarators:
            name, shape, *rest = declarator.children
            is_array = shape is not None and shape.data == "length"
            length = self._length(shape) if is_array else None
            type_ = self._unsigned(declarator) if written.children[0] == "unsigned" else self._type(written)
            if shape is not None and not is_array and written.children[0] != "unsigned":
                raise self._syntax.error(shape, "only an unsigned has a width")
            # Spin gives each element of an array of bits a whole byte.
            variable = Variable(
                str(name), BYTE if is_array and type_ == BIT else type_, length, area.size, area.is_local
            )
            self._grow(area, variable.size, declarator)
            yield Declared(variable, self._first(variable, rest[-1]) if rest and rest[-1] else (), declarator)

    def _length(self, brackets: Part) -> int:
        return self._resolver.size(brackets.children[1], "the length of an array", 1, limits.PROMELA_CELLS)

    def _unsigned(self, declarator: Part) -> Scalar:
        width = declarator.children[1]
        bits = number(self._syntax, width.children[1]) if width is not None and width.data == "width" else 0
        if not 0 < bits < INT.bits:
            raise self._syntax.error(declarator, f"an unsigned needs a width from 1 to {INT.bits - 1}, as in x : 3")
        return Scalar("unsigned", bits)

    def _type(self, written: Part) -> Type:
        name, *group = written.children
        if name == "mtype":
            return BYTE._replace(name="mtype", mtype=str(group[0] or UNNAMED_MTYPE))
        if name not in _SCALARS and name not in self._names.typedefs:
            raise self._syntax.error(name, f"the type {quoted(str(name))} cannot be used here")
        return _SCALARS.get(name) or self._names.typedefs[name]

    def _first(self, variable: Variable, tree: Part) -> Buffer | tuple[Expression, ...]:
        if isinstance(variable.type, Record):
            file, line, _ = self._syntax.location(tree)
            self.warnings.append(f"{file}:{line}: as in Spin, a value for the record {variable.name} has no effect")
            return ()
        if tree.data == "channel":
            if variable.type != CHAN:
                raise self._syntax.error(tree, f"{variable.name} is no chan")
            return self._buffer(tree)
        values = operands_of(tree) if tree.data == "values" else [tree]
        if tree.data == "values" and len(values) > (variable.length or 0):
            raise self._syntax.error(tree, f"{variable.name} does not have so many elements")
        return tuple([self._resolver.of(value, "test" if variable.is_local else "global") for value in values])

    def _buffer(self, tree: Part) -> Buffer:
        capacity, *types = operands_of(tree)
        fields: list[Scalar] = []
        for type_ in map(self._type, types):
            if len(fields) + (type_.size if isinstance(type_, Record) else 1) > _MOST_FIELDS:
                raise self._syntax.error(tree, f"a message has at most {_MOST_FIELDS:,} fields")
            fields += [place.type for place in Path("", type_, False, 0).places()]
        size = self._resolver.size(capacity, "the capacity of a channel", 0, limits.PROMELA_CELLS)
        return Buffer("", 0, size, tuple([BYTE] if fields == [BIT] else fields))  # Spin gives a lone bit a whole byte

    def _grow(self, area: Area, cells: int, declarator: Part) -> None:
        area.size += cells
        if area.size > limits.PROMELA_CELLS:
            raise self._syntax.error(declarator, f"the variables pass the limit of {limits.PROMELA_CELLS:,} numbers")

    def _require_new(self, name: Part) -> None:
        if name in _RESERVED:
            raise self._syntax.error(name, f"{name} has a meaning of its own, and cannot be declared")
        if name in self._names.scopes[-1] or name in self._names.constants:
            raise self._syntax.error(name, f"{quoted(str(name))} is declared twice")
