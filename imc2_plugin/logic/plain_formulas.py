"""Whether some letter satisfies plain formulas, by cases on one proposition at a time."""

from __future__ import annotations

from collections.abc import Sequence

from imc2_plugin.logic.normal_form import AND, TRUE, NormalForm
from imc2_plugin.support.clock import checkpoint


def is_satisfiable(table: NormalForm, goals: Sequence[int]) -> bool:
    conjunctions = [formula for formula in table.below(goals) if table.kinds[formula >> 1] == AND]
    cases = [sum({1 << goal for goal in (TRUE, *goals) if table.kinds[goal >> 1] != AND})]
    while cases:
        checkpoint()
        true = chosen = cases.pop()  # a bit for each formula that is known to hold
        for formula in conjunctions:
            if all(true >> operand & 1 for operand in table.operands(formula)):
                true |= 1 << formula
            elif any(true >> operand & 1 for operand in table.operands(formula ^ 1)):
                true |= 1 << (formula ^ 1)
        if any(true >> (goal ^ 1) & 1 for goal in goals):
            continue
        if (goal := next((goal for goal in goals if not true >> goal & 1), None)) is None:
            return True
        while table.kinds[goal >> 1] == AND:
            goal = next(operand for operand in table.operands(goal) if not true >> (operand & ~1) & 3)
        cases += [chosen | 1 << (goal ^ 1), chosen | 1 << goal]
    return False
