"""Reads lasso words in Spot's syntax."""

from __future__ import annotations

from typing import Any

from lark import Token, Transformer

from imc2_plugin.automata import labels
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.formula import Formula, fold, leaves
from imc2_plugin.automata.lasso import Lasso, Letter
from imc2_plugin.automata.spelling import in_spelling_of, letter_text
from imc2_plugin.formats.grammar import Grammar, position, unquote
from imc2_plugin.formats.source import Source
from imc2_plugin.support.errors import InputError, some_of

_DESCRIPTIONS = {
    "NAME": "a name",
    "_NOT": "'!'",
    "_AND": "'&'",
    "_OR": "'|'",
    "_SEMICOLON": "';'",
    "_CYCLE": "'cycle{'",
    "_CLOSE": "')'",
    "_CLOSE_BRACE": "'}'",
    "$END": "the end of the word",
}


class _Formulas(Transformer[Token, Any]):
    def any_of(self, operands: list[Any]) -> Formula[Token]:
        return Formula("|", tuple(operands))

    def all_of(self, operands: list[Any]) -> Formula[Token]:
        return Formula("&", tuple(operands))

    def opposite(self, operands: list[Any]) -> Formula[Token]:
        return Formula("!", tuple(operands))


_GRAMMAR = Grammar("word", ["word"], _DESCRIPTIONS, _Formulas())


def read_word(text: str, automaton: Automaton) -> tuple[Lasso, list[str]]:
    """A word over the automaton's alphabet, and warnings about what had to be assumed."""
    source = Source(text, "<word>")
    *stem, loop = _GRAMMAR.parse(source, text).children
    reader = _LetterReader(source, automaton)
    word = Lasso(*([reader.read(tree.children[0]) for tree in part] for part in (stem, loop.children)))
    warnings = list(reader.choices)
    if reader.left_open:
        warnings.append(f"a proposition that a letter leaves out is taken as false: {some_of(reader.left_open)}")
    return in_spelling_of(automaton, word), warnings


class _LetterReader:
    """Chooses, for each formula of a word, a letter that satisfies it with few true propositions."""

    def __init__(self, source: Source, automaton: Automaton) -> None:
        self._source = source
        self._automaton = automaton
        self._numbers = {name: number for number, name in enumerate(automaton.propositions)}
        self._count = 0
        self.choices: list[str] = []
        self.left_open: set[str] = set()

    def read(self, syntax: Formula[Token] | Token) -> Letter:
        self._count += 1
        label = fold(syntax, self._atom, labels.combine)
        options = label if isinstance(label, tuple) else self._solved(label)
        if not options:
            raise self._error("no letter satisfies this: it makes something both true and false", syntax)
        names = list(self._numbers)
        candidates = [frozenset(names[x >> 1] for x in cube if x & 1) for cube in options]
        letter: Letter = min(candidates, key=len)
        if self._automaton.letters is not None:
            if not (single := [true for true in candidates if len(true) == 1]):
                raise self._error("a letter of a BA automaton is exactly one name", syntax)
            (letter,) = single[0]
        if len(options) > 1 or isinstance(label, Formula):
            chosen = letter_text(letter, dict.fromkeys([*self._automaton.propositions, *sorted(letter)]))
            self.choices.append(f"letter {self._count:,} of the word can be several, and is taken as {chosen}")
        else:
            self.left_open.update(set(self._automaton.propositions).difference(names[x >> 1] for x in options[0]))
        return letter

    def _atom(self, token: Token) -> labels.Label:
        if token.type == "NAME" and self._automaton.letters is None:
            if token in ("1", "true"):
                return labels.ALWAYS
            if token in ("0", "false") and token not in self._automaton.propositions:
                return labels.NEVER
        name = unquote(token) if token.type == "STRING" else str(token)
        return ((2 * self._numbers.setdefault(name, len(self._numbers)) + 1,),)

    def _solved(self, label: labels.Label) -> labels.Cubes:
        from imc2_plugin.automata.diagrams import decision_diagrams

        with decision_diagrams(self._source.name) as diagrams:
            diagram = diagrams.of(label)
            return (tuple(2 * p + 1 for p in diagrams.some_valuation(diagram)),) if diagram.satisfiable() else ()

    def _error(self, cause: str, syntax: Formula[Token] | Token) -> InputError:
        return self._source.error(cause, position(leaves(syntax)[0]))
