"""What hooks receive and what they return."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.automata.spelling import as_valuations, reconciled
from imc2_plugin.automata.unbuilt import AnySystem
from imc2_plugin.checker.claims import Question
from imc2_plugin.contract.options import Options
from imc2_plugin.logic.specification import Specification
from imc2_plugin.support import clock
from imc2_plugin.support.errors import InputError

if TYPE_CHECKING:
    from imc2_plugin.systems.trace import Trace

CERTAIN = ("included", "not-included")


class Guarantee(NamedTuple):
    """Had a counterexample a probability of `epsilon` or more under the paper's distribution with this
    `max_visits` and `stop_probability`, these `samples` would have found one with probability 1 − `delta`.
    """

    epsilon: float
    delta: float
    max_visits: int
    stop_probability: float
    samples: int


@dataclass(frozen=True)
class Query:
    """Is L(a) ⊆ L(b)? Only `imc2_report` ever sees another `question`."""

    a: Automaton
    b: Automaton
    options: Options = field(default_factory=Options)
    question: Question = "inclusion"

    def __post_init__(self) -> None:
        for side in (self.a, self.b):
            if not isinstance(side, Automaton):
                raise InputError(f"a Query takes automata, but got {type(side).__name__}; pass it through load() first")
        if not isinstance(self.options, Options):
            raise InputError(f"the options of a Query are an Options, not {type(self.options).__name__}")
        a, b = self.a, self.b
        if isinstance(a, AnySystem) or isinstance(b, AnySystem):
            from imc2_plugin.contract.observing import observed

            vars(self)["a"], vars(self)["b"] = observed(a, b, self.question, self.options.fairness is not None)
            return
        if self.options.fairness is not None:
            raise InputError("fairness needs a system, as an automaton does not say who moves", a.name)
        if isinstance(a, Specification) or isinstance(b, Specification):
            a, b = as_valuations(a), as_valuations(b)
        a = _read_beside(a, b)
        b = _read_beside(b, a)
        vars(self)["a"], vars(self)["b"] = reconciled(a, b)

    def seconds_left(self) -> float | None:
        """What remains of the timeout, or None if there is none."""
        left = clock.seconds_left()
        return self.options.timeout if left is None else left


def _read_beside(side: Automaton, other: Automaton) -> Automaton:
    side = side.beside(other)
    return side.over_alphabet_of(other) if isinstance(side, Specification) else side


@dataclass(frozen=True)
class Answer:
    """A plugin's reply to a query. Make one with `not_included`, `included` or `unknown`."""

    verdict: Literal["not-included", "included", "no-counterexample", "unknown"]
    counterexample: Lasso | None = None
    reason: str | None = None
    decided_by: str | None = None
    samples: int = 0
    guarantee: Guarantee | None = None
    trace: Trace | None = None

    @classmethod
    def not_included(cls, counterexample: Lasso | None = None) -> Answer:
        """A accepts a word that B rejects. Only a prover may leave the word out."""
        return cls("not-included", counterexample)

    @classmethod
    def included(cls) -> Answer:
        return cls("included")

    @classmethod
    def unknown(cls, reason: str) -> Answer:
        return cls("unknown", reason=reason)
