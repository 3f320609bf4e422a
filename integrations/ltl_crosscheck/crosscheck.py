"""Cross-check LTL translators against Spot's, and each against itself on the negated formula."""

from __future__ import annotations

import argparse
import shlex
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import spot

sys.path.insert(0, str(Path(__file__).parent))  # for python -m, which does not put it there

from faults import Examiner
from formulas import OPERATORS, parsed, random_formulas, read_formulas
from summary import Row, print_table, write_csv, write_json
from translators import Translator

from imc2_plugin import InputError, PluginError

INSTALLED = ("spin -f %s", "lbt")


def arguments() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__, epilog="exit codes: 0 no fault, 1 a fault, 2 bad input")
    add = parser.add_argument
    add("--translator", action="append", default=[], metavar="COMMAND", help="such as 'ltl2tgba --formula=%%f'")
    add("--lacks", action="append", default=[], choices=OPERATORS, metavar="OPERATOR", help="spare COMMAND these")
    add("--no-installed", action="store_true", help="leave out spin and lbt, even if they are on PATH")
    add("--formulas", type=Path, metavar="FILE", help="one formula a line (default: random ones)")
    add("--formula", action="append", default=[], help="one formula")
    add("--random", type=int, default=20, metavar="N", help="so many random formulas (default: 20)")
    add("--seed", type=int, default=0)
    add("--timeout", type=float, default=5.0, help="seconds for one translation (default: 5)")
    add("--prover", default="auto", help="a prover of imc2, or none to sample only (default: auto)")
    add("--proof-timeout", type=float, default=30.0, metavar="SECONDS", help="for one comparison (default: 30)")
    add("--csv", type=Path, metavar="FILE", help="write a row for each translator and formula")
    add("--json", type=Path, metavar="FILE", help="the same as JSON")
    return parser


def examined(examiner: Examiner, formulas: list[Any], args: argparse.Namespace) -> Iterator[Row]:
    """Prints each distinct fault as soon as it is found."""
    name, shown = examiner.translator.name, set()
    for formula in formulas:
        outcome = examiner.examine(formula)
        if not outcome.is_fault:
            if outcome.status in ("timed out", "undecided"):
                print(f"{name}: {outcome.status} on {formula}", flush=True)
            yield Row(name, str(formula), outcome.status)
            continue
        smallest, fault = examiner.smallest(formula, outcome)
        flags = [f"--translator={examiner.translator.command}", f"--formula={smallest}", f"--timeout={args.timeout:g}"]
        repeat = shlex.join([sys.executable, __file__, "--no-installed", *flags])
        if (shape := spot.relabel(smallest, spot.Pnn)) not in shown:
            shown.add(shape)
            print(f"{name}: on {smallest}, {fault.detail}\n  repeat it with: {repeat}", flush=True)
        yield Row(name, str(formula), fault.status, str(smallest), fault.detail, repeat)


def run(args: argparse.Namespace) -> int:
    for path in filter(None, (args.csv, args.json)):
        if path.is_dir() or not path.parent.is_dir():
            raise InputError("this file cannot be written", str(path))
    formulas = [parsed(text, "--formula") for text in args.formula]
    formulas += read_formulas(args.formulas) if args.formulas else []
    if not args.formula and not args.formulas:
        formulas = random_formulas(max(0, args.random), args.seed)
    installed = [] if args.no_installed else [x for x in INSTALLED if shutil.which(x.split()[0])]
    commands = dict.fromkeys(installed + args.translator)
    translators = [Translator(x, args.timeout, args.lacks if x in args.translator else []) for x in commands]
    if not translators or not formulas:
        raise InputError("there is no formula to check" if translators else "name a translator with --translator")
    options = {"prover": None if args.prover == "none" else args.prover, "timeout": args.proof_timeout}
    rows = [row for translator in translators for row in examined(Examiner(translator, options), formulas, args)]
    for path, write in ((args.csv, write_csv), (args.json, write_json)):
        if path:
            write(rows, path)
    print_table(rows)
    faults = sum(bool(row.smallest) for row in rows)
    print(f"{len(formulas)} formulas, {faults} faults")
    for translator in () if faults else translators:
        statuses = {row.status for row in rows if row.translator == translator.name}
        if "timed out" in statuses and "passed" not in statuses:
            raise InputError("it took too long on every formula, so nothing was checked", translator.name)
    return 1 if faults else 0


def main() -> int:
    parser = arguments()
    try:
        return run(parser.parse_args())
    except (OSError, InputError, PluginError) as error:
        parser.exit(2, f"error: {error}\n")
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
