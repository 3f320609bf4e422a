"""imc2 sample AUTOMATON"""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, cast

from imc2_plugin.automata.spelling import word_text
from imc2_plugin.automata.unbuilt import AnySystem
from imc2_plugin.cli import flags
from imc2_plugin.cli.sides import A_HELP, SideLoader, side_a
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.result import SCHEMA, word_fields
from imc2_plugin.engines.automata.paper import draw_lassos
from imc2_plugin.pipeline.checks import Pipeline
from imc2_plugin.pipeline.defaults import accepts
from imc2_plugin.report.plain import print_json, print_line, print_warnings

if TYPE_CHECKING:
    from imc2_plugin.systems.base import TransitionSystem


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("automaton", metavar="AUTOMATON", nargs="+", help=A_HELP)
    flags.add_json(parser)
    flags.add_options(parser, ["samples", "max_visits", "stop_probability", "seed"], samples=10)
    parser.epilog = "Each line is accepted or rejected, a tab, and a word or trace from the paper's distribution."


def run(args: argparse.Namespace) -> int:
    options = Options(**flags.given_options(args))
    automaton = Pipeline([SideLoader()]).load(side_a(args.automaton))
    print_warnings(automaton.warnings)
    if isinstance(automaton, AnySystem):
        return _print_traces(automaton, options, args.json)
    for word in draw_lassos(automaton, options):
        accepted = accepts(automaton, word)
        if args.json:
            print_json({"schema": SCHEMA, "accepted": accepted, **word_fields(word, automaton.propositions)})
        else:
            print_line("accepted" if accepted else "rejected", word_text(word, automaton.propositions))
    return 0


def _print_traces(system: AnySystem, options: Options, as_json: bool) -> int:
    from imc2_plugin.engines.systems.samples import draw_traces
    from imc2_plugin.report.traces import trace_text

    for trace, is_run in draw_traces(cast("TransitionSystem", system), options):
        if as_json:
            print_json({"schema": SCHEMA, "accepted": is_run, "trace": trace.to_dict()})
        else:
            print_line("cut-short" if trace.loop is None else "accepted" if is_run else "rejected", trace_text(trace))
    return 0
