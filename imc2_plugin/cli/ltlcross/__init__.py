"""The command `imc2-ltlcross`: holds LTL translators against the formula, and against themselves on its negation."""

from __future__ import annotations

import argparse
import shlex
import shutil
import sys
from collections.abc import Iterator
from functools import partial

from imc2_plugin import __version__
from imc2_plugin.cli import Parser
from imc2_plugin.cli import program as any_program
from imc2_plugin.cli.ltlcross.faults import Examiner
from imc2_plugin.cli.ltlcross.formulas import OPERATORS, Tree, parsed, random_formulas, read_formulas
from imc2_plugin.cli.ltlcross.summary import Row, print_table, write_csv, write_json
from imc2_plugin.cli.ltlcross.syntaxes import text_of
from imc2_plugin.cli.ltlcross.translators import Translator
from imc2_plugin.contract.options import Options
from imc2_plugin.formats.destination import check_writable
from imc2_plugin.formats.source import STANDARD_INPUT, visible
from imc2_plugin.formats.with_spot.library import why_spot_is_missing
from imc2_plugin.support.errors import InputError

_RANDOM_FORMULAS, _MOST_RANDOM_FORMULAS = 20, 10_000
_FOR_RANDOM_TESTS = ("--products", "--states", "--density")  # of ltlcross, which a proof has no use for


def program(reads_standard_input: bool = True) -> int:
    return any_program(partial(run, reads_standard_input=reads_standard_input))


def _parser() -> Parser:
    parser = Parser(
        prog="imc2-ltlcross",
        description="Prove LTL translators right, or show a small formula on which one is wrong.",
        epilog="exit codes: 0 no fault, 1 a fault, 2 bad input or nothing checked",
    )
    add = parser.add_argument
    add("commands", nargs="*", metavar="COMMAND", help="a translator, such as 'ltl2tgba --formula=%%f'")
    add("-t", "--translator", action="append", default=[], metavar="COMMAND", help="the same")
    add("--lacks", action="append", default=[], choices=OPERATORS, metavar="OPERATOR", help="spare COMMAND these")
    add("--no-installed", action="store_true", help="leave out spin and lbt, even if they are on PATH")
    add("-F", "--formulas", "--file", action="append", default=[], metavar="FILE", help="one formula a line")
    add("-f", "--formula", action="append", default=[], help="one formula")
    add(
        "--random",
        type=int,
        metavar="N",
        help=f"so many random formulas (default: {_RANDOM_FORMULAS}, if none is given)",
    )
    add("--seed", type=int, default=0)
    add("-T", "--timeout", type=float, default=5.0, help="seconds for one translation (default: 5)")
    add("--prover", default="auto", help="a prover of imc2, or none to sample only (default: auto)")
    add("--proof-timeout", type=float, default=30.0, metavar="SECONDS", help="for one comparison (default: 30)")
    add(
        "--fail-on-timeout",
        action="store_true",
        help="count a translation or comparison that takes too long as a fault",
    )
    add("--stop-on-error", action="store_true", help="stop at the first fault")
    add("-q", "--quiet", action="store_true", help="print only faults")
    add("--csv", nargs="?", const="-", metavar="FILE", help="write a row for each translator and formula")
    add("--json", nargs="?", const="-", metavar="FILE", help="the same as JSON")
    add("--version", action="version", version=f"imc2-ltlcross {__version__}")
    add(*_FOR_RANDOM_TESTS, help=argparse.SUPPRESS)
    add("-D", "--determinize", action="store_true", help=argparse.SUPPRESS)
    return parser


