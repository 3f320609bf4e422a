"""Checks and interprets the header of a HOA automaton."""

from __future__ import annotations

import re
from typing import Any

from lark import Token, Tree

from imc2_plugin.automata.acceptance import FALSE, TRUE, Atom, Colour, Condition, substituted
from imc2_plugin.automata.quoting import unquote
from imc2_plugin.formats.hoa.grammar import FinOrInf, LabelSyntax
from imc2_plugin.formats.source import Source
from imc2_plugin.formats.syntax_errors import position
from imc2_plugin.support import limits
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import InputError, quoted


class AlternationError(Exception):
    """The automaton has a conjunction of states."""


def only_state(conjunction: Tree[Any]) -> Token:
    state, *others = conjunction.children
    assert isinstance(state, Token)
    if others:
        raise AlternationError
    return state


class Header:
    """The header of the automaton that starts at `offset` in the source."""

    def __init__(self, source: Source, offset: int, version: Token, items: list[Any], body: Token) -> None:
        self._source = source
        self._offset = offset
        self.states: int | None = None
        self.starts: list[tuple[int, int]] = []
        self.propositions: tuple[str, ...] = ()
        self.aliases: list[tuple[Token, LabelSyntax]] = []
        self.num_sets = 0
        self.acceptance: Condition = FALSE
        self.warnings: list[str] = []
        if not re.fullmatch(r"v1(\.\d+)?", version):
            raise self.error(f"HOA version {quoted(str(version))} is not supported; only v1 is", version)
        seen = set()
        for item in watched(items):
            name, *values = item.children
            if name in seen and name.type in ("STATES", "AP", "ACCEPTANCE"):
                raise self.error(f"the header {name} appears twice", name)
            seen.add(str(name))
            self._read(name, values)
        if "Acceptance:" not in seen:
            raise self.error("the header Acceptance: is missing", body)

    def place(self, token: Token) -> int:
        return self._offset + position(token)

    def error(self, cause: str, token: Token) -> InputError:
        return self._source.error(cause, self.place(token))

    def _read(self, name: Token, values: list[Any]) -> None:
        if name.type == "STATES":
            self.states = self._count(values[0], limits.STATES, "states")
        elif name.type == "START":
            state = only_state(values[0])
            self.starts.append((int(state), self.place(state)))
        elif name.type == "AP":
            self._read_propositions(values[0], values[1:])
        elif name.type == "ALIAS":
            self.aliases.append((values[0], values[1]))
        elif name.type == "ACCEPTANCE":
            self.num_sets = self._count(values[0], limits.ACCEPTANCE_SETS, "acceptance sets")
            self.acceptance = substituted(values[1], self._condition_atom)
        elif name == "Alphabet:":
            raise self.error("the header Alphabet: is not part of HOA v1 and changes what labels mean; use AP:", name)
        elif name[0].isupper():
            self.warnings.append(f"the unknown header {name} is ignored, though it may change the meaning")

    def _count(self, number: Token, limit: int, what: str) -> int:
        if int(number) > limit:
            raise self.error(f"{int(number):,} {what} pass the limit of {limit:,}", number)
        return int(number)

    def _read_propositions(self, count: Token, strings: list[Token]) -> None:
        if self._count(count, limits.PROPOSITIONS, "propositions") != len(strings):
            raise self.error(f"AP: declares {count} propositions but names {len(strings)}", count)
        names: dict[str, None] = {}
        for string in strings:
            if (name := unquote(string)) in names:
                raise self.error(f"the proposition {quoted(name)} is declared twice", string)
            names[name] = None
        self.propositions = tuple(names)

    def _condition_atom(self, atom: Token | FinOrInf) -> Condition:
        if isinstance(atom, Token):
            return TRUE if atom == "t" else FALSE
        if atom.name not in ("Fin", "Inf"):
            raise self.error(f"expected Fin or Inf, but found {quoted(str(atom.name))}", atom.name)
        number = self.set_number(atom.number, self.place(atom.number))
        return Atom(atom.name == "Fin", Colour(number, atom.complemented))

    def set_number(self, number: str, place: int) -> int:
        if int(number) >= self.num_sets:
            cause = f"acceptance set {number} is out of range: Acceptance: declares {self.num_sets}"
            raise self._source.error(cause, place)
        return int(number)
