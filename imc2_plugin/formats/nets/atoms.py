"""What the propositions of B mean in a Petri net."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.formats.nets.contest import Property
from imc2_plugin.formats.source import line_breaks
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import InputError
from imc2_plugin.systems.net import MOST_TOKENS, Enabled, Net, NetAtom, is_marked


def net_atoms(net: Net, b: Automaton) -> dict[str, NetAtom]:
    def known(name: str, is_place: bool) -> str:
        ids = net.marking if is_place else net.transitions
        if (id_ := net.aliases.get(name, name)) not in ids:
            names = [*ids, *(alias for alias, each in net.aliases.items() if each in ids)]
            raise net.stranger(name, "place" if is_place else "transition", names, *_place_of(name, b))
        return id_

    given = b.meanings if isinstance(b, Property) else {}
    return {
        name: _with_ids(given.get(name) or net.vocabulary.get(name) or _parsed(name, b), known, b)
        for name in watched(b.propositions)
    }


def _place_of(name: str, b: Automaton) -> tuple[str, int | None]:
    if not isinstance(b, Property):
        return b.name, None
    text = b.source.text
    found = re.compile(rf">\s*+{re.escape(name)}\s*+<").search(text, max(0, text.find(b.name)))
    return b.source.name, found and b.source.first_line + line_breaks(text, found.start())


def _with_ids(atom: NetAtom, known: Callable[[str, bool], str], b: Automaton) -> NetAtom:
    if isinstance(atom, Enabled):
        if atom.transitions is None:
            return atom
        return atom._replace(transitions=tuple(dict.fromkeys([known(x, False) for x in watched(atom.transitions)])))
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
