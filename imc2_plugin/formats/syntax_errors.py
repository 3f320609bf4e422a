"""Says in the user's words what a parser has expected, and what it has found."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from types import MappingProxyType
from typing import Protocol, TypeVar

from imc2_plugin.formats.source import Source
from imc2_plugin.support import limits
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import InputError, quoted

_TOKENS_BETWEEN_CHECKPOINTS = 1024
_NESTING = {"_OPEN": 1, "_CLOSE": -1, "LEFT": 1, "RIGHT": -1}


class AnyToken(Protocol):
    """One of Lark's, or one of ours."""

    @property
    def type(self) -> str: ...

    @property
    def start_pos(self) -> int | None: ...

    def __len__(self) -> int: ...


SomeToken = TypeVar("SomeToken", bound=AnyToken)


def position(token: AnyToken) -> int:
    return token.start_pos or 0


def within_limits(tokens: Iterable[SomeToken], source: Source, offset: int = 0) -> Iterator[SomeToken]:
    """Those on the time, and on the nesting of parentheses."""
    depth = 0
    for count, token in enumerate(tokens, 1):
        depth += _NESTING.get(token.type, 0)
        if depth > limits.NESTING:
            raise source.error(f"parentheses pass the limit of {limits.NESTING:,} levels", offset + position(token))
        if count % _TOKENS_BETWEEN_CHECKPOINTS == 0 or len(token) > _TOKENS_BETWEEN_CHECKPOINTS:
            checkpoint()
        yield token


def described(
    terminals: Collection[str],
    descriptions: Mapping[str, str],
    summaries: Mapping[str, Collection[str]] = MappingProxyType({}),
) -> str:
    """If a terminal of `summaries` is among them, those that it lists are left out."""
    terminals = set(terminals).difference(*(more for name, more in summaries.items() if name in terminals))
    *others, last = list(dict.fromkeys(text for name, text in descriptions.items() if name in terminals)) or ["no more"]
    return f"{', '.join(others)} or {last}" if others else last


def word_at(text: str, at: int) -> str:
    found = re.match(r'"[^"\n]*"?|[\w@.:-]+|.', text[at : at + 100], re.DOTALL)
    return "" if found is None else found[0]


def unexpected(expected: str, source: Source, text: str, at: int | None, offset: int = 0) -> InputError:
    """`at` is a position in `text`, or None for its end. The text stands at `offset` in the source."""
    word = "" if at is None else word_at(text, at)
    found = {"": "the end of the text", "\n": "the end of the line"}.get(word) or quoted(word)
    return source.error(f"expected {expected}, but found {found}", offset + (len(text.rstrip()) if at is None else at))
