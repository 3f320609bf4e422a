"""The acceptance condition of a formula's tableau."""

from __future__ import annotations

from collections.abc import Iterable

from imc2_plugin.automata.acceptance import Atom, Colour, Condition, join, substituted
from imc2_plugin.automata.formula import Formula
from imc2_plugin.logic.normal_form import AND, ATOM, FAIR, NEXT, PLAIN, UNTIL, WIDE, NormalForm
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.memory import Allowance

_NODE_BYTES = 400


class Acceptance:
    """Its sets are numbered in the order of three lists. An edge is in the set

    - of one of the `untils` if it does not put that off;
    - of one of the `options`, which are fair formulas that a run may take on, if the run has not done so;
    - of one of the `conditions`, which are plain formulas, if its letter satisfies that.
    """

    def __init__(self, table: NormalForm, root: int) -> None:
        self._table, self._room = table, Allowance("the acceptance condition of the formula")
        self.untils, fair, self.wide = self._obligations(root)
        certain = set(table.conjuncts(root))
        self.options = [formula for formula in fair if formula not in certain]
        self._sets: dict[int, int] = {}
        parts: list[Condition] = [Atom(False, Colour(number)) for number in range(len(self.untils))]
        for number, formula in enumerate(self.options, len(self.untils)):
            parts.append(join("|", [Atom(False, Colour(number)), self._of_fair(formula)]))
        self.condition = join("&", parts + [self._of_fair(formula) for formula in fair if formula in certain])
        self.conditions = list(self._sets)
        self.num_sets = len(self.untils) + len(self.options) + len(self.conditions)

    def wanted(self, labels: Iterable[int] = ()) -> list[int]:
        """Once a step has been chosen, a letter matters only through these, and through the atoms of the `labels`."""
        parts = self._table.below([*self.conditions, *labels, *self.wide])
        return [formula for formula in parts if self._table.kinds[formula >> 1] == ATOM] + self.wide

    def _obligations(self, root: int) -> tuple[list[int], list[int], list[int]]:
        """The untils, the fair formulas and the wide plain ones that a run can meet."""
        kinds, sorts = self._table.kinds, self._table.sorts
        pending, seen = list(self._table.conjuncts(root)), set(self._table.conjuncts(root))
        untils, fair, wide = [], [], []
        for formula in pending:
            kind, sort, sign = kinds[formula >> 1], sorts[formula >> 1], formula & 1
            if sort == FAIR and (kind != AND or sign):
                fair.append(formula)
            elif sort == PLAIN:
                if self._table.widths[formula] == WIDE:
                    wide.append(formula)
            else:
                if kind == UNTIL and not sign:
                    untils.append(formula)
                operands = self._table.operands(formula)
                new = set(self._table.conjuncts(*operands) if kind == NEXT else operands) - seen
                seen |= new
                pending += new
        return sorted(untils), sorted(fair), sorted(wide)

    def _of_fair(self, root: int) -> Condition:
        table = self._table
        if table.kinds[root >> 1] != AND:
            return self._atom(root)
        # A formula that occurs twice is written out twice, since conditions are trees.
        tree: Formula[int] = Formula("&", (root,))
        pending = [tree]
        while pending:
            checkpoint()
            parent = pending.pop()
            parent.operands = tuple(
                [
                    Formula("|" if x & 1 else "&", tuple(table.operands(x))) if table.kinds[x >> 1] == AND else x
                    for x in parent.operands
                    if isinstance(x, int)
                ]
            )
            self._room.take(_NODE_BYTES * len(parent.operands))
            pending += [operand for operand in parent.operands if isinstance(operand, Formula)]
        return substituted(tree, self._atom)

    def _atom(self, formula: int) -> Condition:
        """An even formula is FG !c, which is Fin(c), and its negation is Inf(c)."""
        always_not = self._table.arguments[formula >> 1][1]
        plain = self._table.arguments[always_not >> 1][1]
        number = self._sets.setdefault(plain, len(self.untils) + len(self.options) + len(self._sets))
        return Atom(formula & 1 == 0, Colour(number))
