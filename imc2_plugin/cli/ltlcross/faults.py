"""Compares a translator's automata with the formula and with each other, and makes a faulty formula small."""

from __future__ import annotations

from typing import Any, NamedTuple

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Lasso, true_propositions
from imc2_plugin.automata.spelling import word_text
from imc2_plugin.cli.ltlcross.formulas import Tree, applied, smaller
from imc2_plugin.cli.ltlcross.syntaxes import text_of
from imc2_plugin.cli.ltlcross.translators import Translator
from imc2_plugin.contract.result import Result
from imc2_plugin.formats.ltl.reader import read_printed_formula
from imc2_plugin.formats.with_spot.library import SpotMissingError
from imc2_plugin.pipeline.defaults import check_complement, check_equivalence
from imc2_plugin.support.errors import InputError

_MOST_TRIALS = 60
_SIDES = {"a": "it accepts", "b": "it rejects", "both": "both accept", "neither": "both reject"}


class Outcome(NamedTuple):
    """The status is one of `summary.STATUSES`. The automaton is that of the formula, if the translator gave one."""

    status: str
    detail: str = ""
    automaton: Automaton | None = None

    @property
    def is_fault(self) -> bool:
        return self.status in ("crashed", "wrong")


class Examiner:
    def __init__(self, translator: Translator, options: dict[str, Any] | None) -> None:
        """With no options, nothing is compared."""
        self.translator = translator
        self._options = options

    def examine(self, formula: Tree) -> Outcome:
        if self.translator.is_spared(formula):
            return Outcome("spared")
        renaming = {} if self.translator.takes_any_name else formula.plain_names()
        given, names = formula.renamed(renaming), {new: old for old, new in renaming.items()}
        positive = self.translator.translate(given)
        if positive.automaton is None or self._options is None:
            return Outcome(positive.status, positive.complaint, positive.automaton)
        try:
            outcome = self._compare(positive.automaton, given, names, self._options)
        except SpotMissingError:
            raise
        except InputError as error:
            if error.source != self.translator.name:
                raise
            outcome = Outcome("crashed", f"its automaton cannot be compared: {error.cause}")
        return outcome._replace(automaton=positive.automaton)

    def _compare(self, positive: Automaton, given: Tree, names: dict[str, str], options: dict[str, Any]) -> Outcome:
        same = check_equivalence(positive, read_printed_formula(text_of(given), given.atoms()), **options)
        if same.refuted:
            return Outcome("wrong", f"its automaton differs from the formula: {_evidence(same, names)}")
        negation = applied("!", given)
        negative = self.translator.translate(negation)
        if negative.automaton is None:
            return Outcome(negative.status, negative.complaint and f"on the negation {negative.complaint}")
        opposite = check_complement(positive, negative.automaton, **options)
        if opposite.refuted:
            return Outcome("wrong", f"its automaton and its negation's clash: {_evidence(opposite, names)}")
        return Outcome("undecided" if "unknown" in (same.verdict, opposite.verdict) else "passed")

    def smallest(self, formula: Tree, fault: Outcome) -> tuple[Tree, Outcome]:
        """A formula with the same kind of fault, that loses it with any one step of shrinking."""
        trials = _MOST_TRIALS
        pending = smaller(formula)
        while pending and trials:
            candidate, trials = pending.pop(0), trials - 1
            if (outcome := self.examine(candidate)).status == fault.status:
                formula, fault, pending = candidate, outcome, smaller(candidate)
        return formula, fault


def _evidence(result: Result, names: dict[str, str]) -> str:
    word = result.counterexample
    if word is None:
        return f"{result.decided_by} says so, but gave no word"
    parts = (
        [{names.get(x, x) for x in true_propositions(letter)} for letter in part] for part in (word.stem, word.loop)
    )
    propositions = tuple([names.get(name, name) for name in word.propositions])
    return f"{_SIDES[word.accepted_by]} {word_text(Lasso(*parts), propositions)}"
