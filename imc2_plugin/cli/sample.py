"""imc2 sample AUTOMATON"""

from __future__ import annotations

import argparse

from imc2_plugin.cli import flags
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.result import SCHEMA, word_fields
from imc2_plugin.formats.words import word_text
from imc2_plugin.pipeline.defaults import accepts, load
from imc2_plugin.report.plain import print_json, print_line, print_warnings
from imc2_plugin.search.paper import draw_lassos


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("automaton", metavar="AUTOMATON", help=flags.AUTOMATON_HELP)
    flags.add_json(parser)
    flags.add_options(parser, ["samples", "max_visits", "stop_probability", "seed"], samples=10)
    parser.epilog = "Each line is accepted or rejected, a tab, and a word from the paper's distribution."


def run(args: argparse.Namespace) -> int:
    options = Options(**flags.given_options(args))
    automaton = load(args.automaton)
    print_warnings(automaton.warnings)
    for word in draw_lassos(automaton, options):
        accepted = accepts(automaton, word)
        if args.json:
            print_json({"schema": SCHEMA, "accepted": accepted, **word_fields(word, automaton.propositions)})
        else:
            print_line("accepted" if accepted else "rejected", word_text(word, automaton.propositions))
    return 0
