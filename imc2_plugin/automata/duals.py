"""The dual of a deterministic automaton over propositions, which accepts exactly the words that it rejects."""

from __future__ import annotations

from dataclasses import replace

from imc2_plugin.automata import labels
from imc2_plugin.automata.acceptance import Atom, Colour, join, negated
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.diagrams import decision_diagrams
from imc2_plugin.automata.edges import EdgeTable
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import Allowance


def dual(automaton: Automaton) -> Automaton | None:
    """None unless it is deterministic. The condition is negated, and missing letters lead to an accepting sink."""
    if automaton.letters is not None or len(automaton.initial) > 1:
        return None
    rows = [list(automaton.edges.leaving(state)) for state in watched(range(automaton.num_states))]
    choices = [tuple([label for label, _, _ in row]) for row in watched(rows)]
    missing = _missing_letters(automaton, list(dict.fromkeys(choices)))
    if missing is None:
        return None
    sink, sink_set = automaton.num_states, automaton.num_sets
    always, no_marks = len(automaton.labels), len(automaton.mark_sets)
    label_to_sink = {choice: always + 1 + index for index, choice in enumerate(missing)}
    for row, choice in watched(zip(rows, choices, strict=True)):
        if choice in label_to_sink:
            row.append((label_to_sink[choice], sink, no_marks))
    return replace(
        automaton,
        initial=automaton.initial or (sink,),
        edges=EdgeTable.from_rows([*rows, [(always, sink, no_marks + 1)]]),
        labels=(*automaton.labels, labels.ALWAYS, *missing.values()),
        mark_sets=(*automaton.mark_sets, frozenset(), frozenset([sink_set])),
        acceptance=join("|", [negated(automaton.acceptance), Atom(False, Colour(sink_set))]),
        num_sets=sink_set + 1,
        state_names=None,
        name=f"the dual of {automaton.name}",
    )


def _missing_letters(
    automaton: Automaton, choices: list[tuple[int, ...]]
) -> dict[tuple[int, ...], labels.Label] | None:
    """For each list of labels that leaves out some letters, a label of those. None if two in a list overlap."""
    missing, room = {}, Allowance(f"the dual of {automaton.name}")
    with decision_diagrams(automaton.name) as diagrams:
        diagram_of = list(map(diagrams.of, automaton.labels))
        for choice in choices:
            covered = diagrams.false
            for label in choice:
                checkpoint()
                if (covered & diagram_of[label]).satisfiable():
                    return None
                covered |= diagram_of[label]
            if not covered.valid():
                present = labels.combine("|", [automaton.labels[x] for x in choice])
                missing[choice] = labels.combine("!", [present])
                room.take(labels.LITERAL_BYTES * labels.size(present))
    return missing
