"""Writes BA."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from imc2_plugin.automata import limits
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.buchi import state_based_buchi, state_marks
from imc2_plugin.automata.errors import InputError, quoted
from imc2_plugin.automata.explicit import over_letters
from imc2_plugin.automata.labels import only_cube
from imc2_plugin.formats.reading import read_one
from imc2_plugin.formats.source import Source
from imc2_plugin.formats.words import letter_text


def to_ba(automaton: Automaton) -> str:
    """The automaton as BA: state-based Büchi with one initial state and explicit letters.

    If each label has exactly one true proposition, that is its letter. Otherwise each valuation is a
    letter, named like `p & !q`. States are numbered if their names would not read back.
    """
    automaton = state_based_buchi(automaton)
    if automaton.letters is None:
        automaton = over_letters(automaton, _letters(automaton))
    states = range(automaton.num_states)
    for names in ([automaton.state_name(state) for state in states], [f"[{state}]" for state in states]):
        if len(set(names)) == len(names) and _reads_back(text := _text(automaton, names), automaton, names):
            return text
    culprit = next((x for x in automaton.letters or () if not _is_writable(x)), None)
    what = "the letters" if culprit is None else f"the letter {quoted(culprit)}"
    raise InputError(f"{what} cannot be written in BA, which has no quoting", automaton.name)


def _letters(automaton: Automaton) -> dict[str, frozenset[str]]:
    names = sorted(automaton.propositions)
    cubes = (only_cube(label, len(names)) for label in automaton.labels)
    # Over one proposition, the two namings would give p and !p different alphabets.
    if len(names) > 1 and all(cube is not None and sum(literal & 1 for literal in cube) == 1 for cube in cubes):
        return {name: frozenset([name]) for name in automaton.propositions}
    if 1 << len(names) > limits.EXPLICIT_LETTERS:
        raise InputError(
            f"BA needs a letter for each valuation, and {len(names)} propositions pass the limit of "
            f"{limits.EXPLICIT_LETTERS:,} letters",
            automaton.name,
        )
    choices = itertools.product((False, True), repeat=len(names))
    valuations = (frozenset(itertools.compress(names, choice)) for choice in choices)
    return {letter_text(true, names): true for true in valuations}


def _text(automaton: Automaton, names: Sequence[str]) -> str:
    letters = automaton.letters or ()
    lines = [names[automaton.initial[0]]]
    for state, name in enumerate(names):
        lines += [f"{letters[label]},{name}->{names[target]}" for label, target, _ in automaton.edges.leaving(state)]
    accepting = [name for state, name in enumerate(names) if 0 in state_marks(automaton, state)]
    if automaton.num_edges and not accepting:  # with no accepting line, every state would accept
        accepting = [next(name for n in itertools.count() if (name := f"[none{n}]") not in names)]
    return "\n".join([*lines, *accepting, ""])


def _reads_back(text: str, automaton: Automaton, names: Sequence[str]) -> bool:
    try:
        copy = read_one(Source(text, automaton.name))
    except InputError:
        return False
    return (
        copy.letters is not None
        and not (copy.warnings and copy.num_edges)
        and [copy.state_name(state) for state in copy.initial] == [names[automaton.initial[0]]]
        and _transitions(copy, list(copy.state_names or ())) == _transitions(automaton, names)
    )


def _transitions(automaton: Automaton, names: Sequence[str]) -> set[tuple[str, str, str, bool]]:
    letters = automaton.letters or ()
    return {
        (letters[label], name, names[target], 0 in automaton.mark_sets[marks])
        for state, name in enumerate(names)
        for label, target, marks in automaton.edges.leaving(state)
    }


def _is_writable(letter: str) -> bool:
    sample = Automaton.from_transitions([("p", letter, "p")], initial=["p"], accepting=["p"])
    return _reads_back(_text(sample, ["p"]), sample, ["p"])
