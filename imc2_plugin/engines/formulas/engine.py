"""The engine for a question whose B is a formula. Its counterexamples are words, as those of two automata are."""

from __future__ import annotations

from typing import cast

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.checker.replay import accepts
from imc2_plugin.contract.answer import Answer
from imc2_plugin.contract.query import Query
from imc2_plugin.engines.automata.engine import AutomataEngine
from imc2_plugin.engines.engine import ProofAttempt
from imc2_plugin.engines.formulas.negation import Negation
from imc2_plugin.engines.formulas.pair import FormulaPair
from imc2_plugin.engines.formulas.search import search_formula
from imc2_plugin.logic.specification import Specification


class FormulaEngine(AutomataEngine):
    def pair(self, query: Query) -> FormulaPair:
        return FormulaPair(query.a, cast(Specification, query.b))

    def search(self, query: Query) -> Answer:
        return search_formula(query, cast(Specification, query.b))

    def attempt(self, query: Query, most_work: float) -> ProofAttempt:
        return Negation(self.pair(query), query.options, most_work=most_work)

    def accepts(self, value: Automaton, word: Lasso) -> bool:
        return accepts(value, word)
