"""imc2 accepts AUTOMATON WORD"""

from __future__ import annotations

import argparse

from imc2_plugin.cli import flags
from imc2_plugin.contract.result import SCHEMA, word_fields
from imc2_plugin.engines.membership import is_accepted, unknown_names
from imc2_plugin.formats.words import read_word
from imc2_plugin.pipeline.defaults import load
from imc2_plugin.pipeline.loading import load_beside_word
from imc2_plugin.report.plain import print_json, print_warnings


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("automaton", metavar="AUTOMATON", help=flags.AUTOMATON_HELP)
    parser.add_argument("word", metavar="WORD", help="a lasso in Spot's syntax, such as 'p & !q; cycle{!p & q}'")
    flags.add_json(parser)
    flags.add_quiet(parser)
    parser.epilog = "exit codes: 0 accepted, 1 rejected, 2 bad input"


def run(args: argparse.Namespace) -> int:
    automaton = load_beside_word(args.automaton, args.word, load)
    word, warnings = read_word(args.word, automaton)
    print_warnings([*automaton.warnings, *warnings, *unknown_names(automaton, word)])
    accepted = is_accepted(automaton, word)
    if args.json:
        print_json({"schema": SCHEMA, "accepted": accepted, **word_fields(word, automaton.propositions)})
    elif not args.quiet:
        from imc2_plugin.report.terminal import print_membership

        print_membership(automaton, word)
    return 0 if accepted else 1
