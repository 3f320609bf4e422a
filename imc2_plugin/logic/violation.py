"""A formula is never complemented: L(a) ⊆ L(b) fails just if some word of A satisfies its negation."""

from __future__ import annotations

from imc2_plugin.automata.alphabets import ALL_WORDS
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.formula import Formula, Operator, fold
from imc2_plugin.automata.labels import Cubes
from imc2_plugin.logic.acceptance import Acceptance
from imc2_plugin.logic.memory import with_memory
from imc2_plugin.logic.normal_form import TRUE, NormalForm, formula_of_literal
from imc2_plugin.logic.specification import Specification
from imc2_plugin.support.clock import watched


class Violation:
    """The counterexamples are the words of `model` that satisfy `root`. A is over propositions.

    If A is a formula too, it is the `premise` and a part of the root, and the model is the automaton of all words.
    """

    def __init__(self, a: Automaton, b: Specification) -> None:
        self.model = ALL_WORDS if isinstance(a, Specification) else a
        irregular = {index: label for index, label in enumerate(self.model.labels) if isinstance(label, Formula)}
        names = a.propositions if irregular or isinstance(a, Specification) else ()
        self.table = table = NormalForm(dict.fromkeys(names + b.propositions))
        self.premise = table.add(a.formula) if isinstance(a, Specification) else TRUE
        self.conclusion = table.add(b.conclusion)
        self.root = with_memory(table, table.all_of([self.premise, self.conclusion ^ 1]))
        self.acceptance = Acceptance(table, self.root)
        known: dict[Formula[Cubes], int] = {}
        # The labels that are no sums of cubes, as plain formulas.
        self.labels = {index: fold(label, self._of_cubes, self._joined, known) for index, label in irregular.items()}
        self.wanted = self.acceptance.wanted(self.labels.values())

    def _of_cubes(self, cubes: Cubes) -> int:
        """A's propositions come first in the table, so only the offset and the sign of a literal differ."""
        return self.table.any_of([self.table.all_of(map(formula_of_literal, cube)) for cube in watched(cubes)])

    def _joined(self, operator: Operator, parts: list[int]) -> int:
        if operator == "!":
            return parts[0] ^ 1
        return self.table.all_of(parts) if operator == "&" else self.table.any_of(parts)
