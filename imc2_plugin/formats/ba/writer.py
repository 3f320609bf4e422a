"""Writes BA."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import replace

from imc2_plugin.automata.acceptance import BUCHI
from imc2_plugin.automata.alphabets import has_a_letter_for_each_proposition, has_only_one_hot_labels
from imc2_plugin.automata.automaton import BUCHI_MARKS, DEAD_STATE, Automaton
from imc2_plugin.automata.buchi import has_state_marks, is_accepting, state_based_buchi
from imc2_plugin.automata.edges import EdgeTable, integers
from imc2_plugin.automata.explicit import over_letters
from imc2_plugin.automata.spelling import letter_text
from imc2_plugin.formats.nets.files import is_xml
from imc2_plugin.formats.promela.files import is_promela
from imc2_plugin.formats.reading import read_automata
from imc2_plugin.formats.source import Source
from imc2_plugin.support import limits
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import InputError, quoted


def write_ba(automaton: Automaton) -> str:
    """State-based Büchi with explicit letters.

    It has one initial state, unless it had letters and several before: in a network, each can be asked about.
    """
    if automaton.letters is None:
        automaton = state_based_buchi(automaton)
        automaton = _with_every_letter(over_letters(automaton, _letters(automaton)), is_reachable=True)
    elif automaton.initial and automaton.acceptance == BUCHI and has_state_marks(automaton):
        automaton = _with_every_letter(automaton)
    else:
        automaton = _with_every_letter(state_based_buchi(automaton))
    return ba_text(automaton)


def ba_text(automaton: Automaton) -> str:
    """Of an automaton that has letters and Büchi marks on its states. Letters that no edge reads are lost."""
    states = range(automaton.num_states)
    for names in ([automaton.state_name(state) for state in watched(states)], [f"[{state}]" for state in states]):
        if len(set(names)) == len(names) and _reads_back(text := _text(automaton, names), automaton, names):
            return text
    culprit = next((x for x in automaton.letters or () if not _is_writable(x)), None)
    what = "the letters" if culprit is None else f"the letter {quoted(culprit)}"
    raise InputError(f"{what} cannot be written in BA, which has no quoting", automaton.name)


def _letters(automaton: Automaton) -> dict[str, frozenset[str]]:
    """The valuations, by name. A name depends on the propositions alone, so that files converted apart agree."""
    names = sorted(automaton.propositions)
    can_list = 1 << len(names) <= limits.EXPLICIT_LETTERS
    # With a label for each proposition, the automaton is one over letters, as GOAL and write_hoa write those.
    if len(names) > 1 and (has_a_letter_for_each_proposition if can_list else has_only_one_hot_labels)(automaton):
        valuations: Iterable[frozenset[str]] = (frozenset([name]) for name in automaton.propositions)
    elif can_list:
        choices = itertools.product((False, True), repeat=len(names))
        valuations = (frozenset(itertools.compress(names, choice)) for choice in choices)
    else:
        raise InputError(
            f"BA needs a letter for each valuation, and {len(names)} propositions pass the limit of "
            f"{limits.EXPLICIT_LETTERS:,} letters",
            automaton.name,
        )
    return {
        min(true) if len(true) == 1 < len(names) and _is_writable(min(true)) else letter_text(true, names): true
        for true in valuations
    }


def _with_every_letter(automaton: Automaton, is_reachable: bool = False) -> Automaton:
    """BA cannot declare an alphabet, which universality and networks depend on. So unused letters get a dead state."""
    unused = sorted(set(range(len(automaton.letters or ()))).difference(integers(automaton.edges.labels)))
    if not unused:
        return automaton
    states = range(automaton.num_states)
    rows = [*(list(automaton.edges.leaving(state)) for state in watched(states)), []]
    source = automaton.initial[0] if is_reachable else len(states)
    rows[source] += [(letter, len(states), len(automaton.mark_sets)) for letter in unused]
    return replace(
        automaton,
        edges=EdgeTable.from_rows(rows),
        accepting_ends=automaton.accepting_ends - {source},
        mark_sets=(*automaton.mark_sets, BUCHI_MARKS[is_reachable and is_accepting(automaton, source)]),
        state_names=(*map(automaton.state_name, states), DEAD_STATE),
    )


def _text(automaton: Automaton, names: Sequence[str]) -> str:
    letters = automaton.letters or ()
    lines = [names[state] for state in automaton.initial]
    for state, name in watched(enumerate(names)):
        lines += [f"{letters[label]},{name}->{names[target]}" for label, target, _ in automaton.edges.leaving(state)]
    accepting = [name for state, name in watched(enumerate(names)) if is_accepting(automaton, state)]
    if not automaton.num_edges:  # lines with no transition between them would all be initial states
        accepting = []
    elif not accepting:  # with no accepting line, every state would accept
        accepting = [next(name for n in itertools.count() if (name := f"[none{n}]") not in names)]
    return "\n".join([*lines, *accepting, ""])


def _reads_back(text: str, automaton: Automaton, names: Sequence[str]) -> bool:
    if is_xml(text) or is_promela(text):
        return False
    try:
        copy = next(iter(read_automata(Source(text, "<text>"))))
    except InputError:
        return False
    ends = [names[state] for state in automaton.accepting_ends if automaton.num_edges]
    return (
        copy.letters is not None
        and not (copy.warnings and copy.num_edges and len(automaton.initial) == 1)
        and [copy.state_name(state) for state in copy.initial] == [names[state] for state in automaton.initial]
        and {copy.state_name(state) for state in copy.accepting_ends}.issuperset(ends)
        and _transitions(copy, list(copy.state_names or ())) == _transitions(automaton, names)
    )


def _transitions(automaton: Automaton, names: Sequence[str]) -> set[tuple[str, str, str, bool]]:
    letters = automaton.letters or ()
    return {
        (letters[label], name, names[target], 0 in automaton.mark_sets[marks])
        for state, name in watched(enumerate(names))
        for label, target, marks in automaton.edges.leaving(state)
    }


def _is_writable(letter: str) -> bool:
    sample = Automaton.from_transitions([("p", letter, "p")], initial=["p"], accepting=["p"])
    return _reads_back(_text(sample, ["p"]), sample, ["p"])
