"""imc2 info FILE…"""

from __future__ import annotations

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.cli import BAD_INPUT, UNKNOWN, flags
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.result import SCHEMA
from imc2_plugin.engines.choice import engine_of
from imc2_plugin.formats.includes import defining
from imc2_plugin.pipeline.defaults import load_all
from imc2_plugin.report.plain import print_error, print_json, print_warnings
from imc2_plugin.report.wording import clipped, counted
from imc2_plugin.support.clock import time_limit
from imc2_plugin.support.errors import InputError, LimitError
from imc2_plugin.support.memory import memory_budget

Value = TypeVar("Value")

_MOST_NAMES = 12
_NO_PARTS = ("system", "properties", "reachable_states")
_COLUMNS = ("automaton", "states", "edges", "alphabet", "acceptance", "dead ends", "empty")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="+", help=f"{flags.AUTOMATON_HELP}; it may be a stream")
    parser.add_argument("--count-states", action="store_true", help="count the states that a system can reach")
    flags.add_defines(parser)
    flags.add_json(parser)
    flags.add_options(parser, ["timeout", "max_memory"])


def facts(automaton: Automaton) -> dict[str, Any]:
    return engine_of(automaton).facts(automaton)


def run(args: argparse.Namespace) -> int:
    """A bad file or property among many costs only its own row."""
    described, errors, options = [], list[InputError](), Options(**flags.given_options(args))
    for path in args.files:
        with defining(options.defines):
            automata = _reporting(errors, partial(load_all, path))
        for automaton in automata or ():
            print_warnings(automaton.warnings)
            if fields := _reporting(errors, partial(facts, automaton)):
                if args.count_states:
                    fields["reachable_states"] = _reporting(errors, partial(_count, automaton, options))
                described.append((automaton.name, fields))
                if args.json:
                    print_json({"schema": SCHEMA, "name": automaton.name, **fields, "warnings": automaton.warnings})
    if not args.json:
        from imc2_plugin.report.terminal import print_section, print_table

        if len(args.files) == 1:
            for name, fields in described:
                print_section(name, {field.replace("_", " "): _readable(value) for field, value in fields.items()})
        elif described:
            print_table(_COLUMNS, [_row(*each) for each in described])
    is_cut_short = any(fields.get("reachable_states", 0) is None for _, fields in described)
    return BAD_INPUT if errors else UNKNOWN if is_cut_short else 0


def _count(system: Automaton, options: Options) -> int | None:
    """None if a limit is reached."""
    try:
        with time_limit(options.timeout), memory_budget(options.max_memory):
            return engine_of(system).count_states(system)
    except LimitError as error:
        print_warnings([f"the states of {system.name} are not counted: {error.reason}"])
        return None


def _reporting(errors: list[InputError], job: Callable[[], Value]) -> Value | None:
    try:
        return job()
    except InputError as error:
        print_error(error)
        errors.append(error)
        return None


def _row(name: str, facts: dict[str, Any]) -> list[str | int]:
    if "system" in facts:
        parts = ", ".join(counted(count, part[:-1]) for part, count in facts.items() if part not in _NO_PARTS)
        return [name, facts.get("reachable_states") or "?", "?", f"a {facts['system']}: {parts}", "", "?", "?"]
    kind = "letter" if "letters" in facts else "proposition"
    alphabet, condition = counted(len(facts[f"{kind}s"]), kind), clipped(facts["acceptance"])
    return [name, facts["states"], facts["edges"], alphabet, condition, facts["dead_ends"], _readable(facts["empty"])]


def _readable(value: object) -> str:
    if isinstance(value, list):
        return (
            f"{len(value):,}"
            + (": " if value else "")
            + ", ".join(value[:_MOST_NAMES])
            + ", …" * (len(value) > _MOST_NAMES)
        )
    if value is None:
        return "not known"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:,}" if isinstance(value, int) else str(value)
