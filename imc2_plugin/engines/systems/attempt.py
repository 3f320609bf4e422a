"""One attempt at deciding a property of a system."""

from __future__ import annotations

from functools import partial
from typing import cast

from imc2_plugin.checker.claims import FOURTH_VERSION, VERSION_WITH_SYSTEMS, Side, Walk
from imc2_plugin.contract.answer import Answer, Line, Proof
from imc2_plugin.contract.query import Query
from imc2_plugin.engines.systems.finding import Proved
from imc2_plugin.engines.systems.methods import Methods
from imc2_plugin.engines.systems.search import decide_system
from imc2_plugin.engines.systems.sharing import earlier_proof
from imc2_plugin.support.errors import LimitError
from imc2_plugin.systems.base import TransitionSystem


class SystemAttempt:
    """A question about a system has only one inclusion. So nobody waits for a turn, and it takes just one."""

    work = memory = 0
    was_interrupted = is_refuted = False

    def __init__(self, query: Query, most_work: float) -> None:
        self._query, self._most_work, self._methods = query, most_work, Methods(query)
        self._answer: Answer | Proved | None = None
        self.finished = False

    def take_turn(self, held_elsewhere: int = 0) -> None:
        self.finished = True
        self._answer = earlier_proof(cast(TransitionSystem, self._query.a), self._query.b)
        self._answer = self._answer or decide_system(self._query, self._methods, self._most_work)

    def answer(self, query: Query, obstacle: Exception | None) -> Answer:
        if isinstance(obstacle, LimitError):
            return Answer.unknown(self._methods.reason(obstacle.reason))
        if obstacle is not None:  # such as a fault in the model, which no other prover would get past
            raise obstacle
        if self._answer is None:
            return Answer.unknown(self._methods.reason(None))
        if isinstance(self._answer, Proved):
            walk, cautions = self._answer
            abstraction = self._methods.abstraction
            is_new = walk or (abstraction is not None and abstraction.has_invariant)
            proof = Proof(FOURTH_VERSION if is_new else VERSION_WITH_SYSTEMS, partial(self._lines, walk))
            return Answer("included", decided_by="builtin", cautions=cautions, proof=proof)
        return self._answer

    def close(self) -> None:
        self._methods.close()

    def _lines(self, walk: Walk, side: Side) -> list[Line]:
        from imc2_plugin.engines.systems.certify import system_proof_lines

        return list(system_proof_lines(self._query.b, self._methods.abstraction, walk))
