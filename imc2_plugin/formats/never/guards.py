"""The expressions of a never claim, as labels."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from lark import Token, Transformer

from imc2_plugin.automata import labels
from imc2_plugin.automata.formula import Formula, Operator, fold
from imc2_plugin.automata.labels import Label
from imc2_plugin.automata.quoting import pieces, unquote
from imc2_plugin.formats.syntax_errors import position
from imc2_plugin.support.memory import Allowance

_TRUTH = {"true": labels.ALWAYS, "false": labels.NEVER}


class Span(NamedTuple):
    start: int
    end: int


class Expression(NamedTuple):
    """Where it stands, and what it is made of: the places of propositions, and constants."""

    span: Span
    syntax: Formula[Span] | Span
    is_truth_value: bool = True


def _span(first: Token | Expression, last: Token | Expression) -> Span:
    start = position(first) if isinstance(first, Token) else first.span.start
    return Span(start, position(last) + len(last) if isinstance(last, Token) else last.span.end)


def _joined(operator: Operator, operands: list[Expression]) -> Expression:
    return Expression(_span(operands[0], operands[-1]), Formula(operator, tuple([x.syntax for x in operands])))


class Expressions(Transformer[Token, Any]):
    def any_of(self, operands: list[Expression]) -> Expression:
        return _joined("|", operands)

    def all_of(self, operands: list[Expression]) -> Expression:
        return _joined("&", operands)

    def bit_or(self, operands: list[Expression]) -> Expression:
        return self.any_of(operands) if all(x.is_truth_value for x in operands) else self._number(operands)

    def bit_and(self, operands: list[Expression]) -> Expression:
        return self.all_of(operands) if all(x.is_truth_value for x in operands) else self._number(operands)

    def arithmetic(self, children: list[Any]) -> Expression:
        compares = any(isinstance(x, Token) and re.fullmatch("[<>!=]=|[<>]", x) for x in children)
        return self._number(children)._replace(is_truth_value=compares)

    def negation(self, children: list[Any]) -> Expression:
        return Expression(_span(*children), Formula("!", (children[1].syntax,)))

    def group(self, children: list[Any]) -> Expression:
        left, inner, right = children
        return Expression(_span(left, right), inner.syntax, inner.is_truth_value)

    def literal(self, children: list[Any]) -> Expression:
        return self._number(children)._replace(is_truth_value=children[0].type == "STRING")

    def reference(self, children: list[Any]) -> Expression:
        return self._number(children)._replace(is_truth_value=True)

    def _number(self, children: list[Any]) -> Expression:
        span = _span(children[0], children[-1])
        return Expression(span, span, is_truth_value=False)


class Guards:
    """Numbers the propositions of one claim as they come. Two that differ only in their spaces are one."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._spellings: dict[tuple[str, ...], str] = {}
        self._room = Allowance("writing out the guards")
        self.propositions: dict[str, int] = {}
        self.in_quotes: set[str] = set()

    def label(self, expression: Expression) -> Label:
        return fold(expression.syntax, self._of_span, self.combine)

    def combine(self, operator: Operator, operands: list[Label]) -> Label:
        label = labels.combine(operator, operands)
        self._room.take(labels.LITERAL_BYTES * labels.size(label))
        return label

    def _of_span(self, span: Span) -> Label:
        text = self._text[span.start : span.end]
        if text in _TRUTH or text.isdigit():
            return _TRUTH.get(text, labels.ALWAYS if text.strip("0") else labels.NEVER)
        if re.fullmatch(r'"(?:[^"\\]|\\.)*+"', text):
            self.in_quotes.add(name := unquote(text))
            self._spellings.setdefault(pieces(name), name)
        else:
            name = self._spellings.setdefault(pieces(text), " ".join(text.split()))
        return ((2 * self.propositions.setdefault(name, len(self.propositions)) + 1,),)
