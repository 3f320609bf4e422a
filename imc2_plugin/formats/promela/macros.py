"""The macros of the C preprocessor, expanded as its standard describes."""

from __future__ import annotations

from typing import NamedTuple

from imc2_plugin.formats.promela.lexemes import Lexeme, Spot, lexemes_of, spelled, take_arguments
from imc2_plugin.formats.source import Source
from imc2_plugin.support import limits
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import quoted
from imc2_plugin.support.memory import Allowance

_LEXEME_BYTES = 400
_THE_REST = "__VA_ARGS__"


class Macro(NamedTuple):
    parameters: list[str] | None
    body: list[Lexeme]


class Growth:
    """Counts the lexemes that macros, inlines and includes make."""

    def __init__(self) -> None:
        self._count, self._room = 0, Allowance("expanding the model")

    def add(self, count: int, cause: Lexeme, is_shared: bool = False) -> None:
        checkpoint()
        self._count += count + 1
        if self._count > limits.PROMELA_TOKENS:
            raise cause.error(f"the expansion passes the limit of {limits.PROMELA_TOKENS:,} tokens")
        self._room.take(0 if is_shared else _LEXEME_BYTES * count)


class Macros:
    def __init__(self, defined: dict[str, Macro]) -> None:
        self.defined, self.growth = defined, Growth()

    def define(self, name: Lexeme, rest: list[Lexeme]) -> None:
        if name.kind != "name":
            raise name.error(f"expected the name of a macro, but found {quoted(name.text)}")
        parameters = None
        if rest and rest[0].text == "(" and not rest[0].follows_space:
            pending = rest[::-1]
            parameters = [spelled(parameter) for parameter in take_arguments(pending, name)[0]]
            parameters = [_THE_REST if text == "..." else text for text in parameters] if any(parameters) else []
            if not all(map(str.isidentifier, parameters)):
                raise name.error("the parameters of a macro are names, with commas between them")
            rest = pending[::-1]
        if rest and "##" in (rest[0].text, rest[-1].text):
            raise name.error("## has to stand between two tokens")
        self.defined[name.text] = Macro(parameters, rest)

    def expanded(self, lexemes: list[Lexeme], depth: int = 0) -> list[Lexeme]:
        done, pending = list[Lexeme](), lexemes[::-1]
        while pending:
            lexeme = pending.pop()
            macro = self.defined.get(lexeme.text)
            if macro is None or lexeme.text in lexeme.spent:
                done.append(lexeme if lexeme.text != "__LINE__" else as_number(lexeme, lexeme.site.line))
            elif macro.parameters is None:
                pending += reversed(self._in_place_of(lexeme, lexeme, self._filled(macro, {}, depth)))
            elif pending and pending[-1].text == "(":
                if depth >= limits.PROMELA_EXPANSION_DEPTH:
                    raise lexeme.error(f"macros in arguments pass the limit of {depth} levels")
                given, last = take_arguments(pending, lexeme)
                self.growth.add(sum(map(len, given)), lexeme)
                body = self._filled(macro, _by_parameter(lexeme, macro.parameters, given), depth)
                pending += reversed(self._in_place_of(lexeme, last, body))
            else:
                done.append(lexeme)
        return done

    def _in_place_of(self, name: Lexeme, last: Lexeme, body: list[Lexeme]) -> list[Lexeme]:
        self.growth.add(len(body), name)
        first, spent = name.site, (name.spent & last.spent) | {name.text}
        site = Spot(first.source, first.start, max(first.end, last.site.end), first.line)
        placed = [Lexeme(x.kind, x.text, x.written, site, x.follows_space, None, spent | x.spent) for x in body]
        return [x._replace(follows_space=name.follows_space) for x in placed[:1]] + placed[1:]

    def _filled(self, macro: Macro, arguments: dict[str, list[Lexeme]], depth: int) -> list[Lexeme]:
        """An argument is expanded first, unless it stands beside # or ##."""
        filled: list[Lexeme] = []
        texts = ["", *(lexeme.text for lexeme in macro.body), ""]
        can_be_glued = False
        for before, lexeme, after in zip(texts, macro.body, texts[2:], strict=False):
            if lexeme.text == "##" or (lexeme.text == "#" and after in arguments):
                continue
            part = arguments.get(lexeme.text, [lexeme])
            if lexeme.text in arguments and before == "#":
                part = [lexeme._replace(kind="string", text=_as_string(part))]
            elif lexeme.text in arguments and "##" not in (before, after):
                part = self.expanded(part, depth + 1)
                self.growth.add(len(part), lexeme)
            if before == "##" and can_be_glued and part:
                filled += _glued(filled.pop(), part[0]) + part[1:]
            else:
                filled += [x._replace(follows_space=lexeme.follows_space) for x in part[:1]] + part[1:]
            can_be_glued = bool(part) or (before == "##" and can_be_glued)
        return filled


def as_number(lexeme: Lexeme, value: int) -> Lexeme:
    return lexeme._replace(kind="number", text=str(value))


def _by_parameter(name: Lexeme, parameters: list[str], given: list[list[Lexeme]]) -> dict[str, list[Lexeme]]:
    if parameters[-1:] == [_THE_REST]:
        comma, named = name._replace(kind="sign", text=",", follows_space=False), len(parameters) - 1
        given = [*given[:named], [lexeme for argument in given[named:] for lexeme in [comma, *argument]][1:]]
    if len(given) != len(parameters) and (parameters or given != [[]]):
        raise name.error(f"the macro {name.text} has {len(parameters)} parameters, but is given {len(given)}")
    return dict(zip(parameters, given, strict=False))


def _as_string(lexemes: list[Lexeme]) -> str:
    return '"' + spelled(lexemes).replace("\\", "\\\\").replace('"', '\\"') + '"'


def _glued(left: Lexeme, right: Lexeme) -> list[Lexeme]:
    text = left.text + right.text
    if len(text) > limits.PROMELA_NAME or text in ("/*", "//") or len(found := lexemes_of(Source(text, ""))) != 1:
        raise left.error(f"## makes {quoted(text)}, which is not one token")
    return [left._replace(kind=found[0].kind, text=text, spent=left.spent & right.spent)]
