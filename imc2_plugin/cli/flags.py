"""The flags that several commands share."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Collection
from typing import Any, NamedTuple

from imc2_plugin.contract.options import Options
from imc2_plugin.support.errors import InputError, quoted

AUTOMATON_HELP = "a HOA, BA, Aldebaran or never-claim file, - for standard input, or ltl:FORMULA"
A_HELP = f"{AUTOMATON_HELP}; or a Petri net in PNML, or a Promela model; or several automata, which make a network"
B_HELP = "an automaton or ltl:FORMULA; for a net, also a contest's file of properties; a Promela model needs none"


class _Flag(NamedTuple):
    kind: Callable[[str], object]
    metavar: str
    help: str


_OPTIONS = {
    "strategy": _Flag(str, "NAME", "paper, guided, or auto for both"),
    "epsilon": _Flag(float, "E", "the least probability of a counterexample that the samples should catch"),
    "delta": _Flag(float, "D", "the accepted chance of missing such a counterexample"),
    "samples": _Flag(int, "M", "the number of samples"),
    "max_visits": _Flag(int, "K", "the most visits of a state in one sample (default: the states, at least 11)"),
    "stop_probability": _Flag(float, "P", "the chance that a sample ends at a revisited state"),
    "effort": _Flag(float, "X", "a factor on the guided search's budget"),
    "seed": _Flag(int, "N", "the seed of all random choices"),
    "timeout": _Flag(float, "SECONDS", "give up with the verdict unknown after this long"),
    "threads": _Flag(int, "N", "threads that draw samples, or that search a system"),
    "prover": _Flag(str, "NAME", "decide with builtin, spot, rabit, forklift, kofola, verifypn, spin or auto"),
    "prover_path": _Flag(str, "FILE", "the prover's jar or binary"),
    "max_memory": _Flag(float, "MB", "give up with the verdict unknown rather than use more"),
    "fairness": _Flag(str, "KIND", "weak or strong: of a system, take only the runs on which nobody is ignored"),
    "dead_ends": _Flag(str, "repeat", "let a state of A that has no step repeat for ever"),
}


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON instead of a report")


def add_quiet(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-q", "--quiet", action="store_true", help="print no report: the exit code says it")


def add_defines(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-D", dest="macros", action="append", metavar="NAME=VALUE", help="a macro for a Promela model")


def given_defines(args: argparse.Namespace) -> dict[str, str] | None:
    """As for the C preprocessor, a name alone stands for 1."""
    macros = [macro.partition("=") for macro in getattr(args, "macros", None) or ()]
    pairs = [(name, value if sign else "1") for name, sign, value in macros]
    for name, value in pairs:
        try:
            Options(defines={name: value})
        except InputError:
            raise InputError(f"-D takes NAME or NAME=VALUE, not {quoted(f'{name}={value}')}") from None
    return dict(pairs) or None


def add_property(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--property", metavar="ID", help="only this one of the properties in a file")


def add_options(parser: argparse.ArgumentParser, names: Collection[str] = _OPTIONS.keys(), **defaults: object) -> None:
    """Flags for some options. `defaults` replace those of `Options`."""
    group = parser.add_argument_group("search")
    for name in names:
        flag, default = _OPTIONS[name], defaults.get(name, getattr(Options, name))
        text = flag.help if default is None else f"{flag.help} (default: {default})"
        group.add_argument(_spelled(name), type=flag.kind, metavar=flag.metavar, default=defaults.get(name), help=text)
    if "prover" in names:
        group.add_argument("--prove", action="store_true", help="give a certain verdict: short for --prover auto")


def given_options(args: argparse.Namespace) -> dict[str, Any]:
    """The options on the command line, checked."""
    values = {name: value for name in _OPTIONS if (value := getattr(args, name, None)) is not None}
    if defines := given_defines(args):
        values["defines"] = defines
    if getattr(args, "prove", False):
        values.setdefault("prover", "auto")
    try:
        Options(**values)
    except InputError as error:  # these messages start with the option's name
        name, _, rest = error.cause.partition(" ")
        raise InputError(f"{_spelled(name)} {rest}") from None
    return values


def _spelled(name: str) -> str:
    return "--" + name.replace("_", "-")
