"""imc2 convert FILE"""

from __future__ import annotations

import argparse

from imc2_plugin.cli import flags
from imc2_plugin.cli.flags import A_HELP
from imc2_plugin.cli.sides import SideLoader, side_a
from imc2_plugin.formats.destination import check_writable
from imc2_plugin.formats.includes import defining
from imc2_plugin.formats.ltl import is_formula
from imc2_plugin.pipeline.checks import Pipeline
from imc2_plugin.pipeline.defaults import load_all, to_ba, to_hoa
from imc2_plugin.report.plain import print_warnings, write_text
from imc2_plugin.support.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", nargs="+", help=A_HELP)
    parser.add_argument("--to", choices=["hoa", "ba"], help="default: by the name after --out, or else the other one")
    parser.add_argument("-o", "--out", metavar="FILE", help="default: standard output")
    flags.add_defines(parser)


def run(args: argparse.Namespace) -> int:
    with defining(flags.given_defines(args)):
        automata = [Pipeline([SideLoader()]).load(side_a(args.file))] if args.file[1:] else load_all(args.file[0])
    if args.out not in (None, "-"):
        check_writable(args.out, [*args.file, *automata[0].files])
    suffix = (args.out or "").rpartition(".")[2].lower()
    # A file of an automaton goes to the other format, and anything else to the one that fits its letters.
    has_letters, is_a_file = automata[0].letters is not None, automata[0].is_built and not is_formula(args.file[0])
    other = "hoa" if has_letters == is_a_file else "ba"
    target = args.to or (suffix if suffix in ("hoa", "ba") else other)
    if target == "ba" and len(automata) > 1:
        raise InputError(f"a BA file holds one automaton, but this stream has {len(automata):,}", automata[0].name)
    print_warnings(dict.fromkeys(x for automaton in automata for x in automaton.warnings + automaton.whole.warnings))
    write_text(args.out, "".join(map(to_ba if target == "ba" else to_hoa, automata)))
    return 0
