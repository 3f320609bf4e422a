"""The teacher of a learning loop."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable
from dataclasses import asdict, replace
from typing import Unpack

from imc2_plugin.automata.alphabets import alike, joint_propositions
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Lasso, LetterLike, required_lasso
from imc2_plugin.automata.spelling import in_spelling_of, reconciled
from imc2_plugin.checker import replay
from imc2_plugin.contract.answer import Guarantee
from imc2_plugin.contract.options import Options, OptionValues
from imc2_plugin.contract.result import Counterexample
from imc2_plugin.engines.automata.paper import guarantee_of, max_visits
from imc2_plugin.engines.automata.shrink import shrink_by_asking
from imc2_plugin.engines.membership import answer_membership, is_accepted
from imc2_plugin.oracle.black_box import BlackBox
from imc2_plugin.pipeline.checks import Pipeline
from imc2_plugin.pipeline.defaults import default_pipeline
from imc2_plugin.pipeline.provers import chosen_provers
from imc2_plugin.support.clock import OutOfTimeError, time_limit
from imc2_plugin.support.errors import InputError, PluginError, some_of
from imc2_plugin.support.memory import memory_budget

# Words of mean length 5, where the paper's 1/2 would give 2: a black box has no structure to make them longer.
_BLACK_BOX_DEFAULTS: OptionValues = {"stop_probability": 0.2, "max_visits": 64}


class EquivalenceOracle:
    """Answers a learner's questions about a target language.

    The target is anything that `load` takes, or a function from a Lasso to a bool, with its `alphabet`.
    The options are those of a check, except that `delta` covers all the rounds together.
    docs/learning.md says what None from `find_counterexample` does and does not mean.
    """

    def __init__(
        self,
        target: object,
        alphabet: Iterable[LetterLike] | None = None,
        *,
        pipeline: Pipeline | None = None,
        **options: Unpack[OptionValues],
    ) -> None:
        self._pipeline = pipeline or default_pipeline()
        self._target: Automaton | BlackBox
        if alphabet is None and not callable(target):
            self._target = self._pipeline.load(target)
            given = Options.from_keywords(options)
            # K must not follow the hypothesis, or the distribution would move with it.
            self._options = replace(given, max_visits=max_visits(given, self._target.whole))
        elif alphabet is not None and callable(target) and options.get("prover") is None:
            self._target = BlackBox(target, alphabet)
            self._options = Options.from_keywords(
                _BLACK_BOX_DEFAULTS | {k: v for k, v in options.items() if v is not None}
            )
        else:
            raise InputError("a target is an automaton, or a function with an alphabet; only an automaton has a prover")
        self._provers = {impl.plugin_name for impl in chosen_provers(self._pipeline.manager, self._options)}
        self._earlier: list[Lasso] = []
        self._asked = 0
        self.rounds = 0
        self.prover_calls = 0
        self.exact = False
        self.guarantee: Guarantee | None = None

    @property
    def queries(self) -> int:
        """The calls of a black box so far, or the calls of `accepts` on an automaton."""
        return self._target.queries if isinstance(self._target, BlackBox) else self._asked

    def accepts(self, word: Lasso | str) -> bool:
        """Whether the target accepts the word. For an automaton it may be a text, as for `imc2_plugin.accepts`."""
        self._asked += 1
        if isinstance(self._target, BlackBox):
            return self._target.accepts(required_lasso(word))
        return answer_membership(self._target, word)

    def find_counterexample(self, hypothesis: object) -> Counterexample | None:
        """A word on which the two disagree, or None. Its `accepted_by` is "target" or "hypothesis"."""
        automaton = self._hypothesis(hypothesis)
        self.rounds += 1
        self.exact, self.guarantee = False, None

        def disagree(word: Lasso) -> bool:
            return self._in_target(word) != is_accepted(automaton, word)

        word = next(filter(disagree, reversed(self._earlier)), None)
        if word is None:
            if isinstance(self._target, BlackBox):
                word = self._test(self._target, automaton, disagree)
            else:
                word = self._check(self._target, automaton)
            if word is None:
                return None
            self._earlier.append(word)
        in_target = self._in_target(word)
        in_hypothesis = replay.accepts(automaton, in_spelling_of(automaton, word))
        if in_hypothesis == in_target:
            raise AssertionError(f"{word!r} does not hold on the hypothesis as it was read")
        propositions = joint_propositions(self._target, automaton)
        return Counterexample(word, "target" if in_target else "hypothesis", propositions)

    def _hypothesis(self, hypothesis: object) -> Automaton:
        target = self._target
        try:
            automaton = self._pipeline.load(hypothesis)
        except InputError:
            if isinstance(hypothesis, str | os.PathLike):
                raise
            kind, remedy = type(hypothesis).__name__, _remedy(target)
            raise InputError(f"the hypothesis is a {kind}; pass a path, a Spot automaton, or {remedy}") from None
        try:
            if isinstance(target, Automaton):
                alike(*reconciled(target, automaton))
            else:
                target.require_alphabet(automaton)
        except InputError as error:
            cause = f"the hypothesis is not over the target's alphabet: pass {_remedy(target)} ({error})"
            raise InputError(cause) from None
        return automaton

    def _in_target(self, word: Lasso) -> bool:
        return self._target.accepts(word) if isinstance(self._target, BlackBox) else is_accepted(self._target, word)

    def _this_round(self, tests: int) -> Options:
        """Round i may fail with probability δ / (i (i + 1)), shared by its tests. These sum to δ."""
        delta = self._options.delta / (tests * self.rounds * (self.rounds + 1))
        return replace(self._options, delta=delta, seed=(self._options.seed + (self.rounds << 32)) % (1 << 64))

    def _check(self, target: Automaton, hypothesis: Automaton) -> Lasso | None:
        result = self._pipeline.check_equivalence(target, hypothesis, **asdict(self._this_round(tests=2)))
        for warning in result.warnings:
            if " share no " in warning:  # a learner would get counterexamples for ever
                warnings.warn(f"{warning}; give the hypothesis the target's names", stacklevel=3)
        sampled_out = result.verdict == "unknown" and result.guarantee is not None
        self.prover_calls += bool(self._provers) and (sampled_out or result.decided_by in self._provers)
        if result.refuted and result.counterexample is None:
            raise PluginError(
                str(result.decided_by), "found the hypothesis wrong but gave no word, which a learner needs"
            )
        if result.verdict == "unknown":
            if not sampled_out:
                raise OutOfTimeError(result.reason)
            warnings.warn(f"the hypothesis passed the samples but is not proved: {result.reason}", stacklevel=3)
        self.exact = result.proved
        if result.guarantee is not None:
            self.guarantee = result.guarantee._replace(delta=self._options.delta)
        return result.counterexample

    def _test(self, box: BlackBox, hypothesis: Automaton, disagree: Callable[[Lasso], bool]) -> Lasso | None:
        options = self._this_round(tests=1)
        with time_limit(options.timeout), memory_budget(options.max_memory):
            word = next(filter(disagree, box.test_words(hypothesis, options)), None)
        if word is None:
            self.guarantee = guarantee_of(options)._replace(delta=self._options.delta)
            return None
        return shrink_by_asking(word, disagree)


def _remedy(target: Automaton | BlackBox) -> str:
    """The call that makes a hypothesis over the target's alphabet."""
    letters = target.letters if isinstance(target, Automaton) else [x for x in target.alphabet if isinstance(x, str)]
    alphabet = f"letters=[{some_of(letters)}]" if letters else f"propositions=[{some_of(target.propositions)}]"
    return f"Automaton.from_transitions(transitions, initial=…, accepting=…, {alphabet})"
