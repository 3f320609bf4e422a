"""The question L(a) ⊆ L(b) where B is a formula, set up for the kernel."""

from __future__ import annotations

from imc2_plugin.automata.alphabets import alike
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.engines.automata.coding import Alphabet
from imc2_plugin.engines.automata.conditions import a_with_tableau
from imc2_plugin.engines.automata.prepared import graph_of
from imc2_plugin.kernel.core import Judge, Membership, Meter, Stepper
from imc2_plugin.kernel.formulas import Evaluation, Subformulas, Tableau, TableauProduct
from imc2_plugin.logic.specification import Specification
from imc2_plugin.logic.violation import Violation
from imc2_plugin.logic.windows import windows_of


class FormulaPair:
    """Neither formula is translated. `graphs` has only the model, which is A unless that is a formula too."""

    def __init__(self, a: Automaton, b: Specification) -> None:
        self.a, self.b = alike(a, b)[0], b
        self.violation = Violation(self.a, b)
        self.alphabet = Alphabet(self.a, b)
        self.graphs = (graph_of(self.violation.model),)
        table, wide = self.violation.table, self.violation.acceptance.wide
        self.windows, places = windows_of(table), self.alphabet.bits(table.atoms)
        self._table = Subformulas(table.kinds, table.sorts, table.arguments, wide, places, self.windows)

    def judges(self, meter: Meter) -> tuple[Judge, Judge]:
        if not isinstance(self.a, Specification):
            return self.sampled(meter)
        letters = self.alphabet.new_letters()
        a, b = (Evaluation(self._table, x, letters, meter) for x in (self.violation.premise, self.violation.conclusion))
        return a, b

    def sampled(self, meter: Meter) -> tuple[Membership, Judge]:
        """A has to be an automaton."""
        letters = self.alphabet.new_letters()
        a = Stepper(self.graphs[0], letters, self.alphabet.mapping(self.a), meter)
        return Membership(a), Evaluation(self._table, self.violation.conclusion, letters, meter)

    def product(self, meter: Meter) -> TableauProduct:
        violation, sets = self.violation, self.violation.acceptance
        model = Stepper(self.graphs[0], self.alphabet.new_letters(), self.alphabet.mapping(violation.model), meter)
        tableau = Tableau(self._table, sets.untils, sets.options, sets.conditions, violation.wanted, meter)
        joint = a_with_tableau(violation.model, sets.condition, sets.num_sets)
        return TableauProduct(model, tableau, violation.root, violation.labels, joint)
