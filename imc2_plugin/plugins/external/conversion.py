"""A pair in the form that a prover needs, with safe names, and the way back to the user's letters.

Every pair is trimmed: Spot 2.13, for one, complements some automata with unreachable states wrongly.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

from imc2_plugin.automata.alphabets import alike, binary, joint_propositions
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.buchi import state_based_buchi
from imc2_plugin.automata.explicit import letter_classes, over_letters
from imc2_plugin.automata.lasso import Lasso, Letter
from imc2_plugin.contract.query import Query
from imc2_plugin.engines.automata.prepared import trimmed
from imc2_plugin.formats.ba.writer import ba_text
from imc2_plugin.formats.hoa.writer import write_hoa


class ExplicitPair:
    """State-based Büchi automata over shared letters, none of which a label of the query splits.

    The letters are named x0, x1, … so that a run of them can be cut apart.
    """

    def __init__(self, query: Query) -> None:
        a, b = (trimmed(state_based_buchi(trimmed(x))) for x in alike(query.a.whole, query.b.whole))
        self._letters: dict[str, Letter]
        if a.letters is None:
            classes = {f"x{index}": true for index, true in enumerate(letter_classes(a, b))}
            self._letters = dict(classes)
            a, b = over_letters(a, classes), trimmed(over_letters(b, classes))
        else:
            names = {letter: f"x{index}" for index, letter in enumerate(_joint_letters(a, b))}
            self._letters = {name: letter for letter, name in names.items()}
            a, b = (replace(x, letters=tuple(names[letter] for letter in x.letters or ())) for x in (a, b))
        self._automata = {"a": a, "b": b}

    def ba_files(self) -> dict[str, str]:
        # Tools disagree on a file with no transition. This is the empty language for all of them.
        empty = "0\nx0,0->0\nx0,0->1\n1\n"
        return {f"{side}.ba": ba_text(x) if x.num_edges else empty for side, x in self._automata.items()}

    def hoa_files(self) -> dict[str, str]:
        """Each label is one letter, numbered in binary."""
        return {f"{side}.hoa": write_hoa(binary(x, tuple(self._letters))) for side, x in self._automata.items()}

    def word(self, stem: str, loop: str) -> Lasso | None:
        parts = [re.findall(r"x\d+", part) for part in (stem, loop)]
        if not parts[1] or not self._letters.keys() >= {*parts[0], *parts[1]}:
            return None
        return Lasso(*([self._letters[name] for name in part] for part in parts))


class SymbolicPair:
    """The automata with their own conditions, over propositions p0, p1, … Explicit letters are numbered in binary."""

    def __init__(self, query: Query) -> None:
        a, b = map(trimmed, alike(query.a.whole, query.b.whole))
        self._automata = {"a": a, "b": b}
        self._letters = None if a.letters is None else _joint_letters(a, b)
        self._propositions = joint_propositions(a, b)

    def hoa_files(self) -> dict[str, str]:
        return {f"{side}.hoa": write_hoa(self._renamed(automaton)) for side, automaton in self._automata.items()}

    def word(self, stem: Iterable[list[int]], loop: Iterable[list[int]]) -> Lasso:
        """The word whose letters list the numbers of their true propositions."""
        return Lasso(map(self._letter, stem), map(self._letter, loop))

    def _renamed(self, automaton: Automaton) -> Automaton:
        if self._letters is not None:
            return binary(automaton, self._letters)
        names = {name: f"p{index}" for index, name in enumerate(self._propositions)}
        return replace(automaton, propositions=tuple(names[name] for name in automaton.propositions))

    def _letter(self, true: list[int]) -> Letter:
        if self._letters is None:
            return frozenset(self._propositions[number] for number in true)
        return self._letters[sum(1 << bit for bit in true)]


def _joint_letters(a: Automaton, b: Automaton) -> tuple[str, ...]:
    return tuple(dict.fromkeys((a.letters or ()) + (b.letters or ())))
