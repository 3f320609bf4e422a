"""How a tableau knows the past. Its state has each formula of the kind PAST that holds there.

A formula about the future keeps that so: at each step, it asks the next state for the PAST or for its negation. It can
be met on every word, and in only one way, so it changes no language. It is called a *tester*.
"""

from __future__ import annotations

from collections.abc import Callable

from imc2_plugin.logic.normal_form import AND, FALSE, PAST, TEMPORAL, TRUE, NormalForm
from imc2_plugin.support.clock import checkpoint


def with_memory(table: NormalForm, root: int) -> int:
    """A formula that means the same at the first step. Each alternative has only the testers that it needs."""

    def with_testers(formula: int) -> int:
        pasts = [part for part in table.below([formula]) if table.kinds[part >> 1] == PAST]
        return table.all_of([formula, *(_tester(table, past) for past in pasts)])

    return at_first_step(table, root, with_testers) if table.pasts else root


def at_first_step(table: NormalForm, root: int, rewritten: Callable[[int], int] = lambda same: same) -> int:
    """Simplified for a step that has none before it. The outermost temporal formulas are `rewritten`."""
    started: dict[int, int] = {}
    for formula in sorted(_top_parts(table, root)):
        checkpoint()
        if _is_connective(table, formula):
            operands = [started[operand] for operand in table.operands(formula)]
            started[formula] = table.any_of(operands) if formula & 1 else table.all_of(operands)
        elif table.kinds[formula >> 1] == PAST:
            started[formula] = TRUE if formula & 1 else FALSE
        else:
            started[formula] = rewritten(formula)
    return started[root]


def memory_of(table: NormalForm) -> frozenset[int]:
    """The formulas of a state that only keep track of the past, and so ask nothing of the rest of a word."""
    return frozenset([part for past in table.pasts for part in (past, past ^ 1, *table.testers.get(past, ()))])


def _tester(table: NormalForm, past: int) -> int:
    checkpoint()
    holds_next = table.since(*table.arguments[past >> 1])
    cases = [table.all_of([holds_next ^ sign, table.next(past ^ sign)]) for sign in (0, 1)]
    tester = table.until(TRUE, table.any_of(cases) ^ 1) ^ 1
    table.testers[past] = table.conjuncts(tester)
    return tester


def _top_parts(table: NormalForm, root: int) -> set[int]:
    """Those that stand under no temporal operator."""
    found, pending = {root}, [root]
    while pending:
        checkpoint()
        if _is_connective(table, formula := pending.pop()):
            pending += set(table.operands(formula)) - found
            found.update(table.operands(formula))
    return found


def _is_connective(table: NormalForm, formula: int) -> bool:
    return table.kinds[formula >> 1] == AND and table.sorts[formula >> 1] == TEMPORAL
