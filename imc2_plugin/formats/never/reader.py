"""Reads never claims. A claim accepts the words that it matches."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.building import explore
from imc2_plugin.automata.labels import Label
from imc2_plugin.formats.grammar import Grammar
from imc2_plugin.formats.never.flow import Flow, Statement
from imc2_plugin.formats.never.guards import Expressions, Guards
from imc2_plugin.formats.source import Source, blanked
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import some_of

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
_GRAMMAR = Grammar("never", ["file"], _DESCRIPTIONS, Expressions())

# Strings match only to be kept.
_NO_CODE = (
    r'(?ms)(?P<kept>"(?:[^"\\\n]|\\.)*+")|/\*.*?\*/|//[^\n]*+'
    r"|^[ \t]*+#[ \t]*+ifdef[ \t]++NOTES\b.*?^[ \t]*+#[ \t]*+endif"
    r"|^[ \t]*+#[ \t]*+define[ \t]++(?P<macro>\w++)(?:\\\r?\n|[^\n])*+"
)
_UNSUPPORTED = (
    r'"(?:[^"\\\n]|\\.)*+"|(?P<name>#[ \t]*+\w++'
    r"|(?<![\w.@])(?:d_step|unless|printf|printm|run|inline|for|select|timeout|np_"
    r"|c_code|c_expr|proctype|active|bit|bool|byte|short|int|unsigned|mtype|chan)\b(?!\s*+:))"
    r"|(?P<assignment>(?<![<>!=])=(?!=)|\+\+|--)|(?P<channel>\?)"
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class NeverClaim(Automaton):
    """It keeps its text, since older certificates speak of the states that Spot made of that."""

    source: Source


def read_never_claims(source: Source) -> list[Automaton]:
    no_code = [match for match in watched(re.finditer(_NO_CODE, source.text)) if not match["kept"]]
    text = blanked(source.text, no_code)
    for found in watched(re.finditer(_UNSUPPORTED, text)):
        if found.lastgroup:
            what = (
                found["name"]
                or {"assignment": "an assignment", "channel": "an operation on a channel"}[found.lastgroup]
            )
            raise source.error(f"{what} is not supported in a never claim", found.start())
    macros = {match["macro"] for match in no_code if match["macro"]}
    return [_automaton(source, text, claim.children[1], macros) for claim in _GRAMMAR.parse(source, text).children]


def _automaton(source: Source, text: str, body: Any, macros: set[str]) -> Automaton:
    guards = Guards(text)
    flow = Flow(source, body, guards)
    label_numbers: dict[Label, int] = {}

    def successors(statement: Statement) -> Iterator[tuple[int, Statement, int]]:
        for label, target in flow.edges(statement):
            if label:
                yield label_numbers.setdefault(label, len(label_numbers)), target, statement.accepts

    statements, edges = explore([flow.start], successors, source.name)
    warnings = []
    if used := macros.intersection(guards.propositions):
        warnings.append(
            f"{source.name}: #define is not expanded, so each of these stays a proposition: {some_of(used)}"
        )
    return NeverClaim(
        initial=(0,),
        edges=edges,
        propositions=tuple(guards.propositions),
        labels=tuple(label_numbers),
        state_names=tuple(map(_name, statements, range(len(statements)))),
        name=source.name,
        warnings=tuple(warnings),
        source=source,
    )


def _name(statement: Statement, number: int) -> str:
    return str(statement.names[0]) if statement.names else "(matched)" if statement.kind == "end" else f"({number})"
