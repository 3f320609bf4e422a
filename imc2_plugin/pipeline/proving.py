"""Asks the chosen provers about each inclusion of a question, until one is certain."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

import pluggy

from imc2_plugin.checker.claims import Side
from imc2_plugin.contract.query import CERTAIN, Answer, Query
from imc2_plugin.engines.automata.attempt import AnyAttempt
from imc2_plugin.engines.automata.prover import REFUTED_ELSEWHERE, Prover
from imc2_plugin.engines.automata.search import refute_by_emptiness
from imc2_plugin.engines.automata.shrink import shrink_word
from imc2_plugin.pipeline import dispatch
from imc2_plugin.pipeline.provers import is_builtin, is_outside, why_unavailable
from imc2_plugin.pipeline.race import Race
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import LimitError, PluginError
from imc2_plugin.support.progress import announce

_WORK_TO_CONFIRM = 200_000_000  # about a second, at effort 1


def prove_all(
    manager: pluggy.PluginManager,
    provers: list[pluggy.HookImpl],
    parts: Mapping[Side, Query],
    answers: dict[Side, Answer],
    keeps_proofs: bool,
) -> dict[Side, AnyAttempt]:
    """Replace the pre-check's answers, up to the first that is refuted. Returns the proofs that were kept."""
    with Prover(parts.values()) as ours:
        for side, part in parts.items():
            answers[side] = _prove(manager, provers, part, answers[side])
            if answers[side].verdict == "not-included":
                break
            ours.leave_out(part, side if keeps_proofs else None)
    return ours.proofs


def _prove(manager: pluggy.PluginManager, provers: list[pluggy.HookImpl], query: Query, sampled: Answer) -> Answer:
    """`sampled` is the pre-check's answer."""
    reasons = []
    try:
        for answer in _answers(manager, provers, query):
            if answer.verdict in CERTAIN:
                return replace(answer, samples=sampled.samples) if sampled.samples else answer
            if answer.samples > sampled.samples:
                sampled = answer
            reasons.append(answer.reason or f"{answer.decided_by} gave no verdict")
            if query.seconds_left() == 0:
                break
    except LimitError as error:
        reasons.append(error.reason)
    reason = "; ".join(dict.fromkeys(reasons)) or "no prover took the query"
    return Answer("unknown", reason=reason, samples=sampled.samples, guarantee=sampled.guarantee)


def _answers(manager: pluggy.PluginManager, provers: list[pluggy.HookImpl], query: Query) -> Iterator[Answer]:
    if not is_builtin(provers[0]):
        checkpoint()
        if refutation := refute_by_emptiness(query):
            yield refutation
    rivals = [prover for prover in provers if is_outside(prover)] if len(provers) > 1 else []
    for prover in provers:
        if is_builtin(prover):
            answers = _race(manager, prover, rivals, query) if rivals else _ask_ours(manager, prover, query)
            yield from answers
            if any(answer.reason == REFUTED_ELSEWHERE for answer in answers):
                return
        elif prover not in rivals:
            announce(f"proving with {prover.plugin_name}")
            if answer := _ask(manager, prover, query):
                yield _with_word(query, answer)


def _race(
    manager: pluggy.PluginManager, builtin: pluggy.HookImpl, rivals: list[pluggy.HookImpl], query: Query
) -> list[Answer]:
    with Race(rivals, lambda rival: _ask_if_installed(manager, rival, query)) as race:
        ours = _ask_ours(manager, builtin, query)
        if ours and ours[0].verdict in CERTAIN:
            return ours
        if not race.is_won and (query.seconds_left() == 0 or (ours and ours[0].reason == REFUTED_ELSEWHERE)):
            return ours
        theirs = race.answers()
    certain = [answer for answer in theirs if answer.verdict in CERTAIN]
    return [_with_word(query, certain[0])] if certain else ours + theirs


def _ask_ours(manager: pluggy.PluginManager, builtin: pluggy.HookImpl, query: Query) -> list[Answer]:
    return [answer for _, answer in dispatch.answers(manager, "imc2_prove", [builtin], query)]


def _ask_if_installed(manager: pluggy.PluginManager, prover: pluggy.HookImpl, query: Query) -> Answer | None:
    return None if why_unavailable(prover, query.options) else _ask(manager, prover, query)


def _ask(manager: pluggy.PluginManager, prover: pluggy.HookImpl, query: Query) -> Answer | None:
    for name, answer in dispatch.answers(manager, "imc2_prove", [prover], query):
        reason = None if answer.verdict in CERTAIN else answer.reason
        return Answer(answer.verdict, answer.counterexample, reason, decided_by=name)
    return None


def _with_word(query: Query, answer: Answer) -> Answer:
    """Another prover's refutation, with its word shrunk. If it has none, the built-in prover looks for one."""
    if answer.verdict != "not-included":
        return answer
    if answer.counterexample is not None:
        return replace(answer, counterexample=shrink_word(query.a, query.b, answer.counterexample))
    with Prover([query], query.options.effort * _WORK_TO_CONFIRM) as prover:
        ours = prover.answer(query)
    if ours.verdict == "included":
        raise PluginError(
            str(answer.decided_by), "gave no word for its refutation, and the built-in prover proves it wrong"
        )
    return replace(answer, counterexample=ours.counterexample)
