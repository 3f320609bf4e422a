"""imc2 info FILE"""

from __future__ import annotations

import argparse
from typing import Any

from imc2_plugin.automata.acceptance import condition_text
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.cli import flags
from imc2_plugin.contract.result import SCHEMA
from imc2_plugin.pipeline.defaults import load_all
from imc2_plugin.report.plain import print_json, print_warnings
from imc2_plugin.search.prepared import graph_of

_MOST_NAMES = 12


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help=f"{flags.AUTOMATON_HELP}; it may be a stream")
    flags.add_json(parser)


def facts(automaton: Automaton) -> dict[str, Any]:
    alphabet = "propositions" if automaton.letters is None else "letters"
    return {
        "states": automaton.num_states,
        "edges": automaton.num_edges,
        "initial": [automaton.state_name(state) for state in automaton.initial],
        alphabet: list(getattr(automaton, alphabet)),
        "acceptance": condition_text(automaton.acceptance),
        "empty": graph_of(automaton).is_empty,
    }


def run(args: argparse.Namespace) -> int:
    for automaton in load_all(args.file):
        print_warnings(automaton.warnings)
        if args.json:
            print_json({"schema": SCHEMA, "name": automaton.name, **facts(automaton), "warnings": automaton.warnings})
        else:
            from imc2_plugin.report.terminal import print_section

            print_section(automaton.name, {name: _readable(value) for name, value in facts(automaton).items()})
    return 0


def _readable(value: object) -> str:
    if isinstance(value, list):
        return (
            f"{len(value):,}"
            + (": " if value else "")
            + ", ".join(value[:_MOST_NAMES])
            + ", …" * (len(value) > _MOST_NAMES)
        )
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:,}" if isinstance(value, int) else str(value)
