"""Fills in the bodies of inlines. The arguments go in as text, with no parentheses.

Large models call the same inline in the same way again and again. So a call becomes one lexeme, whose text is the
number of its body, and equal calls share that.
"""

from __future__ import annotations

from typing import NamedTuple

from imc2_plugin.formats.promela.lexemes import Lexeme, spelled, take_arguments
from imc2_plugin.formats.promela.macros import Growth
from imc2_plugin.support import limits
from imc2_plugin.support.errors import quoted

_BEFORE_A_STATEMENT = (";", "->", "::", ":", "{", "}", "else", "unless")


class _Inline(NamedTuple):
    parameters: list[str]
    body: list[Lexeme]  # with its braces


class Inlines:
    def __init__(self, growth: Growth) -> None:
        self._growth, self._defined = growth, dict[str, _Inline]()
        self.bodies: list[list[Lexeme]] = []
        self._numbers: dict[tuple[object, ...], int] = {}
        self._sizes: list[int] = []  # of each body, with those that it calls

    def expanded(self, lexemes: list[Lexeme], callers: tuple[str, ...] = ()) -> list[Lexeme]:
        done, pending = list[Lexeme](), lexemes[::-1]
        while pending:
            lexeme = pending.pop()
            if lexeme.text == "inline":
                self._define(lexeme, pending)
            elif lexeme.text in self._defined and pending and pending[-1].text == "(":
                result = _take_assignment(done)
                given, last = take_arguments(pending, lexeme)
                number = self._number_of_body(lexeme, given, result, callers)
                first = (result or [lexeme])[0].site
                site = first._replace(end=max(first.end, last.site.end))
                done.append(lexeme._replace(kind="call", text=str(number), site=site))
            else:
                done.append(lexeme)
        return done

    def _define(self, keyword: Lexeme, pending: list[Lexeme]) -> None:
        if len(pending) < 2 or pending[-1].kind != "name" or pending[-2].text != "(":
            raise keyword.error("expected inline NAME(PARAMETERS) { … }")
        name = pending.pop()
        parameters = [spelled(parameter) for parameter in take_arguments(pending, name)[0]]
        if parameters != [""] and not all(map(str.isidentifier, parameters)):
            raise name.error("the parameters of an inline are names with no types, and with commas between them")
        if name.text in self._defined:
            raise name.error(f"the inline {quoted(name.text)} is defined twice")
        body, depth = list[Lexeme](), 0
        while pending and (depth or (not body and pending[-1].text == "{")):
            body.append(pending.pop())
            depth += (body[-1].text == "{") - (body[-1].text == "}")
        if depth or not body:
            raise name.error(f"the inline {quoted(name.text)} needs a body between {{ and }}")
        self._defined[name.text] = _Inline(parameters if any(parameters) else [], body)

    def _number_of_body(
        self, name: Lexeme, given: list[list[Lexeme]], result: list[Lexeme], callers: tuple[str, ...]
    ) -> int:
        key = name.text, *(tuple([lexeme.text for lexeme in argument]) for argument in [result, *given])
        if key not in self._numbers:
            body = self._filled(name, given, result, callers)
            self._numbers[key] = len(self.bodies)
            self.bodies.append(body)
            self._sizes.append(sum([self._sizes[int(x.text)] if x.kind == "call" else 1 for x in body]))
        if not callers:
            self._growth.add(self._sizes[self._numbers[key]], name, is_shared=True)
        return self._numbers[key]

    def _filled(
        self, name: Lexeme, given: list[list[Lexeme]], result: list[Lexeme], callers: tuple[str, ...]
    ) -> list[Lexeme]:
        parameters, body = self._defined[name.text]
        if name.text in callers:
            raise name.error(f"the inline {quoted(name.text)} calls itself")
        if len(callers) >= limits.PROMELA_EXPANSION_DEPTH:
            raise name.error(f"inlines pass the limit of {len(callers)} levels")
        if len(given := given if any(given) else []) != len(parameters) or not all(given):
            raise name.error(f"the inline {name.text} has {len(parameters)} parameters, but is given {len(given)}")
        arguments = dict(zip(parameters, given, strict=True)) | ({"return": result} if result else {})
        self._growth.add(sum([len(arguments.get(lexeme.text, "1")) for lexeme in body]), name)
        filled = [
            Lexeme(part.kind, part.text, part.written, lexeme.site, part.follows_space, name.site)
            for lexeme in body
            for part in arguments.get(lexeme.text, [lexeme])
        ]
        return self.expanded(filled, (*callers, name.text))


def _take_assignment(done: list[Lexeme]) -> list[Lexeme]:
    """Of x = f(…), takes x = off the end. It stands in for return."""
    if not done[1:] or done[-1].text != "=":
        return []
    start = len(done) - 2
    while start and _goes_on_in(done[start - 1], done[-1].site.line):
        start -= 1
    taken = done[start:]
    del done[start:]
    return taken


def _goes_on_in(lexeme: Lexeme, line: int) -> bool:
    return lexeme.text not in _BEFORE_A_STATEMENT and lexeme.kind != "call" and lexeme.site.line == line
