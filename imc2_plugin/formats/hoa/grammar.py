"""The HOA grammar, with its expressions built as formulas over tokens."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

from lark import Token, Transformer

from imc2_plugin.automata.formula import Formula
from imc2_plugin.formats.grammar import Grammar

_DESCRIPTIONS = {
    "_HOA": "'HOA:'",
    "INT": "a number",
    "BOOLEAN": "'t', 'f'",
    "ALIAS_NAME": "an @alias",
    "IDENTIFIER": "a name",
    "STRING": "a string in quotes",
    "NOTS": "'!'",
    "_AND": "'&'",
    "_OR": "'|'",
    "_OPEN": "'('",
    "_CLOSE": "')'",
    "OPEN_BRACKET": "a [label]",
    "CLOSE_BRACKET": "']'",
    "OPEN_BRACE": "{marks}",
    "CLOSE_BRACE": "'}'",
    "HEADER_NAME": "a header",
    "BODY": "'--BODY--'",
    "STATE": "'State:'",
    "_END": "'--END--'",
    "$END": "the end of the text",
}


class FinOrInf(NamedTuple):
    name: Token
    complemented: bool
    number: Token


LabelSyntax: TypeAlias = Formula[Token] | Token


class _Expressions(Transformer[Token, Any]):
    def label_or(self, operands: list[Any]) -> Formula[Any]:
        return Formula("|", tuple(operands))

    def label_and(self, operands: list[Any]) -> Formula[Any]:
        return Formula("&", tuple(operands))

    condition_or = label_or
    condition_and = label_and

    def label_not(self, children: list[Any]) -> Any:
        signs, operand = children
        return Formula("!", (operand,)) if _negates(signs) else operand

    def fin_or_inf(self, children: list[Any]) -> FinOrInf:
        name, signs, number = children
        return FinOrInf(name, _negates(signs), number)


def _negates(signs: str | None) -> bool:
    return signs is not None and signs.count("!") % 2 == 1


GRAMMARS = {
    bulk: Grammar("hoa", ["automaton", "label", "marks"], _DESCRIPTIONS, _Expressions(), bulk) for bulk in (True, False)
}
