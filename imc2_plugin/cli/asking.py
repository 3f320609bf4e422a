"""What the four commands that ask a question have in common."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Sequence
from contextlib import nullcontext

from imc2_plugin.cli import UNKNOWN, flags
from imc2_plugin.contract.result import Result
from imc2_plugin.hookspecs import hookimpl
from imc2_plugin.pipeline.checks import pipeline_for
from imc2_plugin.report.plain import JsonReporter, QuietReporter, print_warnings
from imc2_plugin.report.progress import CheckProgress
from imc2_plugin.support.errors import InputError

REFUTED = 1


class _EarlyWarnings:
    """Counts those that the reporter prints. An observer that fails adds one after that."""

    name = "imc2-warnings"
    count = 0

    @hookimpl
    def imc2_report(self, result: Result) -> None:
        self.count = len(result.warnings)


def configure(parser: argparse.ArgumentParser, sides: str) -> None:
    for side in sides:
        parser.add_argument(side, metavar=side.upper(), help=flags.AUTOMATON_HELP)
    flags.add_json(parser)
    flags.add_quiet(parser)
    parser.add_argument("--draw", metavar="FILE", help="draw the counterexample, as .svg or .dot")
    parser.add_argument("--certificate", metavar="FILE", help="prove with the built-in prover, and write the proof")
    flags.add_options(parser)
    parser.epilog = "exit codes: 0 proved or nothing found, 1 refuted, 2 bad input, 3 unknown"


def ask(
    check: Callable[..., Result],
    args: argparse.Namespace,
    *sides: object,
    paths: Sequence[str] | None = None,
    name: str | None = None,
    loader: object = None,
) -> int:
    """Run a method of Pipeline, with the reporters that the flags call for.

    `paths` are the files behind the sides, if those are no paths. `name` is the id of a property.
    `loader` is the plugin for sides that are neither paths nor values.
    """
    paths = paths or list(map(str, sides))
    require_one_standard_input(paths)
    if args.certificate:
        from imc2_plugin.formats.destination import check_replaceable

        check_replaceable(args.certificate, paths)
    options = flags.given_options(args)
    if args.json:
        reporter: object = JsonReporter(name)
    elif args.quiet:
        reporter = QuietReporter()
    else:
        from imc2_plugin.report.terminal import TerminalReporter

        reporter = TerminalReporter()
    progress = CheckProgress()
    plugins: list[object] = [reporter, progress, early := _EarlyWarnings(), *([loader] if loader else [])]
    if args.draw:
        from imc2_plugin.formats.destination import check_writable
        from imc2_plugin.report.pictures import PictureReporter

        check_writable(args.draw, [*paths, args.certificate or "-"])
        plugins.append(PictureReporter(args.draw))
    with nullcontext() if args.quiet else progress:
        result = check(pipeline_for(options.get("prover"), plugins), *sides, certificate=args.certificate, **options)
    print_warnings(result.warnings[early.count :])
    return exit_code(result)


def require_one_standard_input(paths: Sequence[str]) -> None:
    if paths.count("-") > 1:
        raise InputError("standard input can be only one of the two automata")


def exit_code(result: Result) -> int:
    if result.holds is not None:
        return 0 if result.holds else REFUTED
    return UNKNOWN if result.verdict == "unknown" or result.quantifier == "EF" else 0
