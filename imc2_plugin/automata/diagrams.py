"""Decision diagrams, by OxiDD, for what cubes cannot do in reasonable space."""

from __future__ import annotations

import operator
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from imc2_plugin.automata.formula import Formula, Operator, fold
from imc2_plugin.automata.labels import Cubes, Label
from imc2_plugin.support import limits
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.errors import InputError
from imc2_plugin.support.memory import Allowance, require_address_space

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction, BDDManager

_CACHE_ENTRIES = 1 << 18
_MOST_BYTES = 256 << 20  # of address space: the nodes, their tables, and two threads
_FLAT_NODE_BYTES = 250
_MOST_NODES_EVER = 20 * limits.DIAGRAM_NODES
_MOST_NODES_KEPT, _MOST_VARIABLES_KEPT = 50_000, 200

# A manager's threads end some time after it. On a busy machine they would pile up, so a small one is used again.
_idle: deque[BDDManager] = deque(maxlen=1)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_idle.clear)  # the child would not have its threads


class Diagrams:
    """Labels as BDDs. Propositions are ordered as they first appear, which keeps related ones together."""

    def __init__(self, manager: BDDManager) -> None:
        self.true, self.false = manager.true(), manager.false()
        self._manager = manager
        self._variables: dict[int, int] = {}
        self._known: dict[Formula[Any], BDDFunction] = {}
        self._nodes_made = 0

    def of(self, label: Label) -> BDDFunction:
        return fold(label, self._of_cubes, self._combine, self._known)

    def some_valuation(self, diagram: BDDFunction) -> frozenset[int]:
        """The true propositions of one valuation that satisfies a satisfiable diagram."""
        return frozenset(p for p, value in zip(self._variables, diagram.pick_cube() or (), strict=False) if value)

    def flattened(self, diagrams: Iterable[BDDFunction]) -> tuple[list[int], list[tuple[int, int, int]]]:
        """Roots and (proposition, low, high) nodes. 0 is false, 1 is true, and the nodes count from 2."""
        propositions = list(self._variables)
        number = {self.false: 0, self.true: 1}
        room = Allowance("the decision diagram of the labels")
        roots: list[int] = []
        nodes: list[tuple[int, int, int]] = []
        for root in diagrams:
            pending = [root]
            while pending:
                checkpoint()
                node = pending.pop()
                if node in number or (cofactors := node.cofactors()) is None:
                    continue
                high, low = cofactors
                if high in number and low in number:
                    room.take(_FLAT_NODE_BYTES)
                    number[node] = len(number)
                    nodes.append((propositions[node.node_var() or 0], number[low], number[high]))
                else:
                    pending += [node, high, low]
            roots.append(number[root])
        return roots, nodes

    def _of_cubes(self, cubes: Cubes) -> BDDFunction:
        return self._combine("|", [self._combine("&", list(map(self._of_literal, cube))) for cube in watched(cubes)])

    def _of_literal(self, literal: int) -> BDDFunction:
        if literal >> 1 not in self._variables:
            if len(self._variables) == limits.DIAGRAM_PROPOSITIONS:
                raise TooHardError(f"{limits.DIAGRAM_PROPOSITIONS:,} propositions")
            if len(self._variables) == self._manager.num_vars():
                self._manager.add_vars(1)
            self._variables[literal >> 1] = len(self._variables)
        variable = self._variables[literal >> 1]
        return self._manager.var(variable) if literal & 1 else self._manager.not_var(variable)

    def _combine(self, symbol: Operator, parts: list[BDDFunction]) -> BDDFunction:
        if symbol == "!":
            return ~parts[0]
        apply, neutral = (operator.and_, self.true) if symbol == "&" else (operator.or_, self.false)
        while len(parts) > 1:  # in a balanced tree, as a running product is quadratic
            pairs = zip(parts[::2], [*parts[1::2], neutral], strict=False)
            parts = [self._metered(apply, left, right) for left, right in pairs]
        return parts[0] if parts else neutral

    def _metered(self, apply: Callable[..., BDDFunction], left: BDDFunction, right: BDDFunction) -> BDDFunction:
        checkpoint()
        before = self._manager.approx_num_inner_nodes()
        result = apply(left, right)
        self._nodes_made += max(0, self._manager.approx_num_inner_nodes() - before)
        if self._nodes_made > _MOST_NODES_EVER:
            raise TooHardError(f"{_MOST_NODES_EVER:,} intermediate nodes")
        return result


class TooHardError(Exception):
    """Its argument is the limit that was passed."""


@contextmanager
def decision_diagrams(source: str) -> Iterator[Diagrams]:
    """Diagrams that live for the block. Passing a limit is an InputError about `source`."""
    require_address_space(_MOST_BYTES)
    from oxidd.util import DDMemoryError

    try:
        manager = _idle.pop()
    except IndexError:
        manager = _new_manager()
    try:
        yield Diagrams(manager)
    except (DDMemoryError, TooHardError) as error:
        limit = error.args[0] if isinstance(error, TooHardError) else f"{limits.DIAGRAM_NODES:,} nodes"
        cause = f"the labels are too hard to decide: their decision diagram passes the limit of {limit}"
        raise InputError(cause, source) from None
    if manager.num_vars() <= _MOST_VARIABLES_KEPT and manager.num_inner_nodes() <= _MOST_NODES_KEPT:
        _idle.append(manager)


def _new_manager() -> BDDManager:
    from oxidd.bdd import BDDManager

    # OxiDD reserves 1 GiB for its worker's stack unless told otherwise, and aborts if a memory cap refuses.
    ours = "OXIDD_STACK_SIZE" not in os.environ
    os.environ.setdefault("OXIDD_STACK_SIZE", str(16 << 20))
    try:
        return BDDManager(limits.DIAGRAM_NODES, _CACHE_ENTRIES, 1)
    finally:
        if ours:
            os.environ.pop("OXIDD_STACK_SIZE", None)
