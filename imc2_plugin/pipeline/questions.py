"""Every question as inclusions, and their answers as one result."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple, get_args

from imc2_plugin.automata.alphabets import joint_propositions
from imc2_plugin.automata.formula import leaves
from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.checker.claims import Claim, Dualized, Question, Side, claims, claims_by_dual, kept_and_negated
from imc2_plugin.checker.replay import accepts
from imc2_plugin.contract.answer import Answer
from imc2_plugin.contract.query import Query
from imc2_plugin.contract.result import VERDICTS, Counterexample, Result
from imc2_plugin.engines.choice import engine_for
from imc2_plugin.pipeline.dead_ends import dead_end_warnings
from imc2_plugin.support.clock import overtime
from imc2_plugin.support.errors import InputError
from imc2_plugin.support.memory import OverBudgetError

_WEIGHT = {"not-included": 0, "unknown": 1, "no-counterexample": 2, "included": 3}
_LARGEST_CHEAP_PRODUCT = 1_000_000  # pairs of edges


class Inclusions(NamedTuple):
    """Those that must all hold, each with the side that would accept a counterexample to it."""

    parts: Iterable[tuple[Side, Query]]
    dualized: Dualized | None = None


def inclusions(query: Query, may_dualize: bool = False) -> Inclusions:
    if query.question == "inclusion":
        return Inclusions([("a", query)])
    if _is_complement_of_automata(query) and may_dualize and _has_fin(query):
        # The union is never deterministic, and so would need a conversion that is exponential in the condition.
        for dualized in get_args(Dualized):
            with suppress(InputError, OverBudgetError):  # labels that are too hard for decision diagrams
                if by_dual := claims_by_dual(query.a, query.b, dualized):
                    return Inclusions(_queries(by_dual, query), dualized)
    return Inclusions(_queries(claims(query.question, query.a, query.b), query))


def has_costly_part(query: Query) -> bool:
    """Whether its second inclusion may take so long to build that the first should be searched before."""
    return _is_complement_of_automata(query) and query.a.num_edges * query.b.num_edges > _LARGEST_CHEAP_PRODUCT


def _is_complement_of_automata(query: Query) -> bool:
    return query.question == "complement" and kept_and_negated(query.a, query.b) is None


def _has_fin(query: Query) -> bool:
    return any(atom.finite for automaton in (query.a, query.b) for atom in leaves(automaton.acceptance))


def _queries(claimed: Iterable[Claim], whole: Query) -> Iterator[tuple[Side, Query]]:
    return ((side, Query(smaller, larger, whole.options)) for side, smaller, larger in claimed)


def warnings_about(query: Query, is_refuted: bool) -> tuple[str, ...]:
    engine = engine_for(query)
    return tuple(dict.fromkeys([*engine.warnings(query), *dead_end_warnings(engine, query, is_refuted)]))


def quantifier_of(question: Question, b: object) -> str | None:
    """Only a property from a file has one."""
    return getattr(b, "quantifier", None) if question == "inclusion" else None


def conclude(query: Query, answers: Mapping[Side, Answer], start: float) -> Result:
    """One refuted inclusion refutes the question; otherwise it is as open as the most open of them."""
    side, answer = min(answers.items(), key=lambda item: _WEIGHT[item[1].verdict])
    verdict: str = answer.verdict
    is_refuted = verdict == "not-included"
    counterexample = None if answer.counterexample is None else _counterexample(query, answer.counterexample, side)
    warnings = warnings_about(query, is_refuted) + answer.cautions
    decided_by = guarantee = None
    if is_refuted:
        verdict, decided_by = VERDICTS[query.question].refuted, str(answer.decided_by)
        if not answer.has_evidence:
            warnings += (f"the verdict rests on {decided_by} alone, which gave no word that could be replayed",)
    elif verdict == "included":
        deciders = {str(each.decided_by): None for each in answers.values() if each.decided_by != "emptiness"}
        verdict, decided_by = VERDICTS[query.question].proved, ", ".join(deciders) or "emptiness"
    elif all(each.guarantee or each.verdict == "included" for each in answers.values()):
        guarantee = answer.guarantee
    return Result(
        question=query.question,
        verdict=verdict,
        counterexample=counterexample,
        trace=answer.trace,
        guarantee=guarantee,
        decided_by=decided_by,
        reason=answer.reason,
        seed=query.options.seed,
        samples=sum([each.samples for each in answers.values()]),
        seconds=time.perf_counter() - start,
        warnings=warnings,
        quantifier=quantifier_of(query.question, query.b),
    )


def _counterexample(query: Query, word: Lasso, side: Side) -> Counterexample:
    counterexample = Counterexample(word, side, joint_propositions(query.a, query.b))
    if query.question == "complement":  # so far it has been replayed only on automata that were built from these
        with overtime():
            accepted = {accepts(automaton, counterexample) for automaton in (query.a, query.b)}
        if accepted != {side == "both"}:
            raise AssertionError(f"{counterexample!r} does not hold on the automata as they were read")
    return counterexample
