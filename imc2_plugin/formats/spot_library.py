"""Spot as a library: whether it is there, and its automata and formats as HOA text. It is imported on need."""

from __future__ import annotations

import re
from typing import Any

from imc2_plugin.errors import InputError
from imc2_plugin.formats.source import Source, line_breaks

MOST_ACCEPTANCE_SETS = 32
_HOW_TO_INSTALL = (
    "install it with pip install spottl (Linux on x86-64, Python up to 3.13), or else from spot.lre.epita.fr"
)


def why_spot_is_missing() -> str | None:
    try:
        import spot
    except Exception as error:  # a build for another Python or C library fails in many ways
        if isinstance(error, ModuleNotFoundError) and error.name == "spot":
            return _HOW_TO_INSTALL
        return f"it cannot be imported ({type(error).__name__}: {error}); {_HOW_TO_INSTALL}"
    return None if hasattr(spot, "twa") else f"the module spot is another package; {_HOW_TO_INSTALL}"


def sound_copy(automaton: Any) -> Any:
    """A copy with all its propositions registered, and without the property flags, which edits leave stale."""
    import spot

    copy = spot.make_twa_graph(automaton, spot.twa_prop_set(False, False, False, False, False, False))
    for label in {edge.cond.id(): edge.cond for edge in copy.edges()}.values():
        for proposition in spot.atomic_prop_collect(spot.bdd_to_formula(label, copy.get_dict())):
            copy.register_ap(proposition)
    return copy


def translation(formula: Any, **options: Any) -> Any:
    """Spot's `translate` simplifies its argument in place, so it gets a copy: a conjunction of one operand."""
    import spot

    return spot.translate(spot.formula.And([spot.formula(formula)]), **options)


def hoa_of_object(automaton: Any, name: str) -> str:
    """Text is many times faster than walking the edges in Python."""
    try:
        try:
            return str(automaton.to_str("hoa"))
        except RuntimeError:  # Spot's printer is stricter than its algorithms
            return str(sound_copy(automaton).to_str("hoa"))
    except (RuntimeError, IndexError) as error:
        raise InputError(f"Spot cannot print this automaton: {error}", name) from None


def hoa_of_text(source: Source, kind: str, start: int = 0, end: int | None = None) -> list[str]:
    """The automata in a part of a source, without alternation."""
    line = source.first_line + line_breaks(source.text, start)
    if problem := why_spot_is_missing():
        raise InputError(f"this seems to be {kind}, which needs Spot: {problem}", source.name, line)
    import spot

    try:
        # With the final line feed Spot takes this as text. Ending in "|", it would run as a shell command.
        automata = spot.automata(source.text[start:end] + "\n", trust_hoa=False)
        return [hoa_of_object(x if x.is_existential() else spot.remove_alternation(x), source.name) for x in automata]
    except (SyntaxError, RuntimeError) as error:
        message = str(error).strip().partition("\n")[0]
        place = re.match(r"(?:<string>:)?(\d+)\.(\d+)[^:]*: (.*)", message)
        cause = f"Spot cannot read this as {kind}: {place[3] if place else message}"
        if place is None:
            raise InputError(cause, source.name, line) from None
        raise InputError(cause, source.name, line + int(place[1]) - 1, int(place[2])) from None
