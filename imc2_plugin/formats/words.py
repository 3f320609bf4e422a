"""Lasso words in Spot's syntax."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.errors import quoted
from imc2_plugin.automata.lasso import Lasso, Letter
from imc2_plugin.formats.grammar import Grammar, position, quote, unquote
from imc2_plugin.formats.source import Source

_DESCRIPTIONS = {
    "NAME": "a name",
    "NOT": "'!'",
    "_AND": "'&'",
    "_SEMICOLON": "';'",
    "_CYCLE": "'cycle{'",
    "_CLOSE": "')'",
    "_CLOSE_BRACE": "'}'",
    "$END": "the end of the word",
}
_GRAMMAR = Grammar("word", ["word"], _DESCRIPTIONS)
# Spot reads many capitals as temporal operators, and these words as keywords.
_BARE_NAME = re.compile(r"(?!(?i:true|false|xor|cycle|first_match)\Z)[a-z_][a-zA-Z0-9_]*")


def name_text(name: str) -> str:
    return name if _BARE_NAME.fullmatch(name) else quote(name)


def letter_text(letter: Letter, propositions: Iterable[str]) -> str:
    if isinstance(letter, str):
        return name_text(letter)
    return " & ".join(name_text(name) if name in letter else "!" + name_text(name) for name in propositions) or "1"


def word_text(word: Lasso, propositions: tuple[str, ...]) -> str:
    """A word that fixes each of the propositions in every letter. BA letters are written as their names."""
    texts = {letter: letter_text(letter, propositions) for letter in {*word.stem, *word.loop}}
    return "".join(f"{texts[x]}; " for x in word.stem) + "cycle{" + "; ".join(texts[x] for x in word.loop) + "}"


def read_word(text: str, automaton: Automaton) -> tuple[Lasso, list[str]]:
    """A word over the automaton's alphabet, and warnings about what had to be assumed."""
    source = Source(text, "<word>")
    *stem, loop = _GRAMMAR.parse(source, text).children
    known = set(automaton.propositions if automaton.letters is None else automaton.letters)
    unknown: set[str] = set()
    left_open: set[str] = set()

    def letter(tree: Any) -> Letter:
        values = _values(tree, source, one_is_true=automaton.letters is None)
        true = frozenset(name for name, value in values.items() if value)
        unknown.update(true - known)
        if automaton.letters is None:
            left_open.update(known - values.keys())
            return true
        if len(true) != 1:
            raise source.error(
                "a letter of a BA automaton is exactly one name", position(tree.children[0].children[-1])
            )
        return min(true)

    word = Lasso(map(letter, stem), map(letter, loop.children))
    warnings = []
    if left_open:
        warnings.append(f"a proposition that a letter leaves out is taken as false: {_some(left_open)}")
    if unknown:
        warnings.append(f"the word has names that {automaton.name} does not know: {_some(unknown)}")
    return word, warnings


def _values(letter: Any, source: Source, one_is_true: bool) -> dict[str, bool]:
    values: dict[str, bool] = {}
    for literal in letter.children:
        *sign, token = literal.children
        if token.type == "TRUE" and one_is_true:
            continue
        name, value = unquote(token) if token.type == "STRING" else str(token), not any(sign)
        if values.setdefault(name, value) != value:
            raise source.error(f"this letter has {quoted(name)} both true and false", position(token))
    return values


def _some(names: set[str]) -> str:
    return ", ".join(map(quoted, sorted(names)[:5])) + (", …" if len(names) > 5 else "")
