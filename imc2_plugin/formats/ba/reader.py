"""Reads the BA format."""

from __future__ import annotations

import re
from typing import Any

from lark import Token

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.edges import EdgeTable, integers
from imc2_plugin.formats import foreign
from imc2_plugin.formats.grammar import Grammar
from imc2_plugin.formats.names import PackedNames
from imc2_plugin.formats.source import Source
from imc2_plugin.kernel.decoding import BaLines
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.errors import InputError

_DESCRIPTIONS = {"NAME": "the name of a state", "_COMMA": "','", "_ARROW": "'->'", "_NEWLINE": "the end of the line"}
_GRAMMARS = {bulk: Grammar("ba", ["file"], _DESCRIPTIONS, bulk=bulk) for bulk in (True, False)}


def read_ba(source: Source, bulk: bool = True) -> Automaton:
    text = source.text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in source.text else source.text
    source = source._replace(text=text if text.endswith("\n") else text + "\n")
    lines = BaLines()
    for item in _parse(source, bulk):
        checkpoint()
        if isinstance(item, Token):
            lines.add_plain(item.value)
            continue
        names = [(name or "").strip(" \t") for name in item.children]
        if item.data == "state":
            lines.add_state(*names)
        else:
            lines.add_transition(*names)
    isolated, accepting_ends = lines.isolated_states(), frozenset(lines.accepting_ends())
    initial, names_accepting, letters, state_names, columns = lines.finish()
    if not initial:
        raise InputError("there is no automaton: the file has only comments", source.name, source.first_line)
    initial = list(dict.fromkeys(initial))
    warnings = []
    if not letters:
        warnings.append("there is no transition, so the language is empty")
    elif not names_accepting:
        warnings.append("no accepting state is named, so every state accepts; some tools read the opposite")
    if letters and len(initial) > 1:
        warnings.append(f"all {len(initial)} states before the transitions are initial; some tools take only the first")
    automaton = Automaton(
        initial=tuple(initial),
        edges=EdgeTable(*columns),
        letters=tuple(letters),
        accepting_ends=accepting_ends,
        state_names=PackedNames(*state_names),
        name=source.name,
        warnings=tuple(f"{source.name}: {warning}" for warning in warnings),
    )
    _refuse_other_text(source, automaton, isolated, names_accepting)
    return automaton


def _refuse_other_text(source: Source, automaton: Automaton, isolated: list[int], names_accepting: bool) -> None:
    """Other text passes the grammar too: as a list of states, or, with a comma and an arrow, as a transition."""
    first, targets = integers(automaton.edges.first), integers(automaton.edges.targets)
    reads_nothing = not targets or not (names_accepting or any(first[q] < first[q + 1] for q in watched(targets)))
    is_alone = not targets and automaton.num_states == 1
    for name in map(automaton.state_name, watched(range(automaton.num_states) if reads_nothing else isolated)):
        if kind := foreign.no_state(name, source.name, is_alone) if reads_nothing else foreign.failure_message(name):
            hint = "" if targets else "; a BA file for the empty language is the one line [0]"
            line = re.search(rf"(?m)^[ \t]*+({re.escape(name)})[ \t]*+$", source.text)
            offset = line.start(1) if line else source.text.find(name)
            raise source.error(f"this is neither HOA nor BA: it seems to be {kind}{hint}", offset)


def _parse(source: Source, bulk: bool) -> list[Any]:
    try:
        grammar = _GRAMMARS[bulk]
        return grammar.tokens(source.text, "PLAIN_LINES") or list(grammar.parse(source, source.text).children)
    except InputError as error:
        if "->" not in source.text and (kind := foreign.failure_message(source.text.lstrip().partition("\n")[0])):
            raise InputError(f"this is neither HOA nor BA: it seems to be {kind}", *error.args[1:]) from None
        hint = "a BA transition is letter,source->target, and a comma inside a name needs brackets around it"
        raise InputError(f"{error.cause}; {hint}", *error.args[1:]) from None
