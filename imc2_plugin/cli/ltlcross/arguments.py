"""The flags of `imc2-ltlcross`. It takes those of Spot's ltlcross, also the ones that a proof has no use for."""

from __future__ import annotations

import argparse
from collections.abc import Sequence

from imc2_plugin import __version__
from imc2_plugin.cli import Parser
from imc2_plugin.cli.ltlcross.formulas import OPERATORS
from imc2_plugin.report.plain import print_warnings

RANDOM_FORMULAS = 20
# Of these, some steer Spot's random tests and complementations, and the others ask for what we do anyway.
_NEEDLESS_VALUES = ("--products", "--states", "--density", "--determinize-max-states", "--determinize-max-edges")
_NEEDLESS_SWITCHES = ("-D", "--determinize", "--no-complement", "--allow-dups", "--lenient", "--color")
_UNWRITTEN = ("strength", "ambiguous", "save_inclusion_products")


def read_arguments(arguments: Sequence[str]) -> argparse.Namespace:
    args = _parser().parse_intermixed_args(["--color" if x.startswith("--color=") else x for x in arguments])
    flags = [f"--{name.replace('_', '-')}" for name in _UNWRITTEN if getattr(args, name)]
    print_warnings(f"{flag} is ignored: that output is Spot's own" for flag in flags)
    return args


def _parser() -> Parser:
    parser = Parser(
        prog="imc2-ltlcross",
        description="Prove LTL translators right, or show a small formula on which one is wrong.",
        epilog="A FILE to write may start with >> to append. Exit codes: 0 no fault, 1 a fault, "
        "2 bad input or nothing checked.",
    )
    add = parser.add_argument

    def switch(*flags: str, purpose: str = argparse.SUPPRESS) -> None:
        add(*flags, action="store_true", help=purpose)

    add("commands", nargs="*", metavar="COMMAND", help="a translator, as a line of the shell: 'ltl2tgba %%f>%%O'")
    add("-t", "--translator", "--reference", action="append", default=[], metavar="COMMAND", help="the same")
    add("--lacks", action="append", default=[], choices=OPERATORS, metavar="OPERATOR", help="spare COMMAND these")
    switch("--no-installed", purpose="leave out spin and lbt, even if they are on PATH")
    switch("--list-shorthands", purpose="list the programs that need no placeholder")
    switch("--relabel", purpose="always call the propositions p0, p1, … for a translator")
    add("-F", "--formulas", "--file", action="append", default=[], metavar="FILE", help="one formula a line")
    add("-f", "--formula", action="append", default=[], help="one formula")
    switch("--lbt-input", purpose="the formulas are in LBT's prefix syntax")
    add("--random", type=int, metavar="N", help=f"so many random formulas (default, with no other: {RANDOM_FORMULAS})")
    add("--seed", type=int, default=0)
    add("-T", "--timeout", type=float, default=5.0, help="seconds for one translation (default: 5)")
    add("--prover", default="auto", help="a prover of imc2, or none to sample only (default: auto)")
    add("--proof-timeout", type=float, default=30.0, metavar="SECONDS", help="for one comparison (default: 30)")
    switch("--no-checks", purpose="only translate")
    switch("--fail-on-timeout", purpose="count a translation or comparison that takes too long as a fault")
    switch("--ignore-execution-failures", purpose="do not count it as a fault if a translator exits with an error")
    switch("--stop-on-error", purpose="stop at the first fault")
    switch("-q", "--quiet", purpose="print only faults")
    switch("--verbose", purpose="say on standard error how each formula has fared")
    add("--csv", nargs="?", const="-", metavar="FILE", help="write a row for each translator and formula")
    add("--json", nargs="?", const="-", metavar="FILE", help="the same as JSON")
    switch("--automata", purpose="add the automaton to each row, in HOA")
    switch("--omit-missing", purpose="write no row where the translator gave no automaton")
    add("--save-bogus", metavar="FILE", help="write the formulas that showed a fault")
    add("--grind", metavar="FILE", help="write the smallest formula found for each fault")
    add("--version", action="version", version=f"imc2-ltlcross {__version__}")
    add(*_NEEDLESS_VALUES, help=argparse.SUPPRESS)
    add("--save-inclusion-products", help=argparse.SUPPRESS)
    for flags in (_NEEDLESS_SWITCHES, ["--strength"], ["--ambiguous", "--unambiguous"]):
        switch(*flags)
    return parser
