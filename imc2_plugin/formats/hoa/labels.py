"""Turns the text of HOA labels and aliases into labels."""

from __future__ import annotations

import re

from lark import Token

from imc2_plugin.automata import labels
from imc2_plugin.automata.formula import Operator, fold
from imc2_plugin.automata.labels import Label
from imc2_plugin.formats.grammar import Grammar
from imc2_plugin.formats.hoa.grammar import LabelSyntax
from imc2_plugin.formats.source import Source
from imc2_plugin.formats.syntax_errors import position
from imc2_plugin.kernel.decoding import plain_cubes
from imc2_plugin.support import limits
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.memory import require_memory

_GROUP = re.compile(r"\([^)]*\)")


class LabelReader:
    def __init__(self, source: Source, grammar: Grammar, propositions: int) -> None:
        self._source = source
        self._grammar = grammar
        self._propositions = propositions
        self._aliases: dict[str, Label] = {}
        self._proposition_aliases: dict[str, str] = {}
        self._groups: dict[str, Label] = {}
        self._literals = 0

    def define(self, name: Token, syntax: LabelSyntax, offset: int) -> None:
        if name in self._aliases:
            raise self._source.error(f"the alias {name} is defined twice", offset + position(name))
        self._aliases[str(name)] = self._resolve(syntax, offset)
        if isinstance(syntax, Token) and syntax.type == "INT":
            self._proposition_aliases[str(name)] = f" {syntax} "

    def read(self, text: str, offset: int) -> Label:
        """The label of a text in brackets, or the implicit label with this index."""
        checkpoint()
        if text[0] != "[":
            cube = tuple(2 * p + (int(text) >> p & 1) for p in range(self._propositions))
            return self._counted((cube,), offset)
        if self._grammar.bulk:
            plain = text
            if self._proposition_aliases:
                plain = re.sub(r"@[\w-]+", lambda name: self._proposition_aliases.get(name[0], name[0]), text)
            if (cubes := plain_cubes(plain, self._propositions)) is not None:
                return cubes
        return self._resolve(self._grammar.parse(self._source, text, offset, "label").children[1], offset)

    def _resolve(self, syntax: LabelSyntax, offset: int) -> Label:
        place = offset

        def of_token(token: Token) -> Label:
            nonlocal place
            place = offset + position(token)
            if not token.type.startswith("PLAIN_GROUP"):
                return self._atom(token, place)
            return combine(
                "&", [self._group(group[0], place + group.start()) for group in watched(_GROUP.finditer(token))]
            )

        def combine(operator: Operator, operands: list[Label]) -> Label:
            return self._counted(labels.combine(operator, operands), place)

        return fold(syntax, of_token, combine)

    def _group(self, text: str, place: int) -> Label:
        if text not in self._groups:
            cubes = plain_cubes(text, self._propositions)
            if cubes is None:  # the terminal has checked all but the range
                for number in re.finditer(r"\d+", text):
                    self._proposition(number[0], place + number.start())
            self._groups[text] = cubes or labels.NEVER
        return self._groups[text]

    def _atom(self, token: Token, place: int) -> Label:
        if token.type == "BOOLEAN":
            return labels.ALWAYS if token == "t" else labels.NEVER
        if token.type == "INT":
            return self._proposition(token, place)
        if token not in self._aliases:
            raise self._source.error(f"the alias {token} is not defined before this point", place)
        return self._aliases[token]

    def _proposition(self, number: str, place: int) -> Label:
        if int(number) >= self._propositions:
            raise self._source.error(f"proposition {number} is out of range: AP: declares {self._propositions}", place)
        return ((2 * int(number) + 1,),)

    def _counted(self, label: Label, place: int) -> Label:
        checkpoint()
        self._literals += labels.size(label)
        if self._literals > limits.EXPANDED_LITERALS:
            cause = f"written out, the labels and aliases pass the limit of {limits.EXPANDED_LITERALS:,} literals"
            raise self._source.error(cause, place)
        # What the text spells out is the automaton itself, which the budget leaves out.
        require_memory(labels.LITERAL_BYTES * (self._literals - len(self._source.text)), "writing out the labels")
        return label
