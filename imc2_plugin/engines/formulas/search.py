"""The searches where B is a formula. The guided one is the prover's product, cut off after a budget of work."""

from __future__ import annotations

from contextlib import closing, suppress

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.contract.answer import Answer
from imc2_plugin.contract.query import Query
from imc2_plugin.engines.automata.coding import CodedWord
from imc2_plugin.engines.automata.paper import PaperSearch
from imc2_plugin.engines.automata.shrink import confirmed
from imc2_plugin.engines.formulas.negation import Negation
from imc2_plugin.engines.formulas.pair import FormulaPair
from imc2_plugin.logic.specification import Specification
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import InputError, LimitError
from imc2_plugin.support.memory import OverBudgetError, budget_bytes, memory_budget
from imc2_plugin.support.progress import announce

_BASE_WORK, _WORK_PER_EDGE = 200_000_000, 200  # at effort 1
_MOST_WORK_TO_SAMPLE, _MOST_MEGABYTES_TO_SAMPLE = 100_000_000, 32


def search_formula(query: Query, b: Specification) -> Answer:
    paper = None
    try:
        pair = FormulaPair(query.a, b)
        if query.options.strategy != "paper" and (word := _explore(pair, query)):
            return Answer("not-included", confirmed(query, pair, word), decided_by="guided")
        if isinstance(query.a, Specification):
            if (whole := _automaton_to_sample(query.a, query)) is None:
                return Answer("no-counterexample")
            pair = FormulaPair(whole, b)
        if pair.graphs[0].is_empty:
            return Answer("included", decided_by="emptiness")
        paper = PaperSearch(pair, query.options)
        if query.options.strategy != "guided" and (word := paper.run()):
            return Answer("not-included", confirmed(query, pair, word), decided_by="paper", samples=paper.drawn)
    except LimitError as error:
        return Answer("unknown", reason=error.reason, samples=paper.drawn if paper else 0)
    return Answer("no-counterexample", samples=paper.drawn, guarantee=paper.guarantee)


def _explore(pair: FormulaPair, query: Query) -> CodedWord | None:
    """A proof ends the search, but is not reported."""
    budget = query.options.effort * (_BASE_WORK + _WORK_PER_EDGE * pair.graphs[0].size)
    with closing(Negation(pair, query.options, ["tableau"], budget)) as negation, suppress(OverBudgetError):
        while not negation.finished:
            announce("guided search", negation.work / budget)
            checkpoint()
            negation.take_turn()
    return negation.counterexample


def _automaton_to_sample(a: Specification, query: Query) -> Automaton | None:
    """None if it is large. Samples are then drawn only for a caller who has asked for nothing else."""
    if query.options.strategy == "paper":
        return a.whole
    from imc2_plugin.engines.automata.premise import Translator

    megabytes = min(budget_bytes() / 2**20, _MOST_MEGABYTES_TO_SAMPLE)
    with suppress(OverBudgetError, InputError), memory_budget(megabytes):
        translator = Translator(a.translation())
        translator.run(int(max(1, query.options.effort) * _MOST_WORK_TO_SAMPLE))
        if translator.finished:
            return translator.automaton()
    return None
