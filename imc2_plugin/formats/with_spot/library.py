"""Spot as a library: whether it is there, and its automata and formats as HOA text. It is imported on need."""

from __future__ import annotations

import importlib.util
import os
import re
import sys
import warnings
from collections.abc import Callable
from typing import Any, TypeVar

from imc2_plugin.formats.source import Source, line_breaks
from imc2_plugin.support.errors import InputError
from imc2_plugin.support.memory import require_address_space

Value = TypeVar("Value")

MOST_ACCEPTANCE_SETS = 32
_BYTES_TO_IMPORT = 64 << 20
# A translation depends on those that the process has made before, so stored proofs depend on which ones are not forked.
_QUICK_LENGTH, _QUICK_TEMPORAL_OPERATORS = 30, 6
_HOW_TO_INSTALL = (
    "install it with pip install spottl (Linux on x86-64, Python up to 3.13), or else from spot.lre.epita.fr"
)


class SpotMissingError(InputError):
    """The input may well be sound."""


def import_spot() -> Any:
    """Its bindings warn as they start, and crash if warnings are errors. Once this has run, `import spot` is safe."""
    if "spot" in sys.modules:
        return importlib.import_module("spot")
    require_address_space(_BYTES_TO_IMPORT)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return importlib.import_module("spot")


def why_spot_is_missing(by_looking: bool = False) -> str | None:
    """`by_looking` spares this process the import, which holds the GIL, and can abort it if memory is short."""
    if by_looking and "spot" not in sys.modules:
        found = importlib.util.find_spec("spot")
        folders = (found and found.submodule_search_locations) or ()
        return None if any(os.path.exists(os.path.join(x, "impl.py")) for x in folders) else _HOW_TO_INSTALL
    try:
        spot = import_spot()
    except MemoryError:
        raise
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


def hoa_of_formula(formula: Any, name: str) -> str:
    import spot

    def translate() -> str:
        try:
            return hoa_of_object(translation(formula), name)
        except RuntimeError as error:
            cause = str(error).strip().partition("\n")[0]
            raise InputError(f"Spot cannot translate the formula: {cause}", name) from None

    is_short = formula.is_ltl_formula() and spot.length(formula) <= _QUICK_LENGTH
    if is_short and _temporal_operators(formula) <= _QUICK_TEMPORAL_OPERATORS:
        return translate()
    return _isolated(translate, "translating the formula", name)


def _temporal_operators(formula: Any) -> int:
    if formula.is_boolean():
        return 0
    is_temporal = formula.kindstr() not in ("Not", "And", "Or", "Xor", "Implies", "Equiv")
    return is_temporal + sum(map(_temporal_operators, formula))


def hoa_of_text(source: Source, kind: str, start: int = 0, end: int | None = None) -> list[str]:
    """The automata in a part of a source, without alternation."""
    part = Source(source.text[start:end], source.name, source.first_line + line_breaks(source.text, start))
    if problem := why_spot_is_missing():
        raise SpotMissingError(f"this seems to be {kind}, which needs Spot: {problem}", part.name, part.first_line)
    return _isolated(lambda: _read(part, kind), f"reading {kind}", part.name, part.first_line)


def _isolated(job: Callable[[], Value], doing: str, name: str, line: int | None = None) -> Value:
    """Spot can take exponential time, during which it heeds no signal."""
    from imc2_plugin.support.processes import CrashError, in_fork

    try:
        return in_fork(job)
    except CrashError:
        raise InputError(f"Spot crashed or ran out of memory while {doing}", name, line) from None


def _read(source: Source, kind: str) -> list[str]:
    import buddy
    import spot

    from imc2_plugin.formats.with_spot.initial_states import without_dead_starts

    def parsed(text: str) -> list[Any]:
        # With the final line feed Spot takes this as text. Ending in "|", it would run as a shell command.
        return list(spot.automata(text + "\n", trust_hoa=False))

    def dead_ends(text: str) -> set[int]:
        (automaton,) = parsed(text)
        return set(range(automaton.num_states())) - {
            edge.src for edge in automaton.edges() if edge.cond != buddy.bddfalse
        }

    try:
        automata = parsed(without_dead_starts(source, dead_ends) if source.text.startswith("HOA:") else source.text)
        return [hoa_of_object(_existential(automaton), source.name) for automaton in automata]
    except (SyntaxError, RuntimeError) as error:
        message = str(error).strip().partition("\n")[0]
        place = re.match(r"(?:<string>:)?(\d+)\.(\d+)[^:]*: (.*)", message)
        cause = f"Spot cannot read this as {kind}: {place[3] if place else message}"
        if place is None:
            raise InputError(cause, source.name, source.first_line) from None
        raise InputError(cause, source.name, source.first_line + int(place[1]) - 1, int(place[2])) from None


def _existential(automaton: Any) -> Any:
    import buddy
    import spot

    if automaton.is_existential():
        return automaton
    for state in range(automaton.num_states()):  # the removal of alternation crashes on edges that no letter takes
        edges = automaton.out_iteraser(state)
        while edges:
            if edges.current().cond == buddy.bddfalse:
                edges.erase()
            else:
                edges.advance()
    return spot.remove_alternation(automaton)
