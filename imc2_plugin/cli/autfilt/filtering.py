"""Decides which automata pass the filters of a call of autfilt, and prints them."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial, reduce
from typing import Any, BinaryIO

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.operations import intersection
from imc2_plugin.cli import BAD_INPUT
from imc2_plugin.cli.autfilt.arguments import Request
from imc2_plugin.contract.options import Options
from imc2_plugin.engines.automata.prepared import graph_of
from imc2_plugin.formats.destination import check_writable
from imc2_plugin.formats.hoa.stream import names_of_automata
from imc2_plugin.formats.hoa.writer import write_hoa
from imc2_plugin.formats.reading import read_automata
from imc2_plugin.formats.source import STANDARD_INPUT, read_source
from imc2_plugin.formats.words import read_pattern
from imc2_plugin.pipeline.checks import Pipeline
from imc2_plugin.report.plain import print_error
from imc2_plugin.support.clock import time_limit
from imc2_plugin.support.errors import InputError, LimitError, quoted
from imc2_plugin.support.memory import memory_budget

_LIMITS = {"timeout": "IMC2_TIMEOUT", "max_memory": "IMC2_MAX_MEMORY"}


def filter_automata(request: Request) -> int:
    if not request.files and sys.stdin.isatty():
        raise InputError("there is no automaton to filter: name a file, or - for standard input")
    filters, matches, has_failed = _Filters(request), 0, False
    with _Output(request) as output:
        for path in request.files or [STANDARD_INPUT]:
            try:
                for automaton, name in _automata(path):
                    if filters.pass_(automaton) != request.is_inverted:
                        matches += 1
                        output.add(automaton, name)
                        if request.most is not None and matches >= request.most:
                            break
            except InputError as error:  # it costs only the rest of that file
                print_error(error)
                has_failed = True
            if matches and request.most is not None and matches >= request.most:
                break
    if request.format == "--count":
        print(matches)
    return BAD_INPUT if has_failed else int(matches == 0)


def _automata(path: str) -> Iterator[tuple[Automaton, str | None]]:
    """Only Spot's formats count: any stray text could pass for BA, and so for the empty language."""
    source = read_source(path)
    if source.text.strip():
        names = names_of_automata(source)
        for automaton in read_automata(source):
            if automaton.letters is not None:
                raise InputError("this is neither HOA nor a never claim; imc2 convert makes HOA of BA", source.name)
            yield automaton, next(names, None)


class _Filters:
    def __init__(self, request: Request) -> None:
        self._pipeline = Pipeline(entry_points=False)  # a plugin might print
        self._keywords: dict[str, Any] = {"prover": "builtin", **_limits()}
        self._options = Options.from_keywords(self._keywords)
        self._tests: list[Callable[[Automaton], bool]] = [self._is_empty] if request.wants_empty else []
        for name, values in request.filters.items():
            for value in values:
                other = read_pattern(value) if name.endswith("-word") else _first_automaton(value)
                self._tests.append(partial(self._holds, name, other))

    def pass_(self, automaton: Automaton) -> bool:
        try:
            return all(test(automaton) for test in self._tests)
        except LimitError as error:
            raise _undecided(automaton, error.reason) from None

    def _holds(self, name: str, other: Automaton, automaton: Automaton) -> bool:
        if name in ("--included-in", "--equivalent-to"):
            check = self._pipeline.check_inclusion if name == "--included-in" else self._pipeline.check_equivalence
            result = check(automaton, other, **self._keywords)
            if result.verdict == "unknown":
                raise _undecided(automaton, result.reason)
            return result.proved
        return self._is_empty(automaton, other) == (name == "--reject-word")

    def _is_empty(self, *automata: Automaton) -> bool:
        """Of their intersection."""
        with time_limit(self._options.timeout), memory_budget(self._options.max_memory):
            return graph_of(reduce(intersection, automata)).is_empty


def _first_automaton(path: str) -> Automaton:
    for automaton, _ in _automata(path):
        return automaton
    raise InputError("there is no automaton: the file is empty", path)


def _undecided(automaton: Automaton, reason: str | None) -> InputError:
    return InputError(
        f"there is no verdict, as {reason}; {' and '.join(_LIMITS.values())} set the limits", automaton.name
    )


def _limits() -> dict[str, Any]:
    limits = {}
    for option, variable in _LIMITS.items():
        if text := os.environ.get(variable):
            if not re.fullmatch(r"[0-9]*\.?[0-9]+", text):
                raise InputError(f"{variable} must be a number, not {quoted(text)}")
            limits[option] = float(text)
    return limits


class _Output(ExitStack):
    """As in autfilt, the file is not touched before there is a match."""

    def __init__(self, request: Request) -> None:
        super().__init__()
        self._request, self._path = request, request.output.removeprefix(">>")
        self._file: BinaryIO | None = sys.stdout.buffer if self._path == "-" else None
        if self._file is None:
            check_writable(self._path)

    def add(self, automaton: Automaton, name: str | None) -> None:
        letters = self._request.letters
        if self._file is None:
            self._file = self.enter_context(open(self._path, "wb" if self._path == self._request.output else "ab"))  # noqa: SIM115
        if self._request.format in (None, "--hoaf"):
            text = write_hoa(automaton, name, marks_on_edges=letters.rfind("t") > max(map(letters.rfind, "sm")))
            self._file.write((text[:-1].replace("\n", " ") + "\n" if "l" in letters else text).encode())
            self._file.flush()
