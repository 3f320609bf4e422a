"""The outcome of a check, and its JSON form."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn

from imc2_plugin.automata.lasso import Lasso, Letter
from imc2_plugin.automata.spelling import word_text
from imc2_plugin.checker.claims import Question, Side
from imc2_plugin.contract.answer import Guarantee
from imc2_plugin.support.upcalls import Displayable

if TYPE_CHECKING:
    from imc2_plugin.systems.trace import Trace

SCHEMA = 1


class Verdicts(NamedTuple):
    proved: str
    refuted: str


VERDICTS: dict[Question, Verdicts] = {
    "inclusion": Verdicts("included", "not-included"),
    "equivalence": Verdicts("equivalent", "not-equivalent"),
    "universality": Verdicts("universal", "not-universal"),
    "complement": Verdicts("complement", "not-complement"),
}


class Counterexample(Lasso):
    """A lasso with the side that accepts it, and the propositions that its letters speak of."""

    accepted_by: Side
    propositions: tuple[str, ...]

    def __init__(self, word: Lasso, accepted_by: Side, propositions: tuple[str, ...]) -> None:
        vars(self).update(stem=word.stem, loop=word.loop, accepted_by=accepted_by, propositions=propositions)

    @property
    def word(self) -> str:
        """In Spot's syntax, with every proposition fixed."""
        return word_text(self, self.propositions)

    def to_dict(self) -> dict[str, Any]:
        """As it is in the JSON of a result."""
        return word_fields(self, self.propositions) | {"accepted_by": self.accepted_by}

    def __repr__(self) -> str:
        return f"<Counterexample {self.word!r}, accepted by {self.accepted_by}>"


def word_fields(word: Lasso, propositions: tuple[str, ...]) -> dict[str, Any]:
    def plain(letter: Letter) -> str | list[str]:
        return letter if isinstance(letter, str) else [name for name in propositions if name in letter]

    return {
        "stem": list(map(plain, word.stem)),
        "loop": list(map(plain, word.loop)),
        "word": word_text(word, propositions),
    }


@dataclass(frozen=True, kw_only=True)
class Result(Displayable):
    """What is known after a check. It has no truth value: ask `refuted` or `proved`."""

    question: Question
    verdict: str
    counterexample: Counterexample | None = None
    trace: Trace | None = None
    guarantee: Guarantee | None = None
    decided_by: str | None = None
    reason: str | None = None
    seed: int
    samples: int = 0
    seconds: float
    warnings: tuple[str, ...] = ()
    quantifier: str | None = None  # not public: A, AG or EF, if B is a property from a file

    @property
    def refuted(self) -> bool:
        """Whether the property certainly fails."""
        return self.verdict == VERDICTS[self.question].refuted

    @property
    def proved(self) -> bool:
        """Whether the property certainly holds."""
        return self.verdict == VERDICTS[self.question].proved

    @property
    def holds(self) -> bool | None:
        """Whether the property is true, or None if that is open. A trace makes a query EF p true."""
        return None if self.proved == self.refuted else self.proved != (self.quantifier == "EF")

    def __bool__(self) -> NoReturn:
        raise TypeError("a Result has no truth value, as finding nothing is no proof: use .refuted or .proved")

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "schema": SCHEMA,
            "question": self.question,
            "verdict": self.verdict,
            "counterexample": None if self.counterexample is None else self.counterexample.to_dict(),
            "trace": None if self.trace is None else self.trace.to_dict(),
            "guarantee": None if self.guarantee is None else self.guarantee._asdict(),
            "decided_by": self.decided_by,
            "reason": self.reason,
            "seed": self.seed,
            "samples": self.samples,
            "seconds": self.seconds,
            "warnings": list(self.warnings),
        } | ({} if self.quantifier is None else {"holds": self.holds})
