"""Reads lasso words in Spot's syntax."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from lark import Token, Transformer

from imc2_plugin.automata import labels
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.edges import EdgeTable
from imc2_plugin.automata.formula import Formula, fold, leaves
from imc2_plugin.automata.lasso import Lasso, Letter
from imc2_plugin.automata.quoting import unquote
from imc2_plugin.automata.spelling import in_spelling_of, letter_text
from imc2_plugin.formats.grammar import Grammar
from imc2_plugin.formats.source import Source
from imc2_plugin.formats.syntax_errors import position
from imc2_plugin.support.errors import InputError, some_of

_TRUE, _FALSE = ("1", "true"), ("0", "false")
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

    def implication(self, operands: list[Any]) -> Formula[Token]:
        return self.any_of([self.opposite(operands[:1]), operands[1]])

    def equivalence(self, operands: list[Any]) -> Formula[Token]:
        return self.all_of([self.implication(operands), self.implication(operands[::-1])])

    def exclusion(self, operands: list[Any]) -> Formula[Token]:
        return self.opposite([self.equivalence(operands)])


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


def read_pattern(text: str) -> Automaton:
    """The automaton of all the words that fit, since a letter is a formula that several may satisfy."""
    *stem, loop = _GRAMMAR.parse(Source(text, "<word>"), text).children
    numbers: dict[str, int] = {}
    letters = [tree.children[0] for tree in (*stem, *loop.children)]
    read = [fold(syntax, lambda token: _atom(token, numbers, _TRUE + _FALSE), labels.combine) for syntax in letters]
    rows = [[(at, at + 1 if at + 1 < len(read) else len(stem), 1)] for at in range(len(read))]
    edges = EdgeTable.from_rows(rows)
    return Automaton(initial=(0,), edges=edges, propositions=tuple(numbers), labels=tuple(read), name="<word>")


def _atom(token: Token, numbers: dict[str, int], constants: Collection[str]) -> labels.Label:
    """A name that is new gets the next number."""
    if token.type == "NAME" and token in constants:
        return labels.ALWAYS if token in _TRUE else labels.NEVER
    name = unquote(token) if token.type == "STRING" else str(token)
    return ((2 * numbers.setdefault(name, len(numbers)) + 1,),)


class _LetterReader:
    """Chooses, for each formula of a word, a letter that satisfies it with few true propositions."""

    def __init__(self, source: Source, automaton: Automaton) -> None:
        self._source = source
        self._automaton = automaton
        self._numbers = {name: number for number, name in enumerate(automaton.propositions)}
        constants = [*_TRUE, *(name for name in _FALSE if name not in automaton.propositions)]
        self._constants, self._count = constants if automaton.letters is None else [], 0
        self.choices: list[str] = []
        self.left_open: set[str] = set()

    def read(self, syntax: Formula[Token] | Token) -> Letter:
        self._count += 1
        label = fold(syntax, lambda token: _atom(token, self._numbers, self._constants), labels.combine)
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

    def _solved(self, label: labels.Label) -> labels.Cubes:
        from imc2_plugin.automata.diagrams import decision_diagrams

        with decision_diagrams(self._source.name) as diagrams:
            diagram = diagrams.of(label)
            return (tuple(2 * p + 1 for p in diagrams.some_valuation(diagram)),) if diagram.satisfiable() else ()

    def _error(self, cause: str, syntax: Formula[Token] | Token) -> InputError:
        return self._source.error(cause, position(leaves(syntax)[0]))
