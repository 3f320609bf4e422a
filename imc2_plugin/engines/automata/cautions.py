"""What a user should hear about the two sides of a question before believing a verdict."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from imc2_plugin.automata.alphabets import pair_warnings
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.contract.query import Query
from imc2_plugin.engines.automata.deadlocks import deadlock_warnings
from imc2_plugin.logic.specification import Specification
from imc2_plugin.support.errors import InputError, LimitError, nearest, quoted

_MOST_STRANGERS = 5


def warnings_about(query: Query) -> list[str]:
    a, b = query.a, query.b
    warnings = list(pair_warnings(a, b))
    if isinstance(a, Specification) and not isinstance(b, Specification):
        warnings += _strangers(a, b)
    elif isinstance(b, Specification) and not isinstance(a, Specification):
        warnings += _strangers(b, a)
    return warnings


def warnings_about_dead_ends(query: Query) -> list[str]:
    a, b, warnings = query.a, query.b, list[str]()
    for model in (a,) if query.question == "inclusion" else (a, b) if query.question == "equivalence" else ():
        if not isinstance(model, Specification):
            with suppress(LimitError, InputError):  # a warning is not worth a verdict
                warnings += deadlock_warnings(model)
    return warnings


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
