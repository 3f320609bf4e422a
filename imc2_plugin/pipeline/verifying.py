"""The verification of a certificate from start to end: read it, load its automata, and apply the checker."""

from __future__ import annotations

import math
import re
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from imc2_plugin.automata.alphabets import everything
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.checker.certificate import Certificate
from imc2_plugin.checker.reading import read_certificate
from imc2_plugin.checker.verification import InvalidCertificateError
from imc2_plugin.contract.options import Defines, Options
from imc2_plugin.contract.query import Query
from imc2_plugin.contract.result import Result
from imc2_plugin.engines.choice import engine_for
from imc2_plugin.formats.includes import defining
from imc2_plugin.formats.source import read_source
from imc2_plugin.pipeline.certificates import certificate_path
from imc2_plugin.pipeline.loading import load_sides
from imc2_plugin.pipeline.questions import conclude, warnings_about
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
    dead_ends: str | None = None,
    defines: Defines | None = None,
) -> Verification:
    start = time.perf_counter()
    options = Options.from_keywords(
        {"timeout": timeout, "fairness": fairness, "dead_ends": dead_ends, "defines": defines}
        | ({} if max_memory is None else {"max_memory": max_memory})
    )
    result = Result(question="inclusion" if sources[1:] else "universality", verdict="unknown", seed=0, seconds=0)
    query, is_finished = None, True
    try:
        with time_limit(timeout), memory_budget(max_memory or math.inf), defining(options.defines):
            certificate = _read(certificate_path(path), len(sources))
            result = replace(result, question=certificate.question)
            announce("reading the automata")
            a, *rest = load_sides(sources, load)
            query = Query(a, rest[0] if rest else everything(a), options, certificate.question)
            query, side, answer = engine_for(query).verify(query, certificate)
            result = conclude(query, {side: replace(answer, decided_by="certificate")}, start)
    except InvalidCertificateError as error:
        result = replace(result, reason=str(error), warnings=() if query is None else warnings_about(query, True))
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
