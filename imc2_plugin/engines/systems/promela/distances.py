"""Code that guesses how far a state is from a goal, after Edelkamp, Lluch Lafuente and Leue (SPIN 2001).

A comparison is as far as its two sides differ. A label is as far as the control graph says, plus the distance of the
guard before it. No verdict rests on a guess.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial

from imc2_plugin.engines.systems.promela.assembler import Assembler
from imc2_plugin.kernel.systems import Operation
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.systems.promela.expressions import (
    COMPARISONS,
    Builtin,
    Chain,
    Expression,
    Junction,
    Remote,
    Unary,
    is_global,
)
from imc2_plugin.systems.promela.program import Assert, Guard

_FAR = 1000  # of a process that cannot get there
_MOST_GUARDS = 8
_OPPOSITES = {"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}


class Distances:
    def __init__(self, assembler: Assembler) -> None:
        self._code, self._program = assembler, assembler.program
        self._is_in_a_guard = False

    def write(self, expression: Expression, wanted: bool) -> None:
        """The distance from the expression's being true, or false."""
        match expression:
            case Unary("!", operand):
                self.write(operand, not wanted)
            case Junction(symbol, operands):
                needs_all = (symbol == "&&") == wanted
                parts = [partial(self.write, operand, wanted) for operand in operands]
                self._joined(Operation.ADD if needs_all else Operation.MINIMUM, parts)
            case Chain(left, ((symbol, right),)) if symbol in COMPARISONS:
                self._gap(left, symbol if wanted else _OPPOSITES[symbol], right)
            case Remote(member=str(label)) if wanted and not self._is_in_a_guard:
                self._to_label(expression, label)
            case Builtin("_error") if wanted:
                self._to_failure()
            case Builtin("_deadlock") if wanted:
                self._code.emit(Operation.MOVABLE)
            case Builtin("_accepting") if wanted:
                goals = [number for number, node in enumerate(self._program.nodes) if "accept" in node.marks]
                self._code.emit(Operation.NEAREST, self._steps_to(goals), _FAR)
            case _:
                self._code.value(expression)
                self._code.apply("==" if wanted else "!=", 0)

    def _joined(self, operation: Operation, parts: Sequence[Callable[[], None]]) -> None:
        for number, write_part in enumerate(parts):
            write_part()
            if number:
                self._code.emit(operation)

    def _gap(self, left: Expression, symbol: str, right: Expression) -> None:
        code = self._code
        if symbol == "==":
            self._joined(Operation.ADD, [partial(self._gap, left, each, right) for each in ("<=", ">=")])
            return
        code.values([right, left] if symbol in (">", ">=") else [left, right])
        if symbol == "!=":
            code.emit(Operation.EQUAL)
            return
        code.emit(Operation.SUBTRACT)
        code.apply("+", symbol in ("<", ">"))
        code.emit(Operation.MAXIMUM, 0, b=True)
        code.emit(Operation.MINIMUM, _FAR, b=True)

    def _to_label(self, remote: Remote, label: str) -> None:
        nodes, code = enumerate(watched(self._program.nodes)), self._code
        goals = {number for number, node in nodes if node.proctype == remote.proctype and label in node.labels}
        code.owner(remote)
        code.emit(Operation.LOOK_UP, self._steps_to(goals), _FAR)
        last = [x.statement for x in watched(self._program.transitions) if x.target in goals]
        guards = [x.condition for x in last if isinstance(x, Guard) and is_global(x.condition)]
        if 0 < len(guards) == len(last) <= _MOST_GUARDS:
            code.value(remote)
            code.apply("==", 0)
            is_there = code.emit(Operation.AND_THEN)
            self._nearest_of(guards, wanted=True)
            code.land([is_there])
            code.emit(Operation.ADD)

    def _to_failure(self) -> None:
        """The steps to some assertion, plus how far the nearest of those about global variables is from failing."""
        assertions = [(x.source, x.statement) for x in self._program.transitions if isinstance(x.statement, Assert)]
        self._code.emit(Operation.NEAREST, self._steps_to([node for node, _ in assertions]), _FAR)
        conditions = list(dict.fromkeys([x.condition for _, x in assertions if is_global(x.condition)]))
        if conditions:
            self._nearest_of(conditions[:_MOST_GUARDS], wanted=False)
            self._code.emit(Operation.ADD)

    def _nearest_of(self, conditions: Sequence[Expression], wanted: bool) -> None:
        self._is_in_a_guard = True
        self._joined(Operation.MINIMUM, [partial(self.write, condition, wanted) for condition in conditions])
        self._is_in_a_guard = False

    def _steps_to(self, goals: Iterable[int]) -> int:
        """A table of the fewest transitions from each node to one of the goals."""
        steps = dict.fromkeys(goals, 0)
        reached = list(steps)
        for node in reached:
            checkpoint()
            for source in self._sources.get(node, ()):
                if source not in steps:
                    steps[source] = steps[node] + 1
                    reached.append(source)
        return self._code.table(lambda number, _: steps.get(number, _FAR))

    @cached_property
    def _sources(self) -> dict[int, list[int]]:
        sources: dict[int, list[int]] = {}
        for transition in watched(self._program.transitions):
            sources.setdefault(transition.target, []).append(transition.source)
        return sources
