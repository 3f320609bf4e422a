"""The verification of a certificate from start to end: read it, load its automata, and apply the checker."""

from __future__ import annotations

import math
import re
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from imc2_plugin.automata.alphabets import everything, joint_propositions
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.unbuilt import AnySystem
from imc2_plugin.checker.certificate import Certificate, read_certificate
from imc2_plugin.checker.verification import InvalidCertificateError
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.query import Query
from imc2_plugin.contract.result import VERDICTS, Counterexample, Result
from imc2_plugin.formats.source import read_source
from imc2_plugin.pipeline.cautions import warnings_about
from imc2_plugin.pipeline.certificates import certificate_path
from imc2_plugin.pipeline.earlier_certificates import check_in_any_release
from imc2_plugin.pipeline.loading import load_sides
from imc2_plugin.support.clock import time_limit
from imc2_plugin.support.errors import InputError, LimitError
from imc2_plugin.support.memory import memory_budget
from imc2_plugin.support.progress import announce

_LINE = r"[^\r\n]*+(?:\r\n?|\n)|[^\r\n]++"


class Verification(NamedTuple):
    """If a limit has cut it short, `unknown` says nothing about the certificate."""

    result: Result
    is_finished: bool


def verify_certificate(
    path: object,
    sources: list[object],
    load: Callable[[object], Automaton],
    timeout: float | None = None,
    max_memory: float | None = None,
    fairness: str | None = None,
) -> Verification:
    start = time.perf_counter()
    options = Options.from_keywords(
        {"timeout": timeout, "fairness": fairness} | ({} if max_memory is None else {"max_memory": max_memory})
    )
    result = Result(question="inclusion" if sources[1:] else "universality", verdict="unknown", seed=0, seconds=0)
    is_finished = True
    try:
        with time_limit(timeout), memory_budget(max_memory or math.inf):
            certificate = _read(certificate_path(path), len(sources))
            result = replace(result, question=certificate.question)
            announce("reading the automata")
            a, *rest = load_sides(sources, load)
            query = Query(a, rest[0] if rest else everything(a), options, certificate.question)
            if isinstance(query.a, AnySystem):
                from imc2_plugin.pipeline.systems import verify_system

                with memory_budget(options.max_memory):  # a false proof could send the checker on an endless walk
                    result = verify_system(query, certificate)
            else:
                result = replace(result, warnings=warnings_about(query))
                result = _established(certificate, query, result)
    except InvalidCertificateError as error:
        result = replace(result, reason=str(error))
    except LimitError as error:
        result, is_finished = replace(result, reason=error.reason), False
    return Verification(replace(result, seconds=time.perf_counter() - start), is_finished)


def _read(path: str, automata: int) -> Certificate:
    source = read_source(path)
    certificate = read_certificate(_lines(source.text), source.name)
    if automata != (needed := 1 if certificate.question == "universality" else 2):
        about = ("one automaton", "two automata")[needed - 1]
        raise InputError(f"a certificate of {certificate.question} is about {about}", source.name)
    return certificate


def _lines(text: str) -> Iterator[str]:
    for line in re.finditer(_LINE, text):
        announce("reading the certificate", line.start() / len(text))
        yield line[0]


def _established(certificate: Certificate, query: Query, result: Result) -> Result:
    query, refutation = check_in_any_release(certificate, query)
    result = replace(result, warnings=warnings_about(query))
    result = replace(result, verdict=VERDICTS[query.question][refutation is not None], decided_by="certificate")
    if refutation is None:
        return result
    side, word = refutation
    return replace(result, counterexample=Counterexample(word, side, joint_propositions(query.a, query.b)))
