"""The engine for two automata, or for a formula as A against an automaton."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

from imc2_plugin.automata.alphabets import alike
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.checker.claims import FIRST_VERSION, FOURTH_VERSION, SECOND_VERSION
from imc2_plugin.checker.counterexamples import FalseCounterexampleError, confirm
from imc2_plugin.contract.answer import Answer, Line
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.query import Query
from imc2_plugin.engines.automata.cautions import warnings_about, warnings_about_dead_ends
from imc2_plugin.engines.automata.coding import CodedPair, Pair, plain_letter
from imc2_plugin.engines.automata.membership import is_accepted
from imc2_plugin.engines.automata.opening import played_opening
from imc2_plugin.engines.automata.prepared import graph_of
from imc2_plugin.engines.automata.shrink import confirmed, shrink_word
from imc2_plugin.engines.engine import ProofAttempt, Verified
from imc2_plugin.support.errors import LimitError

if TYPE_CHECKING:
    from imc2_plugin.checker.certificate import Certificate
    from imc2_plugin.logic.specification import Specification


_MOST_EDGE_PAIRS_TO_OPEN = 2_500


def pair_of(query: Query) -> Pair:
    """The paper's samples alone are drawn from the whole automaton of a formula."""
    if query.a.kind == "formula" and query.options.strategy != "paper":
        from imc2_plugin.engines.automata.premise import premise_pair

        return premise_pair(query)
    return Pair(query.a, query.b)


def _opens_the_search(pair: Pair, options: Options) -> bool:
    """On any but a tiny pair, the guided search finds a word sooner than the prover's opening does."""
    is_tiny = pair.graphs[0].size * pair.graphs[1].size <= _MOST_EDGE_PAIRS_TO_OPEN
    return is_tiny and options.strategy != "paper" and options.effort >= 1


class AutomataEngine:
    def pair(self, query: Query) -> CodedPair:
        return pair_of(query)

    def search(self, query: Query) -> Answer:
        try:
            pair = pair_of(query)
            if pair.graphs[0].is_empty:
                return Answer("included", decided_by="emptiness")
            opening = played_opening(pair, math.inf) if _opens_the_search(pair, query.options) else None
            if opening is not None and opening.counterexample is not None:
                return Answer("not-included", confirmed(query, pair, opening.counterexample), decided_by="guided")
        except LimitError as error:
            return Answer.unknown(error.reason)
        from imc2_plugin.engines.automata.search import search

        return search(query, pair, is_proved=opening is not None and opening.finished)

    def attempt(self, query: Query, most_work: float) -> ProofAttempt:
        pair = pair_of(query)
        opening = played_opening(pair, most_work)
        if opening is not None and opening.finished:
            return opening
        from imc2_plugin.engines.automata.portfolio import Portfolio

        return Portfolio(pair, query.options, most_work=most_work, opening=opening)

    def plain_refutation(self, query: Query) -> Answer | None:
        from imc2_plugin.engines.automata.search import refute_by_emptiness

        return refute_by_emptiness(query, pair_of(query))

    def is_vacuous(self, query: Query) -> bool:
        return graph_of(alike(query.a.whole, query.b)[0]).is_empty

    def confirmed(self, query: Query, answer: Answer) -> Answer:
        if answer.trace is not None:
            raise FalseCounterexampleError("it is a Trace, which only a system has; give a Lasso")
        assert answer.counterexample is not None
        word = confirm(query.a, query.b, answer.counterexample)
        return answer if word is answer.counterexample else replace(answer, counterexample=word)

    def shrunk(self, query: Query, answer: Answer) -> Answer:
        assert answer.counterexample is not None
        return replace(answer, counterexample=shrink_word(query, self.pair(query), answer.counterexample))

    def warnings(self, query: Query) -> Iterable[str]:
        return warnings_about(query)

    def dead_end_warnings(self, query: Query, is_refuted: bool) -> Iterable[str]:
        return warnings_about_dead_ends(query)

    def certificate_version(self, query: Query) -> int:
        formulas = [cast("Specification", side) for side in (query.a, query.b) if side.kind == "formula"]
        if any(side.formula.has_past or side.terms for side in formulas):
            return FOURTH_VERSION
        return SECOND_VERSION if formulas else FIRST_VERSION

    def refutation_line(self, answer: Answer) -> Line:
        assert answer.counterexample is not None
        word = answer.counterexample
        return ["word", list(map(plain_letter, word.stem)), list(map(plain_letter, word.loop))]

    def verify(self, query: Query, certificate: Certificate) -> Verified:
        from imc2_plugin.engines.automata.earlier_certificates import check_in_any_release

        query, refutation = check_in_any_release(certificate, query)
        if refutation is None:
            return Verified(query, "a", Answer.included())
        return Verified(query, refutation[0], Answer.not_included(refutation[1]))

    def facts(self, value: Automaton) -> dict[str, Any]:
        automaton = value.whole
        alphabet = "propositions" if automaton.letters is None else "letters"
        return {
            "states": automaton.num_states,
            "edges": automaton.num_edges,
            "initial": [automaton.state_name(state) for state in automaton.initial],
            alphabet: list(getattr(automaton, alphabet)),
            "acceptance": automaton.acceptance_condition,
            "dead_ends": len(graph_of(automaton).dead_ends()),
            "empty": graph_of(automaton).is_empty,
        }

    def count_states(self, value: Automaton) -> int:
        from imc2_plugin.automata.building import explore

        automaton = value.whole
        states, _ = explore(automaton.initial, automaton.edges.leaving, automaton.name)
        return len(states)

    def samples(self, value: Automaton, options: Options) -> Iterator[tuple[Lasso, bool]]:
        from imc2_plugin.engines.automata.paper import draw_lassos

        return ((word, self.accepts(value, word)) for word in draw_lassos(value.whole, options))

    def accepts(self, value: Automaton, word: Lasso) -> bool:
        return is_accepted(value, word)
