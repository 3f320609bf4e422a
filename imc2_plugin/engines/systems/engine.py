"""The engine for a question whose A is a system, of whatever kind."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.checker.claims import VERSION_WITH_SYSTEMS
from imc2_plugin.checker.counterexamples import FalseCounterexampleError
from imc2_plugin.contract.answer import Answer, Line
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.query import Query
from imc2_plugin.engines.engine import ProofAttempt, Verified
from imc2_plugin.engines.systems.confirming import confirmed_trace
from imc2_plugin.engines.systems.search import can_deadlock, search_system
from imc2_plugin.formats.reading import own_properties
from imc2_plugin.support.clock import interruptible, overtime
from imc2_plugin.support.memory import memory_budget
from imc2_plugin.systems.base import TransitionSystem
from imc2_plugin.systems.trace import Trace, word_of

if TYPE_CHECKING:
    from imc2_plugin.checker.certificate import Certificate


class SystemEngine:
    def search(self, query: Query) -> Answer:
        return search_system(query)

    def attempt(self, query: Query, most_work: float) -> ProofAttempt:
        from imc2_plugin.engines.systems.attempt import SystemAttempt

        return SystemAttempt(query, most_work)

    def plain_refutation(self, query: Query) -> Answer | None:
        return None

    def is_vacuous(self, query: Query) -> bool:
        return False

    def confirmed(self, query: Query, answer: Answer) -> Answer:
        if not isinstance(answer.trace, Trace):
            raise FalseCounterexampleError("a system is refuted by the steps of a run; give a Trace")
        with overtime(), interruptible(None):
            trace = confirmed_trace(query, answer.trace)
        word = word_of(trace)
        is_as_given = trace is answer.trace and word is answer.counterexample
        return answer if is_as_given else replace(answer, trace=trace, counterexample=word)

    def shrunk(self, query: Query, answer: Answer) -> Answer:
        return answer

    def warnings(self, query: Query) -> tuple[str, ...]:
        return query.a.warnings + query.b.warnings

    def dead_end_warnings(self, query: Query, is_refuted: bool) -> Iterator[str]:
        system = cast(TransitionSystem, query.a)
        if not is_refuted and not system.stutters and can_deadlock(query, system):
            yield f"{system.name} can reach a deadlock; a path that ends there is no word, so it violates no property"

    def certificate_version(self, query: Query) -> int:
        return VERSION_WITH_SYSTEMS

    def refutation_line(self, answer: Answer) -> Line:
        assert answer.trace is not None
        return ["trace", *answer.trace.replayed.path]

    def verify(self, query: Query, certificate: Certificate) -> Verified:
        from imc2_plugin.checker.systems.verification import check_system_certificate

        system = cast(TransitionSystem, query.a)
        with memory_budget(query.options.max_memory):  # a false proof could send the checker on an endless walk
            trace = check_system_certificate(certificate, system, query.b, query.options.fairness)
        answer = Answer.included() if trace is None else Answer("not-included", word_of(trace), trace=trace)
        return Verified(query, "a", answer)

    def facts(self, value: Automaton) -> dict[str, Any]:
        sizes = {f"{part}s": count for part, count in value.sizes.items()}
        properties = [each.name for each in own_properties(value)]
        return {"system": value.title, **sizes} | ({"properties": properties} if properties else {})

    def count_states(self, value: Automaton) -> int:
        from imc2_plugin.engines.systems.counting import count_states

        return count_states(cast(TransitionSystem, value))

    def samples(self, value: Automaton, options: Options) -> Iterator[tuple[Trace, bool]]:
        from imc2_plugin.engines.systems.samples import draw_traces

        return draw_traces(cast(TransitionSystem, value), options)

    def accepts(self, value: Automaton, word: Lasso) -> bool:
        from imc2_plugin.engines.automata.membership import is_accepted

        return is_accepted(value.whole, word)
