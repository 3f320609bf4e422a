"""Shifts and reduces. `tests/formats/test_lalr.py` holds its trees and its errors against those of Lark's parser."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from functools import cached_property, partial
from itertools import chain
from typing import Any

from imc2_plugin.formats.lalr.tables import Tables, tables_of
from imc2_plugin.formats.lalr.trees import Token, Tree
from imc2_plugin.support.clock import watched

END = "$END"
_LAST_TOKEN = Token(END, "", 0)


class UnexpectedTokenError(Exception):
    def __init__(self, token: Token | None, expected: set[str]) -> None:
        """The token is None at the end."""
        self.token, self.expected = token, expected


class Parser:
    """For a file of `grammars/`. Where the `builder` has a method with the name of a tree, that makes it instead."""

    def __init__(self, name: str, starts: list[str], builder: object) -> None:
        self._name, self._starts, self._builder = name, starts, builder
        self._scanners: dict[tuple[str, ...], re.Pattern[str]] = {}

    @cached_property
    def _tables(self) -> Tables:
        return tables_of(self._name, self._starts)

    @cached_property
    def _makers(self) -> dict[str, Callable[[list[Any]], Any]]:
        return {name: getattr(self._builder, name, partial(Tree, name)) for _, _, name, _, _ in self._tables["rules"]}

    @property
    def literals(self) -> dict[str, str]:
        return self._tables["literals"]

    def scanner(self, terminals: tuple[str, ...]) -> re.Pattern[str]:
        """For the lexer: matches spaces, and then the first of the terminals that fits, as a named group."""
        if terminals not in self._scanners:
            groups = (f"(?P<{name}>{self._tables['patterns'][name]})" for name in terminals)
            self._scanners[terminals] = re.compile(rf"\s*+(?:{'|'.join(groups)})")
        return self._scanners[terminals]

    def parse(self, tokens: Iterable[Token], start: str) -> Any:
        """Raises UnexpectedTokenError."""
        actions, rules, makers = self._tables["actions"], self._tables["rules"], self._makers
        first, last = self._tables["ends"][start]
        states, values = [first], list[Any]()
        for token in chain(watched(tokens), [_LAST_TOKEN]):
            while (action := actions[states[-1]].get(token.type)) is not None and action < 0:
                symbol, length, name, places, gives_way = rules[~action]
                if length == 1 and gives_way and places is None:  # by far the most common rule
                    states[-1] = actions[states[-2]][symbol]
                else:
                    parts = values[len(values) - length :]
                    del values[len(values) - length :], states[len(states) - length :]
                    children = parts if places is None else _arranged(parts, places)
                    values.append(children[0] if gives_way and len(children) == 1 else makers[name](children))
                    states.append(actions[states[-1]][symbol])
                if token is _LAST_TOKEN and states[-1] == last:
                    return values[-1]
            if action is None:
                expected = {kind for kind in actions[states[-1]] if kind.isupper() and self._takes(kind, states, last)}
                raise UnexpectedTokenError(None if token is _LAST_TOKEN else token, expected)
            states.append(action)
            values.append(token)
        raise AssertionError("the end is never shifted")

    def _takes(self, terminal: str, stack: list[int], last: int) -> bool:
        """A table may reduce on a terminal that then turns out not to fit."""
        actions, states = self._tables["actions"], stack[:]
        while (action := actions[states[-1]].get(terminal)) is not None and action < 0:
            symbol, length, *_ = self._tables["rules"][~action]
            del states[len(states) - length :]
            states.append(actions[states[-1]][symbol])
            if terminal == END and states[-1] == last:
                return True
        return action is not None


def _arranged(parts: list[Any], places: list[tuple[int | None, bool]]) -> list[Any]:
    children: list[Any] = []
    for at, is_inlined in places:
        if at is None or not is_inlined:
            children.append(None if at is None else parts[at])
        elif children:
            children += parts[at].children
        else:  # a long list grows at its end, and must not be copied for each of its items
            children = parts[at].children
    return children
