"""What the propositions of B mean in a Petri net."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from typing import Self

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.formats.nets.contest import Property
from imc2_plugin.formats.source import line_breaks
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import InputError, quoted, some_of
from imc2_plugin.systems.net import MOST_TOKENS, Comparison, Enabled, Fires, Net, NetAtom, is_marked


class NamedNet(Net):
    """A net from a file. B may call its nodes by their names, and may compare their tokens."""

    def with_propositions_of(self, b: Automaton) -> Self:
        atoms, warnings = _atoms(self, b)
        return self.observed_by(atoms).with_fields(warnings=tuple(dict.fromkeys([*self.warnings, *warnings])))


def _atoms(net: Net, b: Automaton) -> tuple[dict[str, NetAtom], list[str]]:
    """With warnings."""
    warnings, of_file = [], b if isinstance(b, Property) else None

    def place_of(name: str) -> tuple[str, int | None]:
        return (b.name, None) if of_file is None else _place_in_file(name, of_file)

    def known(name: str, is_place: bool) -> str:
        ids, what = (net.marking, "place") if is_place else (net.transitions, "transition")
        named = [id_ for id_ in net.aliases.get(name, ()) if id_ in ids]
        if name in ids:
            if named:
                doubt = f"{quoted(name)} is read as the {what} with that id, but is also the name of {some_of(named)}"
                warnings.append(f"{net.name}: {doubt}")
            return name
        if not named:
            names = [*ids, *(alias for alias, each in net.aliases.items() if not ids.keys().isdisjoint(each))]
            raise net.stranger(name, what, names, *place_of(name))
        if len(named) > 1:
            cause = f"{quoted(name)} is the name of several {what}s of {net.name}; use their ids, {some_of(named)}"
            raise InputError(cause, *place_of(name))
        return named[0]

    given = {} if of_file is None else of_file.meanings
    atoms = {
        name: _with_ids(given.get(name) or net.vocabulary.get(name) or _parsed(name, b), known, b)
        for name in watched(b.propositions)
    }
    return atoms, warnings


def _place_in_file(name: str, b: Property) -> tuple[str, int | None]:
    text = b.source.text
    found = re.compile(rf">\s*+{re.escape(name)}\s*+<").search(text, max(0, text.find(b.name)))
    return b.source.name, found and b.source.first_line + line_breaks(text, found.start())


def _with_ids(atom: NetAtom, known: Callable[[str, bool], str], b: Automaton) -> NetAtom:
    if not isinstance(atom, Comparison):
        if atom.transitions is None:
            return atom
        ids = tuple(dict.fromkeys([known(name, False) for name in watched(atom.transitions)]))
        return Fires(ids) if isinstance(atom, Fires) else Enabled(ids, atom.negated)
    weights: Counter[str] = Counter()
    for place, weight in watched(atom.terms):
        weights[known(place, True)] += weight
    if any(abs(weight) > MOST_TOKENS for weight in weights.values()):
        raise InputError("a factor does not fit into 64 bits", b.name)
    return atom._replace(terms=tuple([term for term in weights.items() if term[1]]))


def _parsed(name: str, b: Automaton) -> NetAtom:
    if not re.search(r"[<>=≤≥≠(]", name):
        return is_marked(name)  # which will be blamed as a place
    from imc2_plugin.formats.nets.atom_text import read_atom

    return read_atom(name, b.name)
