"""A formula as A, against an automaton. The kernel translates it, only as far and as finely as B needs."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import closing, suppress
from typing import Any, cast

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.edges import EdgeTable
from imc2_plugin.automata.labels import Label
from imc2_plugin.checker.claims import FOURTH_VERSION
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.query import Query
from imc2_plugin.engines.automata.attempt import PROOF_METHODS
from imc2_plugin.engines.automata.coding import CodedWord, Pair
from imc2_plugin.engines.automata.portfolio import Portfolio
from imc2_plugin.kernel.core import Judge, Membership, Meter
from imc2_plugin.kernel.formulas import Evaluation, Subformulas, Tableau, TableauAutomaton
from imc2_plugin.logic.specification import Specification
from imc2_plugin.logic.translation import Translation, state_name
from imc2_plugin.support.bitsets import bits
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.errors import InputError
from imc2_plugin.support.memory import OverBudgetError
from imc2_plugin.support.progress import announce

_FIRST_WORK, _GROWTH = 2_000_000, 4
_SHARE_OF_SEARCHING = 0.5  # of the work of the translation
_TASKS = PROOF_METHODS | {"guided"}


def premise_pair(query: Query) -> Pair:
    """Its A is the formula's automaton, or else a part of that, in which it has `found` a counterexample."""
    a, b, options = cast(Specification, query.a), query.b, query.options
    translator, work = Translator(a.translation(beside=b)), _FIRST_WORK
    while True:
        announce("translating the formula")
        translator.run(work)
        pair = _PremisePair(translator, b)
        if translator.finished:
            return pair
        pair.found = _search(pair, options, _SHARE_OF_SEARCHING * work)
        if pair.found is not None:
            return pair
        work *= _GROWTH


def _search(part: Pair, options: Options, work: float) -> CodedWord | None:
    """What is too much for a search now is left to that of the whole automaton."""
    with closing(Portfolio(part, options, _TASKS, work)) as portfolio, suppress(InputError, OverBudgetError):
        while not portfolio.finished:
            checkpoint()
            portfolio.take_turn()
    return portfolio.counterexample


class Translator:
    """The twin of `Translation.automaton`. A label also has one way to choose the propositions that are not wanted."""

    def __init__(self, translation: Translation) -> None:
        self.translation, table, sets = translation, translation.table, translation.acceptance
        places = range(len(table.atoms))  # an alphabet begins with the propositions of A
        self.subformulas = Subformulas(
            table.kinds, table.sorts, table.arguments, sets.wide, places, translation.windows
        )
        meter = Meter(checkpoint)
        self._tableau = Tableau(self.subformulas, sets.untils, sets.options, sets.conditions, translation.wanted, meter)
        self._built = TableauAutomaton(self._tableau, translation.root)
        self._labels: list[Label] = []

    @property
    def finished(self) -> bool:
        return self._built.finished

    def run(self, work: int) -> None:
        self._built.run(work)

    def automaton(self) -> Automaton:
        """Until the translator has finished, it accepts only some of the formula's words."""
        built, translation = self._built, self.translation
        states, labels, mark_sets = built.counts
        for label in watched(range(len(self._labels), labels)):
            self._labels.append(translation.label(map(bits, built.guards_of(label))))
        sets = frozenset(range(len(translation.acceptance.untils) + len(translation.acceptance.options)))
        marks = [sets.difference(built.missing_from(number)) for number in watched(range(mark_sets))]
        names = _StateNames(self._tableau, states)
        return translation.assembled(EdgeTable(*built.columns()), self._labels, marks, self._tableau.formulas_of, names)


class _StateNames(Sequence[str]):
    """Only a certificate asks for them."""

    def __init__(self, tableau: Tableau, count: int) -> None:
        self._tableau, self._count = tableau, count

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, state: Any) -> Any:
        return state_name(self._tableau.formulas_of(range(self._count)[state]))


class _PremisePair(Pair):
    least_version = FOURTH_VERSION

    def __init__(self, translator: Translator, b: Automaton) -> None:
        super().__init__(translator.automaton(), b)
        self._translator = translator

    def judges(self, meter: Meter) -> tuple[Judge, Judge]:
        """The formula judges a word itself, since its automaton lacks words that only differ where B does not look."""
        translator = self._translator
        if translator.translation.domains:  # only the labels know which letters are possible
            return self.memberships(meter)
        letters = self.alphabet.new_letters()
        formula = Evaluation(translator.subformulas, translator.translation.formula, letters, meter)
        return formula, Membership(self.steppers(letters, meter)[1])
