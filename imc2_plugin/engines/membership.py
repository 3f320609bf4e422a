"""Whether a user's word is accepted."""

from __future__ import annotations

import warnings

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Lasso, required_lasso, true_propositions
from imc2_plugin.automata.spelling import in_spelling_of
from imc2_plugin.contract.result import Counterexample
from imc2_plugin.engines.choice import engine_of
from imc2_plugin.support.errors import InputError, quoted, some_of


def unknown_names(automaton: Automaton, word: Lasso) -> list[str]:
    """A warning if the word has propositions or letters that the automaton lacks."""
    names = frozenset[str]().union(*map(true_propositions, {*word.stem, *word.loop}))
    unknown = names.difference(automaton.letters or automaton.propositions)
    return [f"the word has names that {automaton.name} does not know: {some_of(unknown)}"] if unknown else []


def answer_membership(automaton: Automaton, word: Lasso | str) -> bool:
    """For a word from a user, who should hear of a misspelt proposition."""
    if isinstance(word, str):
        from imc2_plugin.formats.words import read_word

        word, assumptions = read_word(word, automaton)
        for warning in assumptions:
            warnings.warn(warning, stacklevel=3)
    accepted = is_accepted(automaton, word)
    # A counterexample speaks of the propositions of two automata. A BA automaton may well lack a letter.
    if automaton.letters is None and not isinstance(word, Counterexample):
        for warning in unknown_names(automaton, in_spelling_of(automaton, word)):
            warnings.warn(warning, stacklevel=3)
    return accepted


def is_accepted(automaton: Automaton, word: Lasso) -> bool:
    word = in_spelling_of(automaton, required_lasso(word))
    if automaton.letters is None:
        for letter in (*word.stem, *word.loop):
            if isinstance(letter, str) and letter not in automaton.propositions:
                raise InputError(f"the letter {quoted(letter)} is not a proposition", automaton.name)
    return engine_of(automaton).accepts(automaton, word)