def run(arguments: list[str], reads_standard_input: bool = True) -> int:
    args = _parser().parse_intermixed_args(arguments)
    for path in {args.csv, args.json} - {None, "-"}:
        check_writable(path, args.formulas)
    options = {"prover": None if args.prover == "none" else args.prover, "timeout": args.proof_timeout}
    for limits in (options, {"timeout": args.timeout}):
        Options.from_keywords(limits)
    formulas, named = _formulas(args, reads_standard_input), [*args.translator, *args.commands]
    commands = dict.fromkeys(([] if args.no_installed else _installed()) + named)
    translators = [Translator(x, args.timeout, args.lacks if x in named else []) for x in commands]
    if not translators or not formulas:
        raise InputError("there is no formula to check" if translators else "name a translator with --translator")
    rows = []
    for row in (row for each in translators for row in _examined(Examiner(each, options), formulas, args)):
        rows.append(row)
        if args.stop_on_error and _is_fault(row, args):
            break
    faults = sum(_is_fault(row, args) for row in rows)
    for path, write in ((args.csv, write_csv), (args.json, write_json)):
        if path:
            write(rows, path)
    if not args.quiet and "-" not in (args.csv, args.json):
        print_table(rows)
        print(f"{len(formulas)} formulas, {faults} faults")
    for translator in () if faults else translators:
        _require_a_check(translator, rows, translator.command in named)
    return 1 if faults else 0


def _installed() -> list[str]:
    """Only Spot reads what lbt writes."""
    return ["spin -f %s"] * bool(shutil.which("spin")) + ["lbt"] * bool(
        shutil.which("lbt") and not why_spot_is_missing()
    )


def _formulas(args: argparse.Namespace, reads_standard_input: bool) -> list[Tree]:
    formulas = [parsed(text, "--formula") for text in args.formula]
    formulas += [formula for path in args.formulas for formula in read_formulas(path)]
    if args.formula or args.formulas:
        return formulas
    if args.random is None and reads_standard_input and sys.stdin is not None and not sys.stdin.isatty():
        formulas = read_formulas(STANDARD_INPUT)
    count = _RANDOM_FORMULAS if args.random is None else args.random
    if count > _MOST_RANDOM_FORMULAS:
        raise InputError(f"--random passes the limit of {_MOST_RANDOM_FORMULAS:,}; for more, take another --seed")
    return formulas or random_formulas(max(0, count), args.seed)


def _examined(examiner: Examiner, formulas: list[Tree], args: argparse.Namespace) -> Iterator[Row]:
    """Prints each distinct fault as soon as it is found."""
    name, shown = examiner.translator.name, set()
    log = sys.stderr if "-" in (args.csv, args.json) else sys.stdout
    for formula in formulas:
        outcome = examiner.examine(formula)
        if not outcome.is_fault:
            if outcome.status in ("timed out", "undecided") and (args.fail_on_timeout or not args.quiet):
                print(visible(f"{name}: {outcome.status} on {text_of(formula)}"), file=log, flush=True)
            yield Row(name, text_of(formula), outcome.status)
            continue
        smallest, fault = examiner.smallest(formula, outcome)
        text = text_of(smallest)
        flags = [f"--translator={examiner.translator.command}", f"--formula={text}", f"--timeout={args.timeout:g}"]
        repeat = shlex.join([sys.executable, "-m", __name__, "--no-installed", *flags])
        if (shape := smallest.renamed(smallest.plain_names())) not in shown:
            shown.add(shape)
            lines = f"{name}: on {text}, {fault.detail}", f"  repeat it with: {repeat}"
            print(*map(visible, lines), sep="\n", file=log, flush=True)
        yield Row(name, text_of(formula), fault.status, text, fault.detail, repeat)


def _is_fault(row: Row, args: argparse.Namespace) -> bool:
    return bool(row.smallest) or (args.fail_on_timeout and row.status in ("timed out", "undecided"))


def _require_a_check(translator: Translator, rows: list[Row], is_wanted: bool) -> None:
    """A translator that was merely found may be spared everything, if another has been checked."""
    statuses = {row.status for row in rows if row.translator == translator.name}
    is_excused = statuses == {"spared"} and not is_wanted and any(row.status == "passed" for row in rows)
    if "passed" not in statuses and not is_excused:
        raise InputError(f"nothing was checked: every formula was {' or '.join(sorted(statuses))}", translator.name)
