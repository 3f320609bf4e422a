"""imc2 check NET FILE.xml, or imc2 check MODEL"""

from __future__ import annotations

import argparse
import time
from contextlib import nullcontext
from typing import Any

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.cli import BAD_INPUT, UNKNOWN, asking, flags
from imc2_plugin.cli.sides import SideLoader, side_a
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.query import Query
from imc2_plugin.contract.result import Result
from imc2_plugin.formats.destination import check_writable
from imc2_plugin.formats.includes import defining
from imc2_plugin.formats.reading import one_property, own_properties
from imc2_plugin.hookspecs import hookimpl
from imc2_plugin.pipeline.checks import Pipeline, pipeline_for
from imc2_plugin.pipeline.defaults import load_all
from imc2_plugin.report.plain import print_error, print_json, print_warnings
from imc2_plugin.report.progress import CheckProgress
from imc2_plugin.support.clock import time_limit
from imc2_plugin.support.errors import InputError, LimitError
from imc2_plugin.support.memory import memory_budget


def check_properties(args: argparse.Namespace) -> int:
    """The reading has the time limit, and then each property has it again. A bad one costs only its own row."""
    values = flags.given_options(args)
    options, paths = Options(**values), [*args.a, args.b] if args.b else args.a
    asking.require_one_standard_input(paths)
    start = time.perf_counter()
    try:
        with time_limit(options.timeout), memory_budget(options.max_memory), defining(options.defines):
            system, properties = _load(args)
    except LimitError as error:
        print_warnings([f"no property was checked: while the files were read, {error.reason}"])
        if args.json and args.property is not None:
            seconds = time.perf_counter() - start
            result = Result(
                question="inclusion", verdict="unknown", reason=error.reason, seed=options.seed, seconds=seconds
            )
            print_json({"id": args.property} | result.to_dict())
        return UNKNOWN
    paths = [*paths, *[path for path in system.files if path not in paths]]
    if args.property is not None:
        properties = [one_property(properties, args.property, paths[-1] if args.b else paths[0])]
    if len(properties) == 1:
        return asking.ask(Pipeline.check_inclusion, args, system, properties[0], paths=paths, name=properties[0].name)
    if args.certificate or (args.draw and args.b):
        raise InputError("--draw and --certificate are about one property; name it with --property", args.b or paths[0])
    return _Table(args, properties, paths).fill(system.for_checking_together(properties), values)


def _load(args: argparse.Namespace) -> tuple[Automaton, list[Automaton]]:
    properties = load_all(args.b) if args.b else []
    system = pipeline_for(None, [SideLoader()]).load(side_a(args.a))
    if not (properties := properties or own_properties(system)):
        raise InputError(
            "B is missing: only a Promela model has properties of its own (see imc2 check --help)", system.name
        )
    return system, properties


class _Table:
    """Each row is printed as soon as it is known. Of a model's own properties, the first violation is told in full."""

    name = "imc2-table"

    def __init__(self, args: argparse.Namespace, properties: list[Automaton], paths: list[str]) -> None:
        self._args, self._properties, self._warned = args, properties, set[str]()
        self._first_violation: tuple[Query, Result] | None = None
        self._picture = self._table = None
        if args.draw:
            from imc2_plugin.report.pictures import PictureReporter

            check_writable(args.draw, paths)
            self._picture = PictureReporter(args.draw)
        if not (args.json or args.quiet):
            from imc2_plugin.report.properties import PropertyTable

            has_only_queries = all(getattr(each, "quantifier", None) in ("EF", "AG") for each in properties)
            self._table = PropertyTable([each.name for each in properties], has_only_queries)

    @hookimpl
    def imc2_report(self, query: Query | None, result: Result) -> None:
        if query is not None and result.trace is not None and not self._args.b:
            self._first_violation = self._first_violation or (query, result)

    def fill(self, system: Automaton, values: dict[str, Any]) -> int:
        codes, pipeline = [], pipeline_for(values.get("prover"), [self])
        for each in self._properties:
            try:
                with nullcontext() if self._args.quiet else CheckProgress():
                    result = pipeline.check_inclusion(system, each, **values)
            except InputError as error:
                print_error(error)
                codes.append(BAD_INPUT)
                continue
            self._add(each.name, result)
            codes.append(asking.exit_code(result))
        self._finish()
        return min(filter(None, codes), default=0)

    def _add(self, name: str, result: Result) -> None:
        print_warnings([warning for warning in result.warnings if warning not in self._warned])
        self._warned.update(result.warnings)
        if self._args.json:
            print_json({"id": name} | result.to_dict())
        elif self._table is not None:
            self._table.add(name, result)

    def _finish(self) -> None:
        violation = self._first_violation
        if self._table is not None:
            self._table.finish(violation and violation[0].b.name)
        if self._table is not None and violation is not None:
            from imc2_plugin.report.terminal import print_report

            print()
            print_report(*violation)
        if self._picture is not None and violation is not None:
            self._picture.imc2_report(*violation)
        elif self._picture is not None:
            print_warnings([f"{self._args.draw} is not written, as there is no counterexample to draw"])
