"""A check from start to end: load, pre-check, prove if need be, report."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import TypeAlias, Unpack

from imc2_plugin.automata.alphabets import everything
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.unbuilt import Fairness
from imc2_plugin.checker.claims import Question
from imc2_plugin.checker.replay import keeping_replays
from imc2_plugin.contract.options import DeadEnds, Defines, Options, OptionValues
from imc2_plugin.contract.query import Query
from imc2_plugin.contract.result import Result
from imc2_plugin.formats.includes import defining
from imc2_plugin.pipeline import dispatch
from imc2_plugin.pipeline.answering import answer_all
from imc2_plugin.pipeline.loading import load_sides
from imc2_plugin.pipeline.manager import new_manager
from imc2_plugin.pipeline.provers import chosen_provers, provers_for
from imc2_plugin.pipeline.questions import conclude, quantifier_of
from imc2_plugin.pipeline.reporting import report
from imc2_plugin.support.clock import time_limit
from imc2_plugin.support.errors import InputError, LimitError, PluginError, StreamError
from imc2_plugin.support.memory import memory_budget
from imc2_plugin.support.progress import announce

Destination: TypeAlias = str | os.PathLike[str] | None


class Pipeline:
    """The built-in plugins, those installed under the entry-point group `imc2`, and any that are given.

    A given plugin goes by its attribute `name`, or else by the name of its module or class.
    """

    def __init__(self, plugins: Iterable[object] = (), *, entry_points: bool = True) -> None:
        self.manager = new_manager(plugins, entry_points)

    def load(self, source: object, *, defines: Defines | None = None) -> Automaton:
        """An automaton from a path or from any object that a plugin knows. `defines` are for a Promela model."""
        if defines is not None:
            with defining(Options(defines=defines).defines):
                return self.load(source)
        if isinstance(source, Automaton):
            return source
        for impl in self.manager.implementations["imc2_load"].plain:
            automaton = dispatch.call(self.manager, "imc2_load", impl, None, source=source)
            if isinstance(automaton, Automaton):
                return automaton
            if automaton is not None:
                raise PluginError(impl.plugin_name, f"returned {type(automaton).__name__} instead of an Automaton")
        raise InputError(f"expected a path or an automaton, but got {type(source).__name__}, which no plugin can load")

    def load_all(self, source: object) -> list[Automaton]:
        """Every automaton of a stream. Anything else that `load` takes gives a list of one."""
        try:
            return [self.load(source)]
        except StreamError as stream:
            automata = stream.automata
        return list(automata)

    def check_inclusion(
        self, a: object, b: object, *, certificate: Destination = None, **options: Unpack[OptionValues]
    ) -> Result:
        """Is L(a) ⊆ L(b)?"""
        return self._check("inclusion", [a, b], options, certificate)

    def check_equivalence(
        self, a: object, b: object, *, certificate: Destination = None, **options: Unpack[OptionValues]
    ) -> Result:
        """Is L(a) = L(b)?"""
        return self._check("equivalence", [a, b], options, certificate)

    def check_universality(
        self, a: object, *, certificate: Destination = None, **options: Unpack[OptionValues]
    ) -> Result:
        """Does `a` accept every word over its alphabet?"""
        return self._check("universality", [a], options, certificate)

    def check_complement(
        self, a: object, b: object, *, certificate: Destination = None, **options: Unpack[OptionValues]
    ) -> Result:
        """Is every word accepted by exactly one of `a` and `b`?"""
        return self._check("complement", [a, b], options, certificate)

    def verify(
        self,
        certificate: str | os.PathLike[str],
        a: object,
        b: object = None,
        *,
        timeout: float | None = None,
        max_memory: float | None = None,
        fairness: Fairness = None,
        dead_ends: DeadEnds = None,
        defines: Defines | None = None,
    ) -> Result:
        """The verdict that a certificate establishes for these automata; or `unknown`, with the rule that fails."""
        from imc2_plugin.pipeline.verifying import verify_certificate

        return verify_certificate(
            certificate, [a] if b is None else [a, b], self.load, timeout, max_memory, fairness, dead_ends, defines
        ).result

    def _check(
        self, question: Question, sources: list[object], values: OptionValues, certificate: Destination
    ) -> Result:
        start = time.perf_counter()
        options = Options.from_keywords(values)
        if certificate is not None:
            from imc2_plugin.pipeline.certificates import certifying_options

            options = certifying_options(options, certificate, sources)
        if not self.manager.implementations["imc2_report"].plain:
            return self._decide(question, sources, options, certificate, start)[1]
        with keeping_replays():
            return report(self.manager, *self._decide(question, sources, options, certificate, start))

    def _decide(
        self, question: Question, sources: list[object], options: Options, certificate: Destination, start: float
    ) -> tuple[Query | None, Result]:
        provers = chosen_provers(self.manager, options)
        query = None
        try:
            with time_limit(options.timeout), memory_budget(options.max_memory):
                announce("reading")
                a, *rest = load_sides(sources, self.load if options.defines is None else self._defining(options))
                query = Query(a, rest[0] if rest else everything(a), options, question)
                provers = provers_for(query, provers)
                answers, dualized = answer_all(self.manager, query, provers, wants_proofs=certificate is not None)
                result = conclude(query, answers, start)
                if certificate is not None and result.verdict != "unknown":
                    from imc2_plugin.pipeline.certificates import write_certificate

                    write_certificate(certificate, query, answers, dualized)
                    result = replace(result, seconds=time.perf_counter() - start)
        except LimitError as error:
            seconds = time.perf_counter() - start
            result = Result(
                question=question,
                verdict="unknown",
                reason=error.reason,
                seed=options.seed,
                seconds=seconds,
                quantifier=quantifier_of(question, sources[-1] if query is None else query.b),
            )
        if certificate is not None and result.verdict == "unknown":
            warning = f"{os.fspath(certificate)} is not written, as there is no verdict to certify"
            result = replace(result, warnings=(*result.warnings, warning))
        return query, result

    def _defining(self, options: Options) -> Callable[[object], Automaton]:
        return partial(self.load, defines=options.defines)


class _InsidePipeline(Pipeline):
    def __init__(self, plugins: Iterable[object]) -> None:
        self.manager = new_manager(plugins, entry_points=True, outside_provers=False)


def pipeline_for(prover: str | None, plugins: Iterable[object]) -> Pipeline:
    """For a command, which knows its prover. To set up the outside ones would be a twentieth of its time."""
    return _InsidePipeline(plugins) if prover in (None, "builtin") else Pipeline(plugins)
