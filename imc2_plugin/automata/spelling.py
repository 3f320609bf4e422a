"""Valuations as text, and BA letters that spell valuations, as those of converted files do.

Over two or more propositions, the valuation in which only x holds has two spellings, `x` and `x & !y`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.labels import points
from imc2_plugin.automata.lasso import Lasso, Letter
from imc2_plugin.automata.quoting import name_text, unescape
from imc2_plugin.support.clock import checkpoint, watched

_LITERAL = r'(?s)(!?)(?:([a-z_]\w*+)|"((?:[^"\\]|\\.)*+)")'


def letter_text(letter: Letter, propositions: Iterable[str]) -> str:
    if isinstance(letter, str):
        return name_text(letter)
    return " & ".join(name_text(name) if name in letter else "!" + name_text(name) for name in propositions) or "1"


def spelled_propositions(letters: Iterable[str]) -> tuple[str, ...] | None:
    """The propositions of the first letter that spells a valuation out."""
    for letter in letters:
        if " & " in letter or letter.startswith("!"):
            return tuple(sorted(_literals(letter)))
    return None


def valuations(letters: Iterable[str], propositions: Iterable[str]) -> dict[frozenset[str], str] | None:
    """The letter of each valuation, if the letters all stand for different valuations of exactly these propositions."""
    names = sorted(propositions)
    known = set(names)
    found: dict[frozenset[str], str] = {}
    for letter in letters:
        checkpoint()
        if letter in known:
            true = frozenset([letter])
        else:
            true = frozenset(name for name, value in _literals(letter).items() if value)
            if letter_text(true, names) != letter:
                return None
        if found.setdefault(true, letter) != letter:
            return None
    return found


def decoded(automaton: Automaton, propositions: tuple[str, ...]) -> Automaton | None:
    """A BA automaton over the propositions that its letters spell, or None if they spell none of these."""
    letters = automaton.letters or ()
    if set(propositions).issuperset(letters) or (found := valuations(letters, propositions)) is None:
        return None
    number = {name: index for index, name in enumerate(propositions)}
    labels = points([[number[name] for name in true] for true in watched(found)], len(propositions), automaton.name)
    return replace(automaton, letters=None, propositions=propositions, labels=labels)


def as_valuations(automaton: Automaton) -> Automaton:
    """A BA automaton over the propositions that its letters spell, if they do. Any other stays as it is."""
    spelled = automaton.is_built and spelled_propositions(automaton.letters or ())
    return (spelled and decoded(automaton, spelled)) or automaton


def reconciled(a: Automaton, b: Automaton) -> tuple[Automaton, Automaton]:
    """The pair, with one spelling for each valuation."""
    if a.letters is None:
        return (a, b) if b.letters is None else (a, decoded(b, a.propositions) or b)
    if b.letters is None:
        return decoded(a, b.propositions) or a, b
    letters = a.letters + b.letters
    if " & " not in "".join(letters):
        return a, b
    propositions = spelled_propositions(letters) or ()
    of_a, of_b = valuations(a.letters, propositions), valuations(b.letters, propositions)
    if of_a is None or of_b is None:
        return a, b
    respelled = tuple(of_a.get(true, letter) for true, letter in of_b.items())
    return a, b if respelled == b.letters else replace(b, letters=respelled)


def in_spelling_of(automaton: Automaton, word: Lasso) -> Lasso:
    """The word with each valuation written as the automaton writes it."""
    letters = {*word.stem, *word.loop}
    own = automaton.propositions if automaton.letters is None else automaton.letters
    strangers = sorted({x for x in letters if isinstance(x, str)}.difference(own))
    respelled: dict[Letter, Letter] = {}
    if automaton.letters is None:
        respelled = {x: true for x in strangers for true in valuations([x], own) or ()}
    elif strangers or not all(isinstance(x, str) for x in letters):
        propositions = spelled_propositions([*own, *strangers])
        if propositions and (found := valuations(own, propositions)):
            respelled = {
                x: found[true] for x in strangers for true in valuations([x], propositions) or () if true in found
            }
            respelled |= found.items()
    if not respelled:
        return word
    return Lasso(*([respelled.get(x, x) for x in part] for part in (word.stem, word.loop)))


def _literals(letter: str) -> dict[str, bool]:
    return {bare or unescape(in_quotes): not sign for sign, bare, in_quotes in re.findall(_LITERAL, letter)}


def word_text(word: Lasso, propositions: tuple[str, ...]) -> str:
    """A word that fixes each of the propositions in every letter. BA letters are written as their names."""
    texts = {letter: letter_text(letter, propositions) for letter in {*word.stem, *word.loop}}
    return "".join(f"{texts[x]}; " for x in word.stem) + "cycle{" + "; ".join(texts[x] for x in word.loop) + "}"
