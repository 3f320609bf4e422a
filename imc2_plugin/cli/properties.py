"""imc2 check NET FILE.xml"""

from __future__ import annotations

import argparse
from contextlib import nullcontext

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.cli import BAD_INPUT, asking, flags
from imc2_plugin.cli.sides import SideLoader, side_a
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.result import Result
from imc2_plugin.formats.reading import one_property
from imc2_plugin.pipeline.checks import Pipeline
from imc2_plugin.pipeline.defaults import load_all
from imc2_plugin.report.plain import print_error, print_json, print_warnings
from imc2_plugin.report.progress import CheckProgress
from imc2_plugin.support.clock import time_limit
from imc2_plugin.support.errors import InputError, LimitError
from imc2_plugin.support.memory import memory_budget


def check_properties(args: argparse.Namespace) -> int:
    """The reading has the time limit, and then each property has it again. A bad one costs only its own row."""
    values, pipeline = flags.given_options(args), Pipeline([SideLoader()])
    options, paths = Options(**values), [*args.a, args.b]
    asking.require_one_standard_input(paths)
    try:
        with time_limit(options.timeout), memory_budget(options.max_memory):
            properties, system = load_all(args.b), pipeline.load(side_a(args.a))
    except LimitError as error:
        print_warnings([f"no property was checked: while the files were read, {error.reason}"])
        return asking.UNKNOWN
    if args.property is not None:
        properties = [one_property(properties, args.property, args.b)]
    if len(properties) == 1:
        return asking.ask(Pipeline.check_inclusion, args, system, properties[0], paths=paths, name=properties[0].name)
    if args.draw or args.certificate:
        raise InputError("--draw and --certificate are about one property; name it with --property", args.b)
    codes, table = [], _Output(args, properties)
    for each in properties:
        try:
            with nullcontext() if args.quiet else CheckProgress():
                result = pipeline.check_inclusion(system, each, **values)
        except InputError as error:
            print_error(error)
            codes.append(BAD_INPUT)
            continue
        table.add(each.name, result)
        codes.append(asking.exit_code(result))
    table.finish()
    return min(filter(None, codes), default=0)


class _Output:
    """Each row is printed as soon as it is known."""

    def __init__(self, args: argparse.Namespace, properties: list[Automaton]) -> None:
        self._as_json, self._table = args.json, None
        if not (args.json or args.quiet):
            from imc2_plugin.report.properties import PropertyTable

            has_only_queries = all(getattr(each, "quantifier", None) in ("EF", "AG") for each in properties)
            self._table = PropertyTable([each.name for each in properties], has_only_queries)

    def add(self, name: str, result: Result) -> None:
        print_warnings(result.warnings)
        if self._as_json:
            print_json({"id": name} | result.to_dict())
        elif self._table is not None:
            self._table.add(name, result)

    def finish(self) -> None:
        if self._table is not None:
            self._table.finish()
