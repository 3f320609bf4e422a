"""Compiles the declarations and processes of a model, from first to last."""

from __future__ import annotations

from imc2_plugin.formats.promela.bodies import Body
from imc2_plugin.formats.promela.declarations import Area, Declarations, Declared
from imc2_plugin.formats.promela.expressions import Path, Resolver
from imc2_plugin.formats.promela.flow import Graph, add_flow
from imc2_plugin.formats.promela.names import Signature
from imc2_plugin.formats.promela.syntax import Part
from imc2_plugin.support.clock import watched
from imc2_plugin.systems.promela.data import FIRST_GLOBAL_CELL, FIRST_LOCAL_CELL, MOST_PROCESSES
from imc2_plugin.systems.promela.expressions import Place, RunTimeError, parts_of
from imc2_plugin.systems.promela.model import first_state_of
from imc2_plugin.systems.promela.program import Proctype, Program

_ORDER_OF_SPIN = ("unsigned", "bit", "byte", "chan", "mtype", "short", "int")


class Compiler:
    """Claims and formulas are left to `properties.py`."""

    def __init__(self, resolver: Resolver) -> None:
        self._resolver, self._syntax, self._names = resolver, resolver.syntax, resolver.names
        self.declarations = Declarations(resolver)
        self._globals, self._graph = Area(FIRST_GLOBAL_CELL, is_local=False), Graph()
        self._proctypes: list[Proctype] = []
        self._active: list[int] = []
        units = self._syntax.tree.children
        self._sign([unit for unit in units if unit.data in ("proctype", "init")])
        for unit in watched(units):
            self._compile(unit)

    def program(self) -> Program:
        area = self._globals
        return Program(
            size=area.size,
            setup=tuple(area.setup),
            buffers=tuple(area.buffers),
            proctypes=tuple(self._proctypes),
            active=tuple(self._active),
            nodes=tuple(self._graph.nodes),
            transitions=tuple(self._graph.transitions),
            variables=tuple(area.variables),
            mtypes=self._names.mtypes,
            tracks_last_mover=self._names.tracks_last_mover,
        )

    def first_state(self, program: Program) -> tuple[int, ...]:
        try:
            return first_state_of(program)
        except RunTimeError as error:
            blamed = self.declarations.declarators.get(id(error.assignment), self._syntax.tree)
            raise self._syntax.error(blamed, f"the model cannot start: {error}") from None

    def _sign(self, units: list[Part]) -> None:
        """A proctype can be run before it is declared, and its labels can be watched from a later one."""
        for number, unit in enumerate(units):
            name = _name_of(unit)
            if self._names.proctypes.setdefault(str(name), Signature(number)).number != number:
                raise self._syntax.error(name, f"{name} is declared twice")
        texts = [lexeme.text for lexemes in self._syntax.all_lexemes for lexeme in lexemes]
        for at in watched([at for at, text in enumerate(texts) if text == "@"]):
            if signature := self._names.proctypes.get(_name_before(texts, at)):
                signature.watched_labels.update(texts[at + 1 : at + 2])

    def _compile(self, unit: Part) -> None:
        if unit.data == "mtypes":
            self.declarations.mtypes(unit)
        elif unit.data == "typedef":
            self.declarations.typedef(unit)
        elif unit.data == "declaration":
            for declared in self.declarations.declare(unit, self._globals):
                self.declarations.initialize(declared, self._globals)
                self._warn_of_order(declared)
        elif unit.data == "init":
            self._proctype(unit, 1, None, None)
        elif unit.data == "proctype":
            active, _, parameters, provided, _ = unit.children
            self._proctype(unit, self._instances(active), parameters, provided)

    def _warn_of_order(self, declared: Declared) -> None:
        variable, first, declarator = declared
        read = [part for part in parts_of(first) if isinstance(part, Place)]
        if any(_ORDER_OF_SPIN.index(x.type.name) > _ORDER_OF_SPIN.index(variable.type.name) for x in read):
            file, line, _ = self._syntax.location(declarator)
            self.declarations.warnings.append(
                f"{file}:{line}: {variable.name} gets its value in the order of the declarations; "
                "Spin's verifier sets narrow types first, and would read 0 here"
            )

    def _instances(self, active: Part) -> int:
        if active is None or active.children[0] is None:
            return int(active is not None)
        return self._resolver.size(active.children[0], "the number of active processes", 0, MOST_PROCESSES)

    def _proctype(self, unit: Part, instances: int, parameters: Part, provided: Part) -> None:
        name, area = _name_of(unit), Area(FIRST_LOCAL_CELL, is_local=True)
        signature = self._names.proctypes[name]
        with self._names.in_new_scope():
            places = self._parameters(parameters, area)
            signature.parameters, signature.variables = len(places), self._names.scopes[-1]
            condition = provided and self._resolver.of(provided, "test")
            body = Body(unit.children[-1], self._resolver, self.declarations, area, signature)
        signature.variables = {variable.name: variable for variable in reversed(area.variables)}
        start = add_flow(self._graph, body, signature.number, has_provided=condition is not None)
        setup, buffers, variables = tuple(area.setup), tuple(area.buffers), tuple(area.variables)
        self._proctypes.append(Proctype(str(name), start, area.size, places, setup, buffers, condition, variables))
        self._active += [signature.number] * instances
        if len(self._active) > MOST_PROCESSES:
            raise self._syntax.error(name, f"a model has at most {MOST_PROCESSES} processes")

    def _parameters(self, declarations: Part, area: Area) -> tuple[Place, ...]:
        places: list[Place] = []
        for declaration in declarations.children if declarations else ():
            for variable, first, declarator in self.declarations.declare(declaration, area):
                if first or variable.length is not None:
                    raise self._syntax.error(declarator, "a parameter is no array, and has no value of its own")
                places += Path.to(variable).places()
        return tuple(places)


def _name_of(unit: Part) -> Part:
    return unit.children[0 if unit.data == "init" else 1]


def _name_before(texts: list[str], at: int) -> str:
    """The P of P@ or of P[…]@."""
    depth = 0
    for before in watched(range(at - 1, -1, -1)):
        if depth == 0 and texts[before] != "]":
            return texts[before]
        depth += (texts[before] == "]") - (texts[before] == "[")
    return ""
