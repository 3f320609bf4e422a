"""Reads the BA format."""

from __future__ import annotations

import re

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.edges import EdgeTable, integers
from imc2_plugin.formats import foreign
from imc2_plugin.formats.names import PackedNames
from imc2_plugin.formats.source import Source
from imc2_plugin.kernel.decoding import BaLines
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import InputError


def read_ba(source: Source, bulk: bool = True) -> Automaton:
    """With `bulk` off, the ordinary rules of the grammar do it all."""
    if "\r" in source.text or source.text[-1:] != "\n":
        text = source.text.replace("\r\n", "\n").replace("\r", "\n")
        source = source._replace(text=text if text.endswith("\n") else text + "\n")
    lines = BaLines()
    if not (bulk and lines.add_plain(source.text)):
        from imc2_plugin.formats.ba.parsing import parsed_lines

        lines = parsed_lines(source, bulk)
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
        warnings=tuple(f"{source.name}: {warning}" for warning in warnings) if warnings else (),
    )
    if isolated or not letters or not names_accepting:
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
