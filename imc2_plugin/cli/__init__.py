"""The command `imc2`. Each subcommand is a module with `configure` and `run`, imported only when it is used."""

from __future__ import annotations

import argparse
import gc
import io
import os
import signal
import sys
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from typing import Any, NoReturn

from imc2_plugin import __version__
from imc2_plugin.support.errors import InputError

COMMANDS = {
    "check": "look for a word that A accepts and B rejects",
    "equiv": "look for a word that only one of A and B accepts",
    "universal": "look for a word that A rejects",
    "complement": "look for a word that both A and B accept, or that neither does",
    "verify": "check a certificate against its automata",
    "accepts": "decide whether an automaton accepts a word",
    "sample": "print random lassos of an automaton",
    "info": "describe the automata in a file",
    "convert": "convert between HOA and BA",
    "batch": "check many pairs",
    "serve": "answer JSON lines on standard input",
    "plugins": "list the plugins and provers",
}
BAD_INPUT, UNKNOWN = 2, 3


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        """To measure the terminal takes an import, which can wait until there is some help to print."""
        self._formatter = settings.pop("formatter_class", argparse.HelpFormatter)
        super().__init__(formatter_class=partial(self._formatter, width=80), **settings)

    def format_help(self) -> str:
        self.formatter_class = self._formatter
        return super().format_help()

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


class _TerminatedError(BaseException):
    """SIGTERM as an exception, so that provers are ended and their files removed."""


def program(run: Callable[[list[str]], int] | None = None) -> int:
    """`main` as a whole process, with less of the cycle collector while it starts and none when it ends."""
    gc.set_threshold(50_000)
    code = main(run=run)
    gc.freeze()
    return code


def main(arguments: Sequence[str] | None = None, run: Callable[[list[str]], int] | None = None) -> int:
    """`run` is for another command than imc2. Exit code 1 is a verdict, so no failure may end in Python's own 1."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    before = signal.signal(signal.SIGTERM, _terminate)
    try:
        code = (run or _run)(sys.argv[1:] if arguments is None else list(arguments))
        sys.stdout.flush()
        return code
    except (KeyboardInterrupt, _TerminatedError) as stop:
        return 128 + (signal.SIGINT if isinstance(stop, KeyboardInterrupt) else signal.SIGTERM)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except Exception as error:
        if os.environ.get("IMC2_DEBUG"):
            raise
        error.__traceback__ = None  # frees what filled the memory, if that is the cause
        _report(error)
        return BAD_INPUT
    finally:
        signal.signal(signal.SIGTERM, before)


def _report(error: Exception) -> None:
    try:
        from imc2_plugin.report.plain import print_error

        print_error(error)
    except (MemoryError, ImportError, OSError, SystemError):  # there is not even room to import the reporter
        os.write(2, b"imc2: error: out of memory\n")


def _terminate(*_: object) -> NoReturn:
    raise _TerminatedError


def _run(arguments: list[str]) -> int:
    if not arguments or arguments[0] not in COMMANDS:
        overview = Parser(prog="imc2", description="Refute or prove language inclusion between ω-automata.")
        overview.add_argument("--version", action="version", version=f"imc2 {__version__}")
        commands = overview.add_subparsers(title="commands", metavar="COMMAND", required=True)
        for name, purpose in COMMANDS.items():
            commands.add_parser(name, help=purpose)
        overview.parse_args(arguments)
        overview.error("the command comes first")
    name, *rest = arguments
    command = import_module(f"{__name__}.{name}")
    parser = Parser(prog=f"imc2 {name}", description=COMMANDS[name], allow_abbrev=False)
    command.configure(parser)
    if not any(word == "--help" or word.startswith("-h") for word in rest):
        parser.usage = parser.prog  # argparse would work it out now, for a help that is not asked for
    return int(command.run(parser.parse_intermixed_args(rest)))
