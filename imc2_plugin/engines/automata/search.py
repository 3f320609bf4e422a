"""Runs the searches that a strategy names, in order."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import closing

from imc2_plugin.contract.answer import Answer
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.query import Query
from imc2_plugin.engines.automata.coding import CodedWord, Pair
from imc2_plugin.engines.automata.opening import played_opening
from imc2_plugin.engines.automata.paper import PaperSearch
from imc2_plugin.engines.automata.refutation import Refutation
from imc2_plugin.engines.automata.shrink import confirmed
from imc2_plugin.support.errors import LimitError

# Most counterexamples fall to the first sliver of the guided search, so that goes before the samples.
_EARLY_SHARE = 1 / 16
_MOST_EDGE_PAIRS_TO_OPEN = 2_500  # on larger ones the guided search is the first to find a word


def pair_of(query: Query) -> Pair:
    """The paper's samples alone are drawn from the whole automaton of a formula."""
    if query.a.kind == "formula" and query.options.strategy != "paper":
        from imc2_plugin.engines.automata.premise import premise_pair

        return premise_pair(query)
    return Pair(query.a, query.b)


def search(query: Query) -> Answer:
    try:
        pair = pair_of(query)
    except LimitError as error:
        return Answer.unknown(error.reason)
    paper = PaperSearch(pair, query.options)
    try:
        if pair.graphs[0].is_empty:
            return Answer("included", decided_by="emptiness")
        for name, counterexample in _attempts(pair, query.options, paper):
            if counterexample is not None:
                return Answer(
                    "not-included", confirmed(query, pair, counterexample), decided_by=name, samples=paper.drawn
                )
    except LimitError as error:
        return Answer("unknown", reason=error.reason, samples=paper.drawn, guarantee=paper.guarantee)
    return Answer("no-counterexample", samples=paper.drawn, guarantee=paper.guarantee)


def refute_by_emptiness(query: Query) -> Answer | None:
    """If B accepts nothing and A something, any word of A is a counterexample."""
    pair = pair_of(query)
    a, b = pair.graphs
    if not b.is_empty or a.is_empty:
        return None
    with closing(Refutation(pair, query.options)) as refutation:
        counterexample = refutation.run()
    assert counterexample is not None
    return Answer("not-included", confirmed(query, pair, counterexample), decided_by="emptiness")


def _attempts(pair: Pair, options: Options, paper: PaperSearch) -> Iterator[tuple[str, CodedWord | None]]:
    if options.strategy == "paper":
        yield "paper", paper.run()
        return
    yield "guided", pair.found
    is_tiny = pair.graphs[0].size * pair.graphs[1].size <= _MOST_EDGE_PAIRS_TO_OPEN
    if is_tiny and options.effort >= 1 and (opening := played_opening(pair, math.inf)) and opening.finished:
        yield "guided", opening.counterexample
        if options.strategy == "auto":  # a proof is not reported, so the guarantee rests on the samples
            yield "paper", paper.run()
        return
    with closing(Refutation(pair, options)) as guided:
        if options.strategy == "auto":
            yield "guided", guided.run(_EARLY_SHARE)
            yield "paper", paper.run()
        yield "guided", guided.run()
