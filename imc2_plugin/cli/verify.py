"""imc2 verify FILE A [B]"""

from __future__ import annotations

import argparse
from contextlib import nullcontext

from imc2_plugin.cli import flags
from imc2_plugin.cli.sides import SideLoader, side_a, side_b
from imc2_plugin.contract.result import VERDICTS
from imc2_plugin.pipeline.checks import Pipeline
from imc2_plugin.pipeline.verifying import verify_certificate
from imc2_plugin.report.plain import print_json, print_warnings
from imc2_plugin.report.progress import CheckProgress
from imc2_plugin.support.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("certificate", metavar="FILE", help="as --certificate writes it")
    parser.add_argument(
        "sides", metavar="SIDE", nargs="+", help="A and B as for the check; for universality or with --property only A"
    )
    flags.add_property(parser)
    flags.add_defines(parser)
    parser.add_argument("--fairness", metavar="KIND", help="weak or strong, as for the check")
    parser.add_argument("--dead-ends", metavar="repeat", help="as for the check")
    parser.add_argument(
        "--expect",
        metavar="VERDICT",
        choices=[verdict for verdicts in VERDICTS.values() for verdict in verdicts],
        help="exit with 0 only if the certificate shows this verdict, such as included or not-included",
    )
    parser.add_argument("--timeout", type=float, metavar="SECONDS", help="give up after this long")
    parser.add_argument("--max-memory", type=float, metavar="MB", help="give up rather than use more")
    flags.add_json(parser)
    flags.add_quiet(parser)
    parser.epilog = (
        "exit codes: 0 the certificate establishes its verdict, 1 it does not, or that is not the expected one, "
        "2 bad input, 3 a limit was reached"
    )


def run(args: argparse.Namespace) -> int:
    if [args.certificate, *args.sides].count("-") > 1:
        raise InputError("standard input can be only one of the files")
    is_own_property = args.property is not None and len(args.sides) == 1
    *a, last = args.sides * 2 if is_own_property else args.sides
    sources, load = [side_a(a), side_b(last, args.property)] if a else [last], Pipeline([SideLoader()]).load
    with nullcontext() if args.quiet else CheckProgress():
        result, is_finished = verify_certificate(args.certificate, sources, load, **flags.given_options(args))
    is_valid = result.verdict != "unknown"
    print_warnings(result.warnings)
    if args.json:
        print_json(result.to_dict() | {"valid": is_valid})
    elif not args.quiet:
        from imc2_plugin.report.terminal import print_verification

        print_verification(result, is_finished, args.expect)
    return 3 if not is_finished else 0 if is_valid and args.expect in (None, result.verdict) else 1
