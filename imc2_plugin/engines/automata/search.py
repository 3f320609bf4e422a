"""Runs the searches that a strategy names, in order."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing

from imc2_plugin.contract.answer import Answer
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.query import Query
from imc2_plugin.engines.automata.coding import CodedWord, Pair
from imc2_plugin.engines.automata.paper import PaperSearch
from imc2_plugin.engines.automata.refutation import Refutation
from imc2_plugin.engines.automata.shrink import confirmed
from imc2_plugin.support.errors import LimitError

# Most counterexamples fall to the first sliver of the guided search, so that goes before the samples.
_EARLY_SHARE = 1 / 16


def search(query: Query, pair: Pair, is_proved: bool) -> Answer:
    """A proof is not reported, so the samples are drawn even then. The guarantee rests on them."""
    paper = PaperSearch(pair, query.options)
    try:
        for name, counterexample in _attempts(pair, query.options, paper, is_proved):
            if counterexample is not None:
                return Answer(
                    "not-included", confirmed(query, pair, counterexample), decided_by=name, samples=paper.drawn
                )
    except LimitError as error:
        return Answer("unknown", reason=error.reason, samples=paper.drawn, guarantee=paper.guarantee)
    return Answer("no-counterexample", samples=paper.drawn, guarantee=paper.guarantee)


def refute_by_emptiness(query: Query, pair: Pair) -> Answer | None:
    """If B accepts nothing and A something, any word of A is a counterexample."""
    a, b = pair.graphs
    if not b.is_empty or a.is_empty:
        return None
    with closing(Refutation(pair, query.options)) as refutation:
        counterexample = refutation.run()
    assert counterexample is not None
    return Answer("not-included", confirmed(query, pair, counterexample), decided_by="emptiness")


def _attempts(
    pair: Pair, options: Options, paper: PaperSearch, is_proved: bool
) -> Iterator[tuple[str, CodedWord | None]]:
    if options.strategy == "paper" or is_proved:
        if options.strategy != "guided":
            yield "paper", paper.run()
        return
    yield "guided", pair.found
    with closing(Refutation(pair, options)) as guided:
        if options.strategy == "auto":
            yield "guided", guided.run(_EARLY_SHARE)
            yield "paper", paper.run()
        yield "guided", guided.run()
