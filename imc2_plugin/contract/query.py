"""What hooks receive."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import ClassVar, Protocol, TypeVar

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.spelling import as_valuations, reconciled
from imc2_plugin.automata.unbuilt import AnySystem
from imc2_plugin.checker.claims import Question
from imc2_plugin.contract.options import Options
from imc2_plugin.support import clock, memory
from imc2_plugin.support.errors import InputError

Outcome = TypeVar("Outcome")

_ONLY_AS_A = "a system can only be A, in the question of inclusion; imc2 convert makes an automaton of a small one"


@dataclass(frozen=True)
class Query:
    """Is L(a) ⊆ L(b)? Only `imc2_report` ever sees another `question`."""

    a: Automaton
    b: Automaton
    options: Options = field(default_factory=Options)
    question: Question = "inclusion"
    conjunction: ClassVar[Conjunction | None] = None  # an instance has one while the provers are asked

    def __post_init__(self) -> None:
        for side in (self.a, self.b):
            if not isinstance(side, Automaton):
                raise InputError(f"a Query takes automata, but got {type(side).__name__}; pass it through load() first")
        if not isinstance(self.options, Options):
            raise InputError(f"the options of a Query are an Options, not {type(self.options).__name__}")
        vars(self)["a"], vars(self)["b"] = self._side_by_side(self.a, self.b)

    @property
    def kind(self) -> str:
        """That of A: automaton, formula, net, network, model or promela."""
        return self.a.kind

    def seconds_left(self) -> float | None:
        """What remains of the timeout, or None if there is none."""
        left = clock.seconds_left()
        return self.options.timeout if left is None else left

    def within_limits(self, job: Callable[[Query], Outcome]) -> Outcome:
        """Not public. Our pipeline has set the limits already, but a host's own manager has not."""
        if (self.options.timeout is None or clock.is_limited()) and memory.is_budget(self.options.max_memory):
            return job(self)
        with clock.time_limit(self.seconds_left()), memory.memory_budget(self.options.max_memory):
            return job(self)

    def _side_by_side(self, a: Automaton, b: Automaton) -> tuple[Automaton, Automaton]:
        """Each is read with the names of the other."""
        if isinstance(b, AnySystem):
            raise InputError(_ONLY_AS_A, b.name)
        if self.options.fairness is not None and not isinstance(a, AnySystem):
            raise InputError("fairness needs a system, as an automaton does not say who moves", a.name)
        if self.options.defines is not None and self.options.defines != getattr(a, "defines", None):
            cause = "it was loaded with other defines" if a.kind == "promela" else "only a Promela model takes defines"
            raise InputError(cause, a.name)
        if self.options.dead_ends is not None:
            if self.question != "inclusion":
                raise InputError("dead ends can be repeated only in the question of inclusion")
            from imc2_plugin.systems.dead_ends import with_repeated_dead_ends

            a = with_repeated_dead_ends(a)
        if isinstance(a, AnySystem):
            if self.question != "inclusion":
                raise InputError(_ONLY_AS_A, a.name)
            return a.observed(b, self.options.fairness)
        if not (a.is_built and b.is_built):  # a formula takes any propositions, so it does not say what letters spell
            a, b = as_valuations(a), as_valuations(b)
        a = a.beside(b)
        b = b.beside(a)
        a, b = a.over_alphabet_of(b), b.over_alphabet_of(a)
        return reconciled(a, b.as_conclusion() if self.question == "inclusion" else b)


class _Closeable(Protocol):
    def close(self) -> None: ...


class Conjunction:
    """The inclusions of one question that are still `open`. As a context, it lets each of them lead to the others.

    A prover may work on them together, and keep its tables in the `workspace` from one call to the next.
    """

    def __init__(self, queries: Iterable[Query], wants_proofs: bool = False) -> None:
        self.open, self.wants_proofs = list(queries), wants_proofs
        self.workspace: _Closeable | None = None

    def __enter__(self) -> Conjunction:
        for query in self.open:
            vars(query)["conjunction"] = self
        return self

    def __exit__(self, *_: object) -> None:
        for query in self.open:
            del vars(query)["conjunction"]
        if self.workspace is not None:
            self.workspace.close()
            self.workspace = None

    def settle(self, query: Query) -> None:
        self.open = [other for other in self.open if other is not query]
        del vars(query)["conjunction"]
