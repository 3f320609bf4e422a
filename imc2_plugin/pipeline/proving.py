"""Asks the chosen provers about each inclusion of a question, until one is certain."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

import pluggy

from imc2_plugin.checker.claims import Side
from imc2_plugin.contract.answer import CERTAIN, Answer
from imc2_plugin.contract.query import Conjunction, Query
from imc2_plugin.engines.choice import engine_for
from imc2_plugin.engines.prover import REFUTED_ELSEWHERE, prove
from imc2_plugin.pipeline import dispatch
from imc2_plugin.pipeline.manager import Manager
from imc2_plugin.pipeline.provers import first_one_searches, why_unavailable
from imc2_plugin.plugins.traits import takes, traits_of
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import LimitError, PluginError
from imc2_plugin.support.progress import announce

_WORK_TO_CONFIRM = 200_000_000  # about a second, at effort 1


def prove_all(
    manager: Manager,
    provers: list[pluggy.HookImpl],
    parts: Mapping[Side, Query],
    answers: dict[Side, Answer],
    wants_proofs: bool,
) -> None:
    """Replace the pre-check's answers, up to the first that is refuted."""
    with Conjunction(parts.values(), wants_proofs) as conjunction:
        for side, part in parts.items():
            willing = [prover for prover in provers if takes(prover.plugin, part.kind)]
            answers[side] = prove_one(manager, willing, part, answers[side])
            if answers[side].verdict == "not-included":
                break
            conjunction.settle(part)


def prove_one(manager: Manager, provers: list[pluggy.HookImpl], query: Query, sampled: Answer) -> Answer:
    """All these provers take the query. `sampled` is the pre-check's answer."""
    reasons = []
    try:
        for answer in _answers(manager, provers, query):
            if answer.verdict in CERTAIN:
                return replace(answer, samples=sampled.samples) if sampled.samples else answer
            if answer.samples > sampled.samples:
                sampled = answer
            reasons.append(answer.reason or f"{answer.decided_by} gave no verdict")
            if query.seconds_left() == 0 or answer.reason == REFUTED_ELSEWHERE:
                break
    except LimitError as error:
        reasons.append(error.reason)
    reason = "; ".join(dict.fromkeys(reasons)) or "no prover took the query"
    return Answer("unknown", reason=reason, samples=sampled.samples, guarantee=sampled.guarantee)


def _answers(manager: Manager, provers: list[pluggy.HookImpl], query: Query) -> Iterator[Answer]:
    if not first_one_searches(provers):
        checkpoint()
        if refutation := engine_for(query).plain_refutation(query):
            yield refutation
    rivals = _rivals(provers) if len(provers) > 1 else []
    for prover in provers:
        searches = traits_of(prover.plugin).searches
        if rivals and searches:
            yield from _race(manager, prover, rivals, query)
        elif prover not in rivals:
            announce(f"proving with {prover.plugin_name}")
            if answer := dispatch.answer_of(manager, "imc2_prove", prover, query):
                yield answer if searches else _with_short_evidence(query, answer)


def _rivals(provers: list[pluggy.HookImpl]) -> list[pluggy.HookImpl]:
    """Those that run beside one that searches."""
    traits = [traits_of(prover.plugin) for prover in provers]
    can_race = any(each.searches for each in traits)
    return [prover for prover, each in zip(provers, traits, strict=True) if can_race and each.runs_apart]


def _race(manager: Manager, searcher: pluggy.HookImpl, rivals: list[pluggy.HookImpl], query: Query) -> list[Answer]:
    from imc2_plugin.pipeline.race import Race

    with Race(rivals, lambda rival: _ask_if_installed(manager, rival, query)) as race:
        answer = dispatch.answer_of(manager, "imc2_prove", searcher, query)
        own = [] if answer is None else [answer]
        if own and own[0].verdict in CERTAIN:
            return own
        if not race.is_won and (query.seconds_left() == 0 or (own and own[0].reason == REFUTED_ELSEWHERE)):
            return own
        theirs = race.answers()
    certain = [answer for answer in theirs if answer.verdict in CERTAIN]
    return [_with_short_evidence(query, certain[0])] if certain else own + theirs


def _ask_if_installed(manager: Manager, prover: pluggy.HookImpl, query: Query) -> Answer | None:
    return None if why_unavailable(prover, query.options) else dispatch.answer_of(manager, "imc2_prove", prover, query)


def _with_short_evidence(query: Query, answer: Answer) -> Answer:
    """A refutation has its word shrunk. If it has neither word nor trace, the engine looks for one."""
    if answer.verdict != "not-included":
        return answer
    if answer.has_evidence:
        return engine_for(query).shrunk(query, answer)
    second = prove(query, query.options.effort * _WORK_TO_CONFIRM)
    if second.verdict == "included":
        raise PluginError(
            str(answer.decided_by), "gave no word for its refutation, and the built-in prover proves it wrong"
        )
    return replace(answer, counterexample=second.counterexample, trace=second.trace)
