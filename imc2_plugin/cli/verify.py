"""imc2 verify FILE A [B]"""

from __future__ import annotations

import argparse

from imc2_plugin.cli import flags
from imc2_plugin.pipeline.defaults import verify
from imc2_plugin.report.plain import print_json, print_warnings
from imc2_plugin.support.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("certificate", metavar="FILE", help="as --certificate writes it")
    parser.add_argument("a", metavar="A", help=flags.AUTOMATON_HELP)
    parser.add_argument("b", metavar="B", nargs="?", help="the second one, unless the question is universality")
    flags.add_json(parser)
    flags.add_quiet(parser)
    parser.epilog = "exit codes: 0 the certificate establishes its verdict, 1 it does not, 2 bad input"


def run(args: argparse.Namespace) -> int:
    if [args.certificate, args.a, args.b].count("-") > 1:
        raise InputError("standard input can be only one of the files")
    result = verify(args.certificate, args.a, args.b)
    is_valid = result.verdict != "unknown"
    print_warnings(result.warnings)
    if args.json:
        print_json(result.to_dict() | {"valid": is_valid})
    elif not args.quiet:
        from imc2_plugin.report.terminal import print_verification

        print_verification(result)
    return 0 if is_valid else 1
