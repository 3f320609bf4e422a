"""A path that ends is no word, and so refutes nothing. A user should hear of it, above all if it would."""

from __future__ import annotations

from contextlib import suppress
from itertools import count

from imc2_plugin.automata.alphabets import joint_propositions
from imc2_plugin.automata.spelling import word_text
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.query import Query
from imc2_plugin.engines.choice import engine_for
from imc2_plugin.engines.engine import Engine
from imc2_plugin.support.clock import interruptible
from imc2_plugin.support.errors import InputError, LimitError

_EFFORT, _MOST_CHECKPOINTS = 0.03, 2_000
_MOST_EDGES_OF_A, _MOST_EDGES_OF_B, _MOST_NAMES_OF_B = 2_000, 100, 50
_LONGEST_PATH = 300


def dead_end_warnings(engine: Engine, query: Query, is_refuted: bool) -> list[str]:
    if query.options.dead_ends is not None:
        return []
    warnings = list(engine.dead_end_warnings(query, is_refuted))
    if warnings and not is_refuted and query.question == "inclusion" and (path := _violating_path(query)) is not None:
        shown = path if len(path) <= _LONGEST_PATH else path[:_LONGEST_PATH] + "…"
        warnings[0] += f". With --dead-ends repeat, this path into a dead end violates B: {shown}"
    return warnings


def _violating_path(query: Query) -> str | None:
    """By a short search. Its effort does not count the work on an automaton B, so its checkpoints are counted too."""
    a, b = query.a, query.b
    is_large = a.sizes.get("edge", 0) > _MOST_EDGES_OF_A or b.sizes.get("edge", 0) > _MOST_EDGES_OF_B
    if is_large or (b.is_built and len(b.letters or b.propositions) > _MOST_NAMES_OF_B):
        return None
    passed = count()
    options = Options(
        strategy="guided", effort=_EFFORT, seed=query.options.seed, fairness=query.options.fairness, dead_ends="repeat"
    )
    with suppress(LimitError, InputError), interruptible(lambda: next(passed) > _MOST_CHECKPOINTS):
        repeating = Query(query.a, query.b, options)
        answer = engine_for(repeating).search(repeating)
        if answer.trace is not None:
            return None if answer.trace.loop else "; ".join(map(str, answer.trace.stem)) or "no step at all"
        if answer.counterexample is not None:
            return word_text(answer.counterexample, joint_propositions(repeating.a, repeating.b))
    return None
