"""Questions about the labels of a pair of automata, answered without listing valuations."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import ExitStack
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

from imc2_plugin.automata.alphabets import joint_propositions
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.diagrams import TooHardError, decision_diagrams
from imc2_plugin.automata.labels import only_cube, renumbered
from imc2_plugin.automata.lasso import Letter
from imc2_plugin.checker import splitting
from imc2_plugin.support.clock import watched

if TYPE_CHECKING:
    from imc2_plugin.automata.diagrams import Diagrams


class LabelLogic(ExitStack):
    """For automata that are `alike`. Use it as a context, which holds the decision diagrams once some are needed."""

    def __init__(self, a: Automaton, b: Automaton) -> None:
        super().__init__()
        self._a, self._b = a, b
        self._labels_of_a: Sequence[Any] = a.labels
        self._diagrams_have_failed = False
        self._number = {name: index for index, name in enumerate(joint_propositions(a, b))}
        self._only_letters: dict[int, Letter | None] = {}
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
        if label not in self._only_letters:
            cube, names = only_cube(self._a.labels[label], len(self._number)), self._a.propositions
            true = None if cube is None else frozenset(names[literal >> 1] for literal in cube if literal & 1)
            self._only_letters[label] = true
        return self._only_letters[label]

    def is_covered(self, label: int, options: Collection[frozenset[int]]) -> bool:
        """Whether each letter of a label of A satisfies all the labels of B in one of the options."""
        key = label, frozenset(options)
        if key not in self._covers:
            self._covers[key] = self._decide_cover(*key)
        return self._covers[key]

    def _decide_cover(self, label: int, options: Collection[frozenset[int]]) -> bool:
        """Diagrams are mostly faster, but all labels share their order of propositions, which may suit none."""
        of_a, of_b = self._labels_of_a[label], [[self._labels_of_b[index] for index in option] for option in options]
        are_cubes = all(isinstance(each, tuple) for each in chain([of_a], *of_b))
        if not (are_cubes and self._diagrams_have_failed):
            try:
                return self._decide_by_diagrams(label, options)
            except (TooHardError, MemoryError):
                if not are_cubes:
                    raise
            self._diagrams_have_failed = True
            self._known.clear()
            vars(self).pop("_diagrams", None)
            self.close()
        return splitting.is_covered(of_a, of_b)

    def _decide_by_diagrams(self, label: int, options: Collection[frozenset[int]]) -> bool:
        uncovered = self._diagram(self._a, label)
        for option in options:
            served = uncovered
            for label_of_b in watched(option):
                served &= self._diagram(self._b, label_of_b)
            uncovered &= ~served
        return not uncovered.satisfiable()

    def _is_satisfiable(self, automaton: Automaton, index: int) -> bool:
        label = automaton.labels[index]
        return bool(label if isinstance(label, tuple) else self._diagram(automaton, index).satisfiable())

    def _diagram(self, automaton: Automaton, index: int) -> Any:
        if (automaton, index) not in self._known:
            labels = self._labels_of_a if automaton is self._a else self._labels_of_b
            self._known[automaton, index] = self._diagrams.of(labels[index])
        return self._known[automaton, index]

    @cached_property
    def _labels_of_b(self) -> Sequence[Any]:
        """Over the propositions of both, of which A's come first."""
        return renumbered(self._b.labels, [self._number[name] for name in self._b.propositions])

    @cached_property
    def _diagrams(self) -> Diagrams:
        return self.enter_context(decision_diagrams(self._a.name))
