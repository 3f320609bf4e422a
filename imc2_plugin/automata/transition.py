"""An edge of an automaton, as plugins and hosts see it."""

from __future__ import annotations

from dataclasses import dataclass, field

from imc2_plugin.automata.formula import Operator, fold
from imc2_plugin.automata.labels import Cubes, Label, holds, minterm
from imc2_plugin.automata.lasso import LetterLike, as_letter, true_propositions
from imc2_plugin.automata.quoting import name_text


@dataclass(frozen=True, repr=False)
class Transition:
    """Get them from `Automaton.edges_from`. `marks` holds the numbers of the acceptance sets that it is in."""

    source: int
    target: int
    marks: frozenset[int]
    _label: str | Label
    _propositions: tuple[str, ...] = field(compare=False)

    @property
    def label(self) -> str:
        """The letter of a BA automaton, or else a formula over the propositions, in Spot's syntax."""
        return self._label if isinstance(self._label, str) else fold(self._label, self._cubes_text, _joined)

    def reads(self, letter: LetterLike) -> bool:
        """Whether the edge can be taken on a letter, given as for a `Lasso`."""
        true = true_propositions(as_letter(letter))
        if isinstance(self._label, str):
            return true == {self._label}
        numbers = {number for number, name in enumerate(self._propositions) if name in true}
        return holds(self._label, frozenset(minterm(numbers, len(self._propositions))))

    def _cubes_text(self, cubes: Cubes) -> str:
        def literal(number: int) -> str:
            return "!" * (1 - number % 2) + name_text(self._propositions[number // 2])

        return " | ".join(" & ".join(map(literal, cube)) or "1" for cube in cubes) or "0"

    def __repr__(self) -> str:
        return f"<Transition {self.source} to {self.target} on {self.label!r}, marks {sorted(self.marks)}>"


def _joined(operator: Operator, texts: list[str]) -> str:
    return f"!({texts[0]})" if operator == "!" else f" {operator} ".join(f"({text})" for text in texts)
