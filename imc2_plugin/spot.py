"""Drop-ins for Spot's own functions. They leave to Spot what it complements at once, and decide the rest themselves.

They take what Spot's take: automata, formulas, and formulas as strings. Their answers are exact.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from imc2_plugin.automata.lasso import Letter
from imc2_plugin.contract.result import Counterexample, Result
from imc2_plugin.engines.automata.prepared import graph_of
from imc2_plugin.formats.with_spot.library import import_spot, sound_copy, translation
from imc2_plugin.pipeline.defaults import check_equivalence, check_inclusion, load, to_hoa
from imc2_plugin.support.errors import InputError

__all__ = ["are_equivalent", "contains", "to_spot", "to_word"]

_spot = import_spot()
_MOST_STATES_FOR_SPOT = 6
_NO_FLAGS = _spot.twa_prop_set(False, False, False, False, False, False)


def contains(left: Any, right: Any) -> bool:
    """Whether L(right) ⊆ L(left): Spot's order, the reverse of `check_inclusion`."""
    left, right = _automata(left, right)
    with suppress(RuntimeError):
        if (copy := _easy_copy(left)) is not None:
            return bool(_spot.contains(copy, _spot.make_twa_graph(right, _NO_FLAGS)))
    return _decide(check_inclusion, lambda a, b: _spot.contains(b, a), right, left)


def are_equivalent(left: Any, right: Any) -> bool:
    """Whether the two have the same language."""
    left, right = _automata(left, right)
    with suppress(RuntimeError):
        if (copy := _easy_copy(left)) is not None and (other := _easy_copy(right)) is not None:
            return bool(_spot.are_equivalent(copy, other))
    return _decide(check_equivalence, _spot.are_equivalent, left, right)


def to_spot(automaton: object) -> Any:
    """A `spot.twa_graph` of anything that `load` takes. A BA letter x is the valuation in which only x holds."""
    loaded = load(automaton).whole
    # Spot 2.13 misreads several initial states if one of them has no edge.
    useful = set(graph_of(loaded).useful_states())
    initial = tuple(state for state in loaded.initial if state in useful) or loaded.initial[:1]
    try:
        return _spot.automaton(to_hoa(replace(loaded, initial=initial)))
    except SyntaxError as error:
        raise InputError(f"Spot cannot take it: {str(error).strip().splitlines()[0]}", loaded.name) from None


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


def _automata(left: Any, right: Any) -> tuple[Any, Any]:
    return (left := _translated(left, right)), _translated(right, left)


def _translated(source: Any, other: Any) -> Any:
    if isinstance(source, _spot.twa):
        return source
    return translation(source, dict=other.get_dict()) if isinstance(other, _spot.twa) else translation(source)


def _easy_copy(automaton: Any) -> Any:
    """None unless Spot complements it in less time than we would need to read it.

    The copy has neither the unreachable states on which Spot 2.13 errs, nor property flags, which may be stale.
    """
    copy = _spot.make_twa_graph(automaton, _NO_FLAGS)
    copy.purge_unreachable_states()
    if _spot.is_deterministic(copy):
        return copy
    if copy.num_states() > _MOST_STATES_FOR_SPOT:
        return None
    copy.to_str("hoa")  # raises for an unregistered proposition, on which Spot's determinization errs
    return copy


def _decide(check: Callable[..., Result], ask_spot: Callable[[Any, Any], bool], *automata: Any) -> bool:
    with suppress(InputError):  # what we cannot take, Spot may
        result = check(*automata, prover="auto")
        if result.refuted or result.proved:
            return result.proved
    return bool(ask_spot(*map(_reachable_part, automata)))


def _reachable_part(automaton: Any) -> Any:
    """Spot 2.13 complements some automata with unreachable states wrongly."""
    copy = sound_copy(automaton)
    copy.purge_unreachable_states()
    return copy
