"""imc2 sample AUTOMATON"""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from imc2_plugin.automata.lasso import Lasso
from imc2_plugin.automata.spelling import word_text
from imc2_plugin.cli import flags
from imc2_plugin.cli.flags import A_HELP
from imc2_plugin.cli.sides import SideLoader, side_a
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.result import SCHEMA, word_fields
from imc2_plugin.engines.choice import engine_of
from imc2_plugin.pipeline.checks import Pipeline
from imc2_plugin.report.plain import print_json, print_line, print_warnings

if TYPE_CHECKING:
    from imc2_plugin.systems.trace import Trace


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("automaton", metavar="AUTOMATON", nargs="+", help=A_HELP)
    flags.add_defines(parser)
    flags.add_json(parser)
    flags.add_options(parser, ["samples", "max_visits", "stop_probability", "seed"], samples=10)
    parser.epilog = "Each line is accepted or rejected, a tab, and a word or trace from the paper's distribution."


def run(args: argparse.Namespace) -> int:
    options = Options(**flags.given_options(args))
    automaton = Pipeline([SideLoader()]).load(side_a(args.automaton), defines=options.defines)
    print_warnings(automaton.warnings)
    for sample, is_accepted in engine_of(automaton).samples(automaton, options):
        if isinstance(sample, Lasso):
            _print_word(sample, is_accepted, automaton.propositions, args.json)
        else:
            _print_trace(sample, is_accepted, args.json)
    return 0


def _print_word(word: Lasso, is_accepted: bool, propositions: tuple[str, ...], as_json: bool) -> None:
    if as_json:
        print_json({"schema": SCHEMA, "accepted": is_accepted, **word_fields(word, propositions)})
    else:
        print_line("accepted" if is_accepted else "rejected", word_text(word, propositions))


def _print_trace(trace: Trace, is_run: bool, as_json: bool) -> None:
    from imc2_plugin.report.traces import trace_text

    if as_json:
        print_json({"schema": SCHEMA, "accepted": is_run, "trace": trace.to_dict()})
    else:
        print_line("cut-short" if trace.loop is None else "accepted" if is_run else "rejected", trace_text(trace))
