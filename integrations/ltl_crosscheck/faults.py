"""Compares a translator's automata with Spot's and with each other, and makes a faulty formula small."""

from __future__ import annotations

from typing import Any, NamedTuple

import spot
from formulas import smaller
from translators import Translator

from imc2_plugin import Result, check_complement, check_equivalence

_MOST_TRIALS = 60
_SIDES = {"a": "only it accepts", "b": "only Spot's accepts", "both": "both accept", "neither": "both reject"}


class Outcome(NamedTuple):
    """The status is "passed", "spared", "timed out", "undecided", or a kind of fault: "crashed" or "wrong"."""

    status: str
    detail: str = ""

    @property
    def is_fault(self) -> bool:
        return self.status in ("crashed", "wrong")


class Examiner:
    def __init__(self, translator: Translator, options: dict[str, Any]) -> None:
        self.translator = translator
        self._options = options

    def examine(self, formula: Any) -> Outcome:
        if self.translator.is_spared(formula):
            return Outcome("spared")
        renaming = spot.relabeling_map()
        given = formula if self.translator.takes_any_name else spot.relabel(formula, spot.Pnn, renaming)
        names = {new.ap_name(): old.ap_name() for new, old in renaming.items()}
        positive = self.translator.translate(given)
        if positive.automaton is None:
            return Outcome(positive.status, positive.complaint)
        same = check_equivalence(positive.automaton, given, **self._options)
        if same.refuted:
            return Outcome("wrong", f"its automaton differs from Spot's: {_evidence(same, names)}")
        negation = spot.formula.Not(given)
        negative = self.translator.translate(negation)
        if negative.automaton is None:
            return Outcome(negative.status, negative.complaint and f"on the negation {negative.complaint}")
        opposite = check_complement(positive.automaton, negative.automaton, **self._options)
        if opposite.refuted:
            return Outcome("wrong", f"its automaton and its negation's clash: {_evidence(opposite, names)}")
        return Outcome("undecided" if "unknown" in (same.verdict, opposite.verdict) else "passed")

    def smallest(self, formula: Any, fault: Outcome) -> tuple[Any, Outcome]:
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

    def spelled(letter: Any) -> str:
        literals = ["!" * (x not in letter) + str(spot.formula.ap(names.get(x, x))) for x in word.propositions]
        return " & ".join(literals) or "1"

    stem, loop = "".join(f"{spelled(x)}; " for x in word.stem), "; ".join(map(spelled, word.loop))
    return f"{_SIDES[word.accepted_by]} {stem}cycle{{{loop}}}"
