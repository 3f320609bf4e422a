"""A pre-check that tries the words made of one letter, for each letter on which A can start."""

from __future__ import annotations

from imc2_plugin import Answer, Lasso, Query, accepts, hookimpl


@hookimpl
def imc2_precheck(query: Query) -> Answer | None:
    a, b = query.a, query.b
    if a.letters is None or b.letters is None:
        return None
    for letter in dict.fromkeys(edge.label for state in a.initial_states for edge in a.edges_from(state)):
        word = Lasso([], [letter])
        if accepts(a, word) and not accepts(b, word):
            return Answer.not_included(word)
    return None
