"""The command `imc2-ltlcross`: holds LTL translators against the formula, and against themselves on its negation."""

from __future__ import annotations

import argparse
import shlex
import shutil
import sys
from collections.abc import Iterator

from imc2_plugin.cli import program as any_program
from imc2_plugin.cli.ltlcross.arguments import RANDOM_FORMULAS, read_arguments
from imc2_plugin.cli.ltlcross.commands import SHORTHANDS
from imc2_plugin.cli.ltlcross.faults import Examiner, Outcome
from imc2_plugin.cli.ltlcross.formulas import Tree, parsed, random_formulas, read_formulas
from imc2_plugin.cli.ltlcross.summary import Row, file_of, print_table, write_formulas, write_rows
from imc2_plugin.cli.ltlcross.syntaxes import text_of
from imc2_plugin.cli.ltlcross.translators import Settings, Translator
from imc2_plugin.contract.options import Options
from imc2_plugin.formats.destination import check_writable
from imc2_plugin.formats.source import STANDARD_INPUT, visible
from imc2_plugin.formats.with_spot.library import why_spot_is_missing
from imc2_plugin.pipeline.defaults import to_hoa
from imc2_plugin.support.errors import InputError

_MOST_RANDOM_FORMULAS = 10_000


def program() -> int:
    return any_program(run)


def run(arguments: list[str]) -> int:
    args = read_arguments(arguments)
    if args.list_shorthands:
        print(*(f"{name:10} {SHORTHANDS[name]}" for name in sorted(SHORTHANDS)), sep="\n")
        return 0
    for path in {args.csv, args.json, args.save_bogus, args.grind} - {None, "-"}:
        check_writable(file_of(path), args.formulas)
    options = {"prover": None if args.prover == "none" else args.prover, "timeout": args.proof_timeout}
    for limits in (options, {"timeout": args.timeout}):
        Options.from_keywords(limits)
    formulas, named = _formulas(args), [*args.translator, *args.commands]
    commands = dict.fromkeys(([] if args.no_installed else _installed()) + named)
    settings = Settings(args.timeout, args.relabel, args.ignore_execution_failures)
    translators = [Translator(x, settings, args.lacks if x in named else []) for x in commands]
    if not translators or not formulas:
        raise InputError("there is no formula to check" if translators else "name a translator with --translator")
    rows, written = list[Row](), list[Row]()
    examiners = [Examiner(each, None if args.no_checks else options) for each in translators]
    for row, has_automaton in (found for each in examiners for found in _examined(each, formulas, args)):
        rows.append(row)
        written += [row] if has_automaton or not args.omit_missing else []
        if args.stop_on_error and _is_fault(row, args):
            break
    faults = [row for row in rows if _is_fault(row, args)]
    write_rows(written, args.csv, args.json, args.automata)
    write_formulas((row.formula for row in faults), args.save_bogus)
    write_formulas((row.smallest or row.formula for row in faults), args.grind)
    if not args.quiet and "-" not in (args.csv, args.json):
        print_table(rows)
        print(f"{len(formulas)} formulas, {len(faults)} faults")
    for translator in () if faults else translators:
        _require_a_check(translator, rows, translator.command in named)
    return 1 if faults else 0


def _installed() -> list[str]:
    """Only Spot reads what lbt writes."""
    return ["spin -f %s"] * bool(shutil.which("spin")) + ["lbt"] * bool(
        shutil.which("lbt") and not why_spot_is_missing()
    )


def _formulas(args: argparse.Namespace) -> list[Tree]:
    formulas = [parsed(text, "--formula", is_prefix=args.lbt_input) for text in args.formula]
    formulas += [formula for path in args.formulas for formula in read_formulas(path, args.lbt_input)]
    if args.formula or args.formulas:
        return formulas
    if args.random is None and sys.stdin is not None and not sys.stdin.isatty():
        formulas = read_formulas(STANDARD_INPUT, args.lbt_input)
    count = RANDOM_FORMULAS if args.random is None else args.random
    if count > _MOST_RANDOM_FORMULAS:
        raise InputError(f"--random passes the limit of {_MOST_RANDOM_FORMULAS:,}; for more, take another --seed")
    return formulas or random_formulas(max(0, count), args.seed)


def _examined(examiner: Examiner, formulas: list[Tree], args: argparse.Namespace) -> Iterator[tuple[Row, bool]]:
    """Each row, and whether there was an automaton. Prints each distinct fault as soon as it is found."""
    name, shown = examiner.translator.name, set[Tree]()
    for formula in formulas:
        outcome = examiner.examine(formula)
        row = Row(name, text_of(formula), outcome.status)
        if args.verbose:
            print(visible(f"{name}: {row.formula}: {row.status}"), file=sys.stderr, flush=True)
        if outcome.is_fault:
            row = _with_fault(row, examiner, *examiner.smallest(formula, outcome), shown, args)
        elif outcome.status in ("timed out", "undecided") and (args.fail_on_timeout or not args.quiet):
            _log(args, f"{name}: {outcome.status} on {row.formula}")
        if args.automata and outcome.automaton is not None:
            row = row._replace(automaton=to_hoa(outcome.automaton))
        yield row, outcome.automaton is not None


def _with_fault(
    row: Row, examiner: Examiner, smallest: Tree, fault: Outcome, shown: set[Tree], args: argparse.Namespace
) -> Row:
    text = text_of(smallest)
    flags = [f"--translator={examiner.translator.command}", f"--formula={text}", f"--timeout={args.timeout:g}"]
    repeat = shlex.join([sys.executable, "-m", __name__, "--no-installed", *flags, *["--relabel"] * args.relabel])
    if (shape := smallest.renamed(smallest.plain_names())) not in shown:
        shown.add(shape)
        _log(args, f"{row.translator}: on {text}, {fault.detail}", f"  repeat it with: {repeat}")
    return row._replace(smallest=text, detail=fault.detail, repeat=repeat)


def _log(args: argparse.Namespace, *lines: str) -> None:
    print(*map(visible, lines), sep="\n", file=sys.stderr if "-" in (args.csv, args.json) else sys.stdout, flush=True)


def _is_fault(row: Row, args: argparse.Namespace) -> bool:
    return bool(row.smallest) or (args.fail_on_timeout and row.status in ("timed out", "undecided"))


def _require_a_check(translator: Translator, rows: list[Row], is_wanted: bool) -> None:
    """A translator that was merely found may be spared everything, if another has been checked."""
    statuses = {row.status for row in rows if row.translator == translator.name}
    is_excused = (
        statuses == {"spared"} and not is_wanted and any(row.status in ("passed", "translated") for row in rows)
    )
    if statuses.isdisjoint(["passed", "translated"]) and not is_excused:
        raise InputError(f"nothing was checked: every formula was {' or '.join(sorted(statuses))}", translator.name)
