"""What hooks return."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.checker.claims import Side

if TYPE_CHECKING:
    from imc2_plugin.systems.trace import Trace

CERTAIN = ("included", "not-included")
Line: TypeAlias = list[Any]  # of a certificate


class Guarantee(NamedTuple):
    """Had a counterexample a probability of `epsilon` or more under the paper's distribution with this
    `max_visits` and `stop_probability`, these `samples` would have found one with probability 1 − `delta`.
    """

    epsilon: float
    delta: float
    max_visits: int
    stop_probability: float
    samples: int


class Proof(NamedTuple):
    """Of one inclusion. `lines` writes it, under the name of its claim, in that version of the format."""

    version: int
    lines: Callable[[Side], Iterable[Line]]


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
    proof: Proof | None = field(default=None, repr=False, compare=False)
    cautions: tuple[str, ...] = field(default=(), repr=False, compare=False)  # not public: warnings for the result

    @classmethod
    def not_included(cls, counterexample: Lasso | Trace | None = None) -> Answer:
        """A accepts a word that B rejects, or a system has such a trace. Only a prover may leave that out."""
        if counterexample is None or isinstance(counterexample, Lasso):
            return cls("not-included", counterexample)
        from imc2_plugin.systems.trace import Trace

        is_trace = isinstance(counterexample, Trace)
        return cls("not-included", trace=counterexample) if is_trace else cls("not-included", counterexample)  # type: ignore[arg-type]

    @classmethod
    def included(cls) -> Answer:
        """B accepts every word that A accepts. That is taken on trust from a prover."""
        return cls("included")

    @classmethod
    def unknown(cls, reason: str) -> Answer:
        """The plugin has tried and failed. The user gets to read the reason."""
        return cls("unknown", reason=reason)

    @property
    def has_evidence(self) -> bool:
        return self.counterexample is not None or self.trace is not None
