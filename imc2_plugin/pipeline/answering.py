"""Pre-checks every inclusion that a question consists of, and only then turns to a prover."""

from __future__ import annotations

import pluggy

from imc2_plugin.checker.claims import Dualized, Side
from imc2_plugin.contract.answer import Answer
from imc2_plugin.contract.query import Query
from imc2_plugin.pipeline.dispatch import answer_of
from imc2_plugin.pipeline.manager import Manager
from imc2_plugin.pipeline.provers import first_one_searches
from imc2_plugin.pipeline.questions import has_costly_part, inclusions

_NOTHING_FOUND = Answer("no-counterexample")


def answer_all(
    manager: Manager, query: Query, provers: list[pluggy.HookImpl], wants_proofs: bool
) -> tuple[dict[Side, Answer], Dualized | None]:
    """The answers up to the first refutation; and the side that has been replaced by its dual, if one has."""
    known, prover_searches = manager.implementations["imc2_precheck"], first_one_searches(provers)
    parts, dualized = inclusions(query, may_dualize=prover_searches)
    prechecks = known.first
    if not prover_searches or query.options.strategy == "paper" or has_costly_part(query):
        prechecks = known.first + known.last
    answers: dict[Side, Answer] = {}
    unproved: dict[Side, Query] = {}
    for side, part in parts:
        answers[side] = _precheck(manager, prechecks, part)
        if answers[side].verdict == "not-included":
            return answers, dualized
        if answers[side].verdict != "included" or prover_searches:
            unproved[side] = part
    if provers and unproved:
        from imc2_plugin.pipeline.proving import prove_all, prove_one

        if query.question == "inclusion" and not wants_proofs:  # it has no other part to share anything with
            answers["a"] = prove_one(manager, provers, query, answers["a"])
        else:
            prove_all(manager, provers, unproved, answers, wants_proofs)
    return answers, dualized


def _precheck(manager: Manager, prechecks: list[pluggy.HookImpl], query: Query) -> Answer:
    for precheck in prechecks:
        if (answer := answer_of(manager, "imc2_precheck", precheck, query)) is not None:
            return answer
    return _NOTHING_FOUND
