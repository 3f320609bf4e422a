"""A pre-check that tries the words made of one letter."""

from __future__ import annotations

from imc2_plugin import Answer, Lasso, Query, accepts, hookimpl


@hookimpl
def imc2_precheck(query: Query) -> Answer | None:
    for letter in query.a.letters or ():
        word = Lasso([], [letter])
        if accepts(query.a, word) and not accepts(query.b, word):
            return Answer.not_included(word)
    return None
