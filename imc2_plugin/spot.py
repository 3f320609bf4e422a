"""Drop-ins for Spot's own functions, which sample first and call Spot only if that finds nothing.

They take what Spot's take: automata, formulas, and formulas as strings. Their answers are exact.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import spot as _spot

from imc2_plugin.automata.lasso import Letter
from imc2_plugin.contract.result import Counterexample, Result
from imc2_plugin.errors import InputError
from imc2_plugin.formats.spot_library import sound_copy
from imc2_plugin.pipeline.defaults import check_equivalence, check_inclusion

__all__ = ["are_equivalent", "contains", "to_word"]


def contains(left: Any, right: Any) -> bool:
    """Whether L(right) ⊆ L(left): Spot's order, the reverse of `check_inclusion`."""
    return _decide(check_inclusion, lambda a, b: _spot.contains(b, a), right, left)


def are_equivalent(left: Any, right: Any) -> bool:
    return _decide(check_equivalence, _spot.are_equivalent, left, right)


def to_word(counterexample: Counterexample, dictionary: Any = None) -> Any:
    """A `spot.twa_word` that fixes every proposition. A BA letter x is the valuation in which only x holds."""
    import buddy

    if not isinstance(counterexample, Counterexample):
        raise InputError(f"expected a Counterexample, but got {type(counterexample).__name__}")
    dictionary = _spot._bdd_dict if dictionary is None else dictionary
    letters = counterexample.stem + counterexample.loop
    names = dict.fromkeys([*counterexample.propositions, *(x for x in letters if isinstance(x, str))])
    word = _spot.twa_word(dictionary)
    variables = {name: dictionary.register_proposition(_spot.formula.ap(name), word) for name in names}

    def cube(letter: Letter) -> Any:
        true = {letter} if isinstance(letter, str) else letter
        result = buddy.bddtrue
        for name, variable in variables.items():
            result &= buddy.bdd_ithvar(variable) if name in true else buddy.bdd_nithvar(variable)
        return result

    for part, spelled in ((word.prefix, counterexample.stem), (word.cycle, counterexample.loop)):
        for letter in spelled:
            part.append(cube(letter))
    return word


def _decide(check: Callable[[Any, Any], Result], ask_spot: Callable[[Any, Any], bool], *sides: Any) -> bool:
    automata = [x if isinstance(x, _spot.twa) else _spot.translate(x) for x in sides]
    with suppress(InputError):  # what we cannot take, Spot may
        result = check(*automata)
        if result.refuted or result.proved:
            return result.proved
    return bool(ask_spot(*map(_reachable_part, automata)))


def _reachable_part(automaton: Any) -> Any:
    """Spot 2.13 complements some automata with unreachable states wrongly."""
    copy = sound_copy(automaton)
    copy.purge_unreachable_states()
    return copy
