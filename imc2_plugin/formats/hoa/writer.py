"""Writes HOA."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from imc2_plugin.automata.acceptance import BUCHI, condition_text
from imc2_plugin.automata.alphabets import one_hot
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.buchi import has_state_marks, state_marks
from imc2_plugin.automata.formula import Formula, Operator, fold
from imc2_plugin.automata.labels import Cubes
from imc2_plugin.automata.quoting import quote
from imc2_plugin.automata.spelling import as_valuations
from imc2_plugin.support.clock import checkpoint, watched

_LONGEST_REPEATED_LABEL = 200


def write_hoa(automaton: Automaton, name: str | None = None, marks_on_edges: bool = False) -> str:
    """BA letters become one proposition each, as in GOAL, unless they spell valuations."""
    automaton = as_valuations(automaton)
    if automaton.letters is not None:
        automaton = one_hot(automaton, automaton.letters)
    return "".join(f"{line}\n" for line in watched(_lines(automaton, name, marks_on_edges)))


def cubes_text(cubes: Cubes, proposition: Callable[[int], str] = str) -> str:
    terms = ("&".join("!" * (~x & 1) + proposition(x >> 1) for x in cube) or "t" for cube in cubes)
    return " | ".join(terms) or "f"


def marks_text(marks: Iterable[int]) -> str:
    return " {" + " ".join(map(str, sorted(marks))) + "}" if marks else ""


def _lines(automaton: Automaton, title: str | None, marks_on_edges: bool) -> Iterator[str]:
    aliases, labels = _label_texts(automaton)
    on_states = not marks_on_edges and has_state_marks(automaton)
    yield "HOA: v1"
    if title is not None:
        yield f"name: {quote(title)}"
    yield f"States: {automaton.num_states}"
    yield from (f"Start: {state}" for state in automaton.initial)
    yield " ".join([f"AP: {len(automaton.propositions)}", *map(quote, automaton.propositions)])
    yield from (f"Alias: {name} {text}" for text, name in aliases.items())
    if automaton.acceptance == BUCHI and automaton.num_sets == 1:
        yield "acc-name: Buchi"
    yield f"Acceptance: {automaton.num_sets} {condition_text(automaton.acceptance)}"
    yield f"properties: trans-labels explicit-labels {'state-acc' if on_states else 'trans-acc'}"
    yield "--BODY--"
    edge_marks = ["" if on_states else marks_text(marks) for marks in automaton.mark_sets]
    for state in range(automaton.num_states):
        name = automaton.state_name(state)
        shown = "" if name == str(state) else f" {quote(name)}"
        is_accepting_end = state in automaton.accepting_ends and automaton.acceptance == BUCHI
        marks = {0} if is_accepting_end else state_marks(automaton, state)
        yield f"State: {state}{shown}{marks_text(marks) if on_states else ''}"
        for label, target, index in automaton.edges.leaving(state):
            yield f"[{labels[label]}] {target}{edge_marks[index]}"
    yield "--END--"


def _label_texts(automaton: Automaton) -> tuple[dict[str, str], list[str]]:
    """Aliases by their text, and the text of each label. Aliases keep shared and long parts from multiplying."""
    aliases: dict[str, str] = {}

    def alias(text: str) -> str:
        return aliases.setdefault(text, f"@l{len(aliases)}")

    def of_cubes(cubes: Cubes) -> str:
        checkpoint()
        text = cubes_text(cubes)
        return alias(text) if len(text) > _LONGEST_REPEATED_LABEL else text

    def combine(operator: Operator, parts: list[str]) -> str:
        return alias(f"!({parts[0]})" if operator == "!" else f" {operator} ".join(f"({part})" for part in parts))

    known: dict[Formula[Cubes], str] = {}
    return aliases, [fold(label, of_cubes, combine, known) for label in automaton.labels]
