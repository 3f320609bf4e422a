"""Reads never claims. A claim accepts the words that it matches."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.building import explore
from imc2_plugin.automata.labels import Label
from imc2_plugin.automata.quoting import pieces
from imc2_plugin.formats.grammar import Grammar
from imc2_plugin.formats.never.flow import Flow, Statement
from imc2_plugin.formats.never.guards import Expressions, Guards
from imc2_plugin.formats.never.text import refuse_other_statements, with_plain_names, with_separators, without_notes
from imc2_plugin.formats.source import Source
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import InputError, some_of

_DESCRIPTIONS = {
    "_NEVER": "'never'",
    "SKIP": "a statement",
    "NAME": "a name",
    "_AND": "an operator",
    "RIGHT": "')'",
    "_SEPARATOR": "';', '->'",
    "_OPTION": "'::'",
    "_FI": "'fi'",
    "_OD": "'od'",
    "_OPEN_BRACE": "'{'",
    "_CLOSE_BRACE": "'}'",
}
_GRAMMAR = Grammar("never", ["file", "any_of"], _DESCRIPTIONS, Expressions())


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class NeverClaim(Automaton):
    source: Source  # older certificates speak of the states that Spot made of it
    in_quotes: frozenset[str]  # the propositions whose spaces matter

    def beside(self, other: Automaton) -> Automaton:
        """It spells x > 0 as the other side does."""
        known = other.known_names
        strangers = set(self.propositions).difference(self.in_quotes, known)
        if not (expressions := {pieces(name): name for name in strangers if not name.isidentifier()}):
            return self
        unused = (name for name in watched(known) if name not in self.propositions)
        spellings = {expressions[key]: name for name in unused if (key := pieces(name)) in expressions}
        return replace(self, propositions=tuple([spellings.get(name, name) for name in self.propositions]))


def read_never_claims(source: Source) -> list[Automaton]:
    written, macros = without_notes(source)
    text, free_names = with_plain_names(written, cache(_is_expression))
    refuse_other_statements(source, text)
    claims = _GRAMMAR.parse(source, with_separators(text), start="file").children
    doubts = {"#define is not expanded, so each of these stays a proposition": macros}
    doubts["each of these is no expression of Promela, and is taken for the name of a proposition"] = free_names
    return [_automaton(source, written, claim.children[1], doubts) for claim in claims]


def _is_expression(text: str) -> bool:
    try:
        _GRAMMAR.parse(Source(text, ""), text, start="any_of")
    except InputError:
        return False
    return "--" not in text


def _automaton(source: Source, text: str, body: Any, doubts: dict[str, set[str]]) -> Automaton:
    """`doubts` has warnings, each with the names that call for it."""
    guards = Guards(text)
    flow = Flow(source, body, guards)
    label_numbers: dict[Label, int] = {}

    def successors(statement: Statement) -> Iterator[tuple[int, Statement, int]]:
        for label, target in flow.edges(statement):
            if label:
                yield label_numbers.setdefault(label, len(label_numbers)), target, statement.accepts

    statements, edges = explore([flow.start], successors, source.name)
    used = {doubt: names.intersection(guards.propositions) for doubt, names in doubts.items()}
    return NeverClaim(
        initial=(0,),
        edges=edges,
        propositions=tuple(guards.propositions),
        labels=tuple(label_numbers),
        state_names=tuple(map(_name, statements, range(len(statements)))),
        name=source.name,
        warnings=tuple([f"{source.name}: {doubt}: {some_of(names)}" for doubt, names in used.items() if names]),
        in_quotes=frozenset(guards.in_quotes),
        source=source,
    )


def _name(statement: Statement, number: int) -> str:
    return str(statement.names[0]) if statement.names else "(matched)" if statement.kind == "end" else f"({number})"
