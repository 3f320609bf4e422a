"""What a user should hear about the two sides of a question before believing a verdict."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, cast

from imc2_plugin.automata.alphabets import pair_warnings
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.contract.query import Query
from imc2_plugin.engines.automata.deadlocks import deadlock_warnings
from imc2_plugin.support.errors import nearest, quoted

if TYPE_CHECKING:
    from imc2_plugin.logic.specification import Specification

_MOST_STRANGERS = 5


def warnings_about(query: Query) -> tuple[str, ...]:
    a, b = query.a, query.b
    if a.kind == b.kind:
        return pair_warnings(a, b)
    formula, automaton = (a, b) if a.kind == "formula" else (b, a)
    return (*pair_warnings(a, b), *_strangers(cast("Specification", formula), automaton))


def warnings_about_dead_ends(query: Query) -> tuple[str, ...]:
    a, b, question = query.a, query.b, query.question
    of_a = deadlock_warnings(a) if a.kind != "formula" and question in ("inclusion", "equivalence") else ()
    return of_a + deadlock_warnings(b) if b.kind != "formula" and question == "equivalence" else of_a


def _strangers(formula: Specification, automaton: Automaton) -> Iterator[str]:
    """A proposition that only the formula has is usually a typing mistake."""
    names = automaton.propositions if automaton.letters is None else automaton.letters
    known = set(names)
    kind, effect = (
        ("proposition", "can be true or false at any step") if automaton.letters is None else ("letter", "never holds")
    )
    for name in [name for name in formula.formula.atoms if name not in known][:_MOST_STRANGERS]:
        guess = nearest(name, names)
        yield (
            f"{quoted(name)} in the formula is no {kind} of {automaton.name}, and so {effect} there"
            + ("" if guess is None else f"; did you mean {quoted(guess)}?")
        )
