"""The lines that begin with #. No C preprocessor is needed."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

from imc2_plugin.formats.includes import read_included
from imc2_plugin.formats.promela.constants import condition_holds
from imc2_plugin.formats.promela.lexemes import Lexeme, lexemes_of, logical_lines, spelled
from imc2_plugin.formats.promela.macros import Macro, Macros, as_number
from imc2_plugin.formats.source import Source
from imc2_plugin.support import limits
from imc2_plugin.support.errors import InputError, quoted

_WITHOUT_EFFECT = ("line", "ident", "sccs")


@dataclass
class _Conditional:
    opening: Lexeme
    is_settled: bool  # whether no later branch can be taken
    is_active: bool = False
    has_else: bool = False


class Preprocessor:
    def __init__(self, source: Source) -> None:
        self.macros, self.lexemes, self.warnings = Macros({}), list[Lexeme](), list[str]()
        self.included: dict[str, Source] = {}
        self.mentioned: set[str] = set()  # all names that occur, so that a mistyped -D can be told
        self._main, self._once = source, set[str]()
        self._given: dict[str, Macro] = {}  # by -D

    def run(self, defines: Mapping[str, str]) -> Self:
        for name, value in defines.items():
            first, *rest = lexemes_of(Source(f"{name} {value}", f"-D {name}"))
            self.macros.define(first, rest)
            self._given[first.text] = self.macros.defined[first.text]
        self._read(self._main, depth=0)
        return self

    def _read(self, source: Source, depth: int) -> None:
        conditionals: list[_Conditional] = []
        code: list[Lexeme] = []  # not yet expanded, as the arguments of a macro may span lines and conditionals
        for line in logical_lines(source):
            self.mentioned.update([lexeme.text for lexeme in line])
            is_active = not conditionals or conditionals[-1].is_active
            if line[0].text != "#":
                code += line if is_active else ()
            elif line[1:]:
                if line[1].text in ("if", "ifdef", "ifndef"):
                    conditionals.append(_Conditional(line[1], is_settled=not is_active))
                if line[1].text in ("if", "ifdef", "ifndef", "elif", "else", "endif"):
                    self._branch(conditionals, line[1], line[2:])
                elif is_active:
                    self._emit(code)
                    self._obey(line[1], line[2:], depth)
        self._emit(code)
        if conditionals:
            raise conditionals[-1].opening.error(f"this #{conditionals[-1].opening.text} has no #endif")

    def _emit(self, code: list[Lexeme]) -> None:
        if code:
            self.macros.growth.add(len(code), code[0])
            self.lexemes += self.macros.expanded([lexeme for lexeme in code if lexeme.text != "*/"])
            self.warnings += [f"{x.written}: this */ closes no comment, and is ignored" for x in code if x.text == "*/"]
            code.clear()

    def _branch(self, conditionals: list[_Conditional], directive: Lexeme, rest: list[Lexeme]) -> None:
        if not conditionals:
            raise directive.error(f"this #{directive.text} has no #if")
        if directive.text == "endif":
            conditionals.pop()
            return
        innermost = conditionals[-1]
        if innermost.has_else:
            raise directive.error(f"this #{directive.text} comes after the #else")
        innermost.has_else = directive.text == "else"
        innermost.is_active = not innermost.is_settled and (innermost.has_else or self._holds(directive, rest))
        innermost.is_settled |= innermost.is_active

    def _holds(self, directive: Lexeme, rest: list[Lexeme]) -> bool:
        if directive.text in ("ifdef", "ifndef"):
            return (_first(directive, rest).text in self.macros.defined) == (directive.text == "ifdef")
        condition, pending = [], rest[::-1]
        while pending:
            if (lexeme := pending.pop()).text == "defined":
                taken = [
                    pending.pop() for _ in range(3 if pending[2:] and pending[-1].text == "(" else len(pending[:1]))
                ]
                lexeme = as_number(lexeme, int(_first(lexeme, taken[len(taken) // 2 :]).text in self.macros.defined))
            condition.append(lexeme)
        _first(directive, condition := self.macros.expanded(condition))
        return condition_holds([_as_in_a_condition(lexeme) for lexeme in condition])

    def _obey(self, directive: Lexeme, rest: list[Lexeme], depth: int) -> None:
        if directive.text == "define":
            self._define(_first(directive, rest), rest[1:])
        elif directive.text == "undef":
            self.macros.defined.pop(_first(directive, rest).text, None)
        elif directive.text == "include":
            self._include(directive, rest, depth)
        elif directive.text == "error":
            raise directive.error(f"#error {spelled(rest)}")
        elif directive.text == "warning":
            self.warnings.append(f"{directive.written}: #warning {spelled(rest)}")
        elif directive.text == "pragma":
            self._once.update([os.path.normpath(directive.written.source.name)] if spelled(rest) == "once" else [])
        elif directive.kind != "number" and directive.text not in _WITHOUT_EFFECT:
            raise directive.error(f"the preprocessor has no directive {quoted('#' + directive.text)}")

    def _define(self, name: Lexeme, rest: list[Lexeme]) -> None:
        """As in C, the later of two definitions counts."""
        self.macros.define(name, rest)
        given = self._given.pop(name.text, None)
        if given is not None and spelled(given.body) != spelled(self.macros.defined[name.text].body):
            advice = f"put #ifndef {name.text} and #endif around it"
            self.warnings.append(f"{name.written}: this #define takes the place of -D {name.text}; {advice}")

    def _include(self, directive: Lexeme, rest: list[Lexeme], depth: int) -> None:
        text = spelled(self.macros.expanded(rest) if _first(directive, rest).kind == "name" else rest)
        if (found := re.match(r'"([^"]++)"|<([^>]++)>', text)) is None:
            raise directive.error("#include needs the name of a file, in double quotes")
        if depth >= limits.PROMELA_EXPANSION_DEPTH:
            raise directive.error(f"the includes pass the limit of {depth} levels; does a file include itself?")
        path = os.path.normpath(os.path.join(os.path.dirname(directive.written.source.name), found[1] or found[2]))
        if path not in self.included:
            try:
                self.included[path] = read_included(self._main, path)
            except InputError as error:
                if error.line is not None:
                    raise
                raise rest[0].error(f"cannot include {path}: {error.cause}") from None
        if path not in self._once:
            self.macros.growth.add(len(self.included[path].text) // 16, directive)
            self._read(self.included[path], depth + 1)


def included_files(source: Source, defines: Mapping[str, str]) -> dict[str, str]:
    """By their paths, as far as the preprocessor gets."""
    preprocessor = Preprocessor(source)
    with suppress(InputError):
        preprocessor.run(defines)
    return {path: included.text for path, included in preprocessor.included.items()}


def _first(directive: Lexeme, rest: list[Lexeme]) -> Lexeme:
    if not rest:
        raise directive.error(f"something has to follow {directive.text}")
    return rest[0]


def _as_in_a_condition(lexeme: Lexeme) -> Lexeme:
    """A name that is no macro is 0, and numbers are written as in C."""
    if lexeme.kind == "name":
        return as_number(lexeme, 0)
    found = re.fullmatch(r"(?i)(?:0x([0-9a-f]{1,16})|0([0-7]{1,22})|([0-9]{1,20}))[ul]*+", lexeme.text)
    if found is None:
        return lexeme
    return as_number(lexeme, next(int(x, base) for x, base in zip(found.groups(), (16, 8, 10), strict=True) if x))
