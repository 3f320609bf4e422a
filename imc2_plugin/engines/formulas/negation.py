"""Decides an inclusion in a formula, by the product of A with the tableau of its negation."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator

from imc2_plugin.checker.claims import FOURTH_VERSION, SECOND_VERSION, Side
from imc2_plugin.contract.answer import Line, Proof
from imc2_plugin.contract.options import Options
from imc2_plugin.engines.automata.attempt import SHARES, Attempt, Table
from imc2_plugin.engines.formulas.pair import FormulaPair
from imc2_plugin.engines.turns import Task
from imc2_plugin.kernel.formulas import TableauProduct
from imc2_plugin.logic.specification import Specification


class Negation(Attempt[FormulaPair, TableauProduct]):
    def __init__(
        self, pair: FormulaPair, options: Options, tasks: Collection[str] = SHARES, most_work: float = math.inf
    ) -> None:
        super().__init__(pair, options, tasks, most_work)
        self._add("tableau", self._explore())
        if pair.graphs[0].is_empty:
            self.decided_by = "emptiness"
        elif not isinstance(pair.a, Specification):
            self._add_samples()

    def _kept_tables(self) -> Iterable[Table | None]:
        return [self.proof]

    def _as_proof(self, product: TableauProduct) -> Proof:
        def lines(side: Side) -> Iterator[Line]:
            from imc2_plugin.engines.formulas.certify import tableau_lines

            yield ["tableau", side]
            yield from tableau_lines(self.pair, product)

        return Proof(FOURTH_VERSION if self.pair.windows else SECOND_VERSION, lines)

    def _explore(self) -> Task:
        product = self.pair.product(self._meter)
        yield from self._run("tableau", product)
        self.counterexample, self.proof = product.counterexample, product if product.proved else None
