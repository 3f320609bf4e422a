"""What the pipeline and the commands can ask of an engine. They know nothing else about the kind of a question."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.checker.claims import Side
from imc2_plugin.contract.answer import Answer, Line
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.query import Query

if TYPE_CHECKING:
    from imc2_plugin.checker.certificate import Certificate
    from imc2_plugin.systems.trace import Trace


class ProofAttempt(Protocol):
    """The methods that decide one inclusion, a turn at a time."""

    was_interrupted: bool  # by an exception, after which it cannot go on

    @property
    def finished(self) -> bool: ...

    @property
    def is_refuted(self) -> bool: ...

    @property
    def work(self) -> int: ...

    @property
    def memory(self) -> int: ...

    def take_turn(self, held_elsewhere: int = 0) -> None:
        """`held_elsewhere` counts the bytes that others have taken from the same budget."""

    def answer(self, query: Query, obstacle: Exception | None) -> Answer:
        """What it has come to, with its proof. The obstacle is what has stopped it, if anything has."""

    def close(self) -> None:
        """Frees all that its proof does not need."""


class Verified(NamedTuple):
    query: Query  # as the certificate reads it
    side: Side
    answer: Answer


class Engine(Protocol):
    def search(self, query: Query) -> Answer:
        """The pre-check, whose work is bounded."""

    def attempt(self, query: Query, most_work: float) -> ProofAttempt: ...

    def plain_refutation(self, query: Query) -> Answer | None:
        """One that no prover should be troubled with."""

    def is_vacuous(self, query: Query) -> bool:
        """Whether it is plain that A accepts nothing."""

    def confirmed(self, query: Query, answer: Answer) -> Answer:
        """Anybody's refutation, with its word or trace replayed. Raises FalseCounterexampleError."""

    def shrunk(self, query: Query, answer: Answer) -> Answer:
        """A confirmed refutation from elsewhere, made shorter if that can be done."""

    def warnings(self, query: Query) -> Iterable[str]:
        """What a user should hear about the two sides before believing a verdict."""

    def dead_end_warnings(self, query: Query, is_refuted: bool) -> Iterable[str]:
        """That a path can end, and then counts for nothing."""

    def certificate_version(self, query: Query) -> int:
        """The earliest that can speak of such a question."""

    def refutation_line(self, answer: Answer) -> Line: ...

    def verify(self, query: Query, certificate: Certificate) -> Verified:
        """Raises InvalidCertificateError."""

    def facts(self, value: Automaton) -> dict[str, Any]:
        """What `info` says."""

    def count_states(self, value: Automaton) -> int:
        """Those that it can reach. Raises LimitError."""

    def samples(self, value: Automaton, options: Options) -> Iterator[tuple[Lasso | Trace, bool]]:
        """From the paper's distribution, each with whether it is accepted."""

    def accepts(self, value: Automaton, word: Lasso) -> bool:
        """The word is spelled as the value spells its letters."""
