"""The command `imc2-autfilt`, which can be named in place of Spot's autfilt. docs/pipelines.md describes it."""

from __future__ import annotations

import os
import sys

from imc2_plugin import __version__
from imc2_plugin.cli import program as any_program
from imc2_plugin.cli.autfilt.arguments import USAGE, ForeignCallError, read_arguments
from imc2_plugin.support.errors import InputError

_TRIED = "IMC2_AUTFILT_TRIED"  # so that a script called autfilt, which calls us, is not called again and again


def program() -> int:
    return any_program(run)


def run(arguments: list[str]) -> int:
    try:
        request = read_arguments(arguments)
    except ForeignCallError as foreign:
        return _hand_on(arguments, str(foreign))
    from imc2_plugin.cli.autfilt.filtering import filter_automata

    return filter_automata(request)


def _hand_on(arguments: list[str], what: str) -> int:
    if (real := _real_autfilt()) is None:
        if what in ("--help", "--version"):
            print(USAGE if what == "--help" else f"imc2-autfilt {__version__}")
            return 0
        raise InputError(f"{what} needs Spot's own autfilt, and neither IMC2_AUTFILT nor PATH has that")
    os.environ[_TRIED] = os.environ.get(_TRIED, "") + os.pathsep + os.path.realpath(real)
    if sys.platform != "win32":
        import signal

        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and that would be inherited
        os.execv(real, [real, *arguments])
    import subprocess

    return subprocess.call([real, *arguments])


def _real_autfilt() -> str | None:
    import shutil

    named = os.environ.get("IMC2_AUTFILT")
    if named and shutil.which(named) is None:
        raise InputError("IMC2_AUTFILT names this, but it cannot be run", named)
    found = [shutil.which(named)] if named else []
    found += [shutil.which("autfilt", path=folder) for folder in os.get_exec_path()]
    ourselves = {os.path.realpath(sys.argv[0]), *os.environ.get(_TRIED, "").split(os.pathsep)}
    return next((path for path in found if path and os.path.realpath(path) not in ourselves), None)
