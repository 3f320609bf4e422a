"""A pair in the form that a prover needs, with safe names, and the way back to the user's letters."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

from imc2_plugin.automata.alphabets import alike, binary, joint_propositions
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.buchi import state_based_buchi
from imc2_plugin.automata.explicit import letter_classes, over_letters
from imc2_plugin.automata.lasso import Lasso, Letter
from imc2_plugin.formats.ba_writer import to_ba
from imc2_plugin.formats.hoa_writer import to_hoa
from imc2_plugin.search.query import Query


class BaPair:
    """Files a.ba and b.ba over shared letters, which are named x0, x1, … so that a run of them can be split."""

    def __init__(self, query: Query) -> None:
        a, b = map(state_based_buchi, alike(query.a, query.b))
        self._letters: dict[str, Letter]
        if a.letters is None:
            classes = {f"x{index}": true for index, true in enumerate(letter_classes(a, b))}
            self._letters = dict(classes)
            a, b = over_letters(a, classes), over_letters(b, classes)
        else:
            names = {letter: f"x{index}" for index, letter in enumerate(_joint_letters(a, b))}
            self._letters = {name: letter for letter, name in names.items()}
            a, b = (replace(x, letters=tuple(names[letter] for letter in x.letters or ())) for x in (a, b))
        self.files = {f"{side}.ba": _ba_with_a_transition(x) for side, x in (("a", a), ("b", b))}

    def word(self, stem: str, loop: str) -> Lasso | None:
        parts = [re.findall(r"x\d+", part) for part in (stem, loop)]
        if not parts[1] or not self._letters.keys() >= {*parts[0], *parts[1]}:
            return None
        return Lasso(*([self._letters[name] for name in part] for part in parts))


def _ba_with_a_transition(automaton: Automaton) -> str:
    text = to_ba(replace(automaton, state_names=None))
    # Tools disagree on a file with no transition. This is the empty language for all of them.
    return text if automaton.num_edges else "0\nx0,0->0\nx0,0->1\n1\n"


class HoaPair:
    """Files a.hoa and b.hoa over propositions p0, p1, … Explicit letters are numbered in binary."""

    def __init__(self, query: Query, as_buchi: bool = False) -> None:
        pair = alike(query.a, query.b)
        self._letters = None if pair[0].letters is None else _joint_letters(*pair)
        self._propositions = joint_propositions(*pair)
        names = {name: f"p{index}" for index, name in enumerate(self._propositions)}
        self.files = {}
        for side, automaton in zip("ab", map(state_based_buchi, pair) if as_buchi else pair, strict=True):
            if self._letters is None:
                renamed = replace(automaton, propositions=tuple(names[name] for name in automaton.propositions))
            else:
                renamed = binary(automaton, self._letters)
            self.files[f"{side}.hoa"] = to_hoa(replace(renamed, state_names=None))

    def word(self, stem: Iterable[list[int]], loop: Iterable[list[int]]) -> Lasso:
        """The word whose letters list the numbers of their true propositions."""
        return Lasso(map(self._letter, stem), map(self._letter, loop))

    def _letter(self, true: list[int]) -> Letter:
        if self._letters is None:
            return frozenset(self._propositions[number] for number in true)
        return self._letters[sum(1 << bit for bit in true)]


def _joint_letters(a: Automaton, b: Automaton) -> tuple[str, ...]:
    return tuple(dict.fromkeys((a.letters or ()) + (b.letters or ())))
