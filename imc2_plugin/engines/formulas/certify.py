"""Writes a finished product with a tableau as the lines of a certificate. docs/certificates.md specifies them."""

from __future__ import annotations

from collections.abc import Iterator

from imc2_plugin.checker.tableaux import KINDS
from imc2_plugin.contract.answer import Line
from imc2_plugin.engines.automata.certify import state_namer
from imc2_plugin.engines.formulas.pair import FormulaPair
from imc2_plugin.kernel.formulas import TableauProduct
from imc2_plugin.logic.normal_form import ATOM, CONSTANT, NormalForm
from imc2_plugin.support.clock import watched

_OPERATORS = {kind: operator for operator, kind in KINDS.items()}


def tableau_lines(pair: FormulaPair, product: TableauProduct) -> Iterator[Line]:
    table, name = pair.violation.table, state_namer(pair.violation.model)
    used = {formula for node in watched(range(product.size)) for formula in product.describe(node)[1]}
    numbers: dict[int, int] = {}
    yield from _subformulas(table, used, numbers)
    for node in watched(range(product.size)):
        state, formulas = product.describe(node)
        yield ["pair", name(state), [numbers[formula] for formula in formulas]]


def _subformulas(table: NormalForm, used: set[int], numbers: dict[int, int]) -> Iterator[Line]:
    """Fills in the number of each one's line."""
    needed, names = table.below(used), list(table.atoms)
    negated = used.union(*(table.arguments[formula >> 1] for formula in needed))
    for formula in watched(needed):
        kind, operands = table.kinds[formula >> 1], [numbers[operand] for operand in table.arguments[formula >> 1]]
        numbers[formula] = len(numbers)
        if kind == ATOM:
            yield ["atom", names[(formula >> 1) - 1]]
        else:
            yield ["subformula", "true" if kind == CONSTANT else _OPERATORS[kind], operands]
        if formula ^ 1 in negated:
            numbers[formula ^ 1] = len(numbers)
            yield ["subformula", "!", [numbers[formula]]]
