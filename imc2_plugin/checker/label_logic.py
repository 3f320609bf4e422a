"""Questions about the labels of a pair of automata, answered without listing valuations."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import ExitStack
from functools import cached_property
from typing import TYPE_CHECKING, Any

from imc2_plugin.automata.alphabets import joint_propositions
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.diagrams import decision_diagrams
from imc2_plugin.automata.labels import only_cube, renumbered
from imc2_plugin.automata.lasso import Letter

if TYPE_CHECKING:
    from imc2_plugin.automata.diagrams import Diagrams


class LabelLogic(ExitStack):
    """For automata that are `alike`. Use it as a context, which holds the decision diagrams once some are needed."""

    def __init__(self, a: Automaton, b: Automaton) -> None:
        super().__init__()
        self._a, self._b = a, b
        self._number = {name: index for index, name in enumerate(joint_propositions(a, b))}
        self._known: dict[tuple[Automaton, int], Any] = {}
        self._covers: dict[tuple[int, frozenset[frozenset[int]]], bool] = {}

    def edges(self, automaton: Automaton, state: int) -> Iterator[tuple[int, int, frozenset[int]]]:
        """The label, target and marks of each edge from a state that some letter can take."""
        for label, target, marks in automaton.edges.leaving(state):
            if automaton.letters is not None or self._is_satisfiable(automaton, label):
                yield label, target, automaton.mark_sets[marks]

    def only_letter(self, label: int) -> Letter | None:
        """The letter of a label of A, if it has just one."""
        if self._a.letters is not None:
            return self._a.letters[label]
        cube = only_cube(self._a.labels[label], len(self._number))
        return None if cube is None else frozenset(self._a.propositions[x >> 1] for x in cube if x & 1)

    def is_covered(self, label: int, options: Collection[frozenset[int]]) -> bool:
        """Whether each letter of a label of A satisfies all the labels of B in one of the options."""
        key = label, frozenset(options)
        if key not in self._covers:
            uncovered = self._diagram(self._a, label)
            for option in key[1]:
                served = uncovered
                for label_of_b in option:
                    served &= self._diagram(self._b, label_of_b)
                uncovered &= ~served
            self._covers[key] = not uncovered.satisfiable()
        return self._covers[key]

    def _is_satisfiable(self, automaton: Automaton, index: int) -> bool:
        label = automaton.labels[index]
        return bool(label if isinstance(label, tuple) else self._diagram(automaton, index).satisfiable())

    def _diagram(self, automaton: Automaton, index: int) -> Any:
        if (automaton, index) not in self._known:
            (label,) = renumbered([automaton.labels[index]], [self._number[name] for name in automaton.propositions])
            self._known[automaton, index] = self._diagrams.of(label)
        return self._known[automaton, index]

    @cached_property
    def _diagrams(self) -> Diagrams:
        return self.enter_context(decision_diagrams(self._a.name))
