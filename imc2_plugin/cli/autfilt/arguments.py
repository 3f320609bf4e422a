"""Reads a call of autfilt. argparse would give `-H t` a value, and take `-F -x` for two flags, as autfilt does not."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator

from imc2_plugin.support.errors import InputError, quoted

USAGE = """usage: imc2-autfilt [OPTION…] [FILE…]

Prints the automata that pass all the filters. Every answer is proved.

  --included-in=FILE     its language is included in that of FILE
  --equivalent-to=FILE   it has the language of FILE
  --intersect=FILE       it shares a word with FILE
  --accept-word=WORD     it accepts a word that fits WORD
  --reject-word=WORD     it accepts none
  --is-empty             it accepts no word
  -v, --invert-match     print those that do not pass
  -c, --count            print only their number
  -n, --max-count=N      stop after N of them
  -q, --quiet            print nothing
  -F, --file=FILE        read FILE; with no file, standard input is read
  -o, --output=FILE      write to FILE, or append to >>FILE
  -H, --hoaf[=LETTERS]   print HOA: with marks on (t)ransitions or (s)tates, on one (l)ine

Any other call goes to Spot's autfilt, if IMC2_AUTFILT or PATH has it.
Exit codes: 0 some automaton has passed, 1 none has, 2 an error or no verdict."""

_FILTERS = ("--included-in", "--equivalent-to", "--intersect", "--accept-word", "--reject-word")
_WITH_VALUES = (*_FILTERS, "--max-count", "--file", "--output")
_SWITCHES = ("--is-empty", "--invert-match", "--count", "--quiet")
_SHORT = {"v": "invert-match", "c": "count", "n": "max-count", "q": "quiet", "F": "file", "o": "output", "H": "hoaf"}
_HOA_LETTERS = "lmstv"


class ForeignCallError(Exception):
    """Its message names what only the real autfilt can do."""


class Request:
    def __init__(self) -> None:
        self.filters: dict[str, list[str]] = {name: [] for name in _FILTERS}
        self.files: list[str] = []
        self.wants_empty = self.is_inverted = False
        self.format: str | None = None  # the last of --hoaf, --count and --quiet
        self.letters = ""
        self.most: int | None = None
        self.output = "-"


def read_arguments(arguments: list[str]) -> Request:
    request = Request()
    for name, value in list(_flags(iter(arguments))):  # a foreign flag counts before a fault in one of ours
        _apply(request, name, value)
    if request.format is None and os.environ.get("SPOT_DEFAULT_FORMAT", "hoa") not in ("hoa", "hoaf"):
        raise ForeignCallError("SPOT_DEFAULT_FORMAT")
    if len(request.filters["--equivalent-to"]) > 1:
        raise InputError("--equivalent-to can be given only once")
    if request.format == "--count" and request.output != "-":
        raise InputError("--count and --output do not go together")
    del request.filters["--intersect"][:-1]  # autfilt heeds only the last
    return request


def _apply(request: Request, name: str, value: str) -> None:
    if name in _FILTERS:
        request.filters[name].append(value)
    elif name == "--file":
        if re.search(r"/-?[0-9]+$", value) and os.path.isfile(value.rpartition("/")[0]):
            raise ForeignCallError(f"the column of a CSV file, as in {quoted(value)},")
        request.files.append(value)
    elif name == "--output":
        if "%" in value:
            raise ForeignCallError("a % in --output")
        request.output = value
    elif name == "--max-count":
        if not re.fullmatch(r"\+?[0-9]{1,10}", value):
            raise InputError(f"--max-count must be a whole number, not {quoted(value)}")
        request.most = int(value)
    elif name == "--is-empty":
        request.wants_empty = True
    elif name == "--invert-match":
        request.is_inverted = True
    elif value.strip(_HOA_LETTERS):
        raise ForeignCallError(f"--hoaf={value}")
    else:
        request.format, request.letters = name, value


def _flags(arguments: Iterator[str]) -> Iterator[tuple[str, str]]:
    """Each under its long name."""
    for argument in arguments:
        if argument == "--":
            yield from (("--file", path) for path in arguments)
        elif argument.startswith("--"):
            name, has_value, value = argument.partition("=")
            if name not in (*_WITH_VALUES, *_SWITCHES, "--hoaf"):
                raise ForeignCallError(name)
            if has_value and name in _SWITCHES:
                raise InputError(f"{name} takes no value")
            yield name, value if has_value else _next_value(name, arguments)
        elif argument.startswith("-") and argument != "-":
            yield from _bundle(argument[1:], arguments)
        else:
            yield "--file", argument


def _bundle(letters: str, arguments: Iterator[str]) -> Iterator[tuple[str, str]]:
    for end, letter in enumerate(letters, 1):
        if letter not in _SHORT:
            raise ForeignCallError(f"-{letter}")
        if (name := f"--{_SHORT[letter]}") not in _SWITCHES:
            yield name, letters[end:] or _next_value(name, arguments)
            return
        yield name, ""


def _next_value(name: str, arguments: Iterator[str]) -> str:
    if (value := next(arguments, None) if name in _WITH_VALUES else "") is None:
        raise InputError(f"{name} needs a value")
    return value
