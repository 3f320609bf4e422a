"""Runs a translator on a formula, and reads its automaton."""

from __future__ import annotations

import os
import re
import signal
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.cli.ltlcross.commands import Command
from imc2_plugin.cli.ltlcross.formulas import Tree, parsed
from imc2_plugin.cli.ltlcross.syntaxes import text_of
from imc2_plugin.formats.reading import only_one, read_automata, text_source
from imc2_plugin.formats.with_spot.library import SpotMissingError
from imc2_plugin.support.errors import InputError
from imc2_plugin.support.processes import end_with_descendants

_OUTPUT = "ONTHD"  # all but %O are older spellings
_SIGNALLED = 128  # a shell adds this to the number of the signal that has ended a program


class Translation(NamedTuple):
    """The status is "translated", "timed out", "crashed", or "ignored" for an exit with an error that is let pass."""

    status: str
    automaton: Automaton | None = None
    complaint: str = ""


class Settings(NamedTuple):
    seconds: float
    relabels: bool = False
    ignores_failures: bool = False


class Translator:
    def __init__(self, command: str, settings: Settings, lacks: list[str]) -> None:
        named = re.fullmatch(r"(?s)\{(?!\s)(.*?)\}\s*(.*)", command)
        self.command, self.name = command, named[1] if named else command
        self._settings = settings
        self._known: dict[Tree, Translation] = {}
        self._line = Command(named[2] if named else command, command)
        self._kinds = {kind for _, kind in self._line.placeholders.values()}
        self.lacks = list(lacks)
        is_spin = self._line.program == "spin"  # X is there only if it was compiled in
        if is_spin and "X" not in lacks and self.translate(parsed("X p0", command)).status in ("crashed", "ignored"):
            self.lacks.append("X")

    @property
    def takes_any_name(self) -> bool:
        """Only Spot's own syntax can quote a proposition."""
        return bool(self._kinds & set("fF")) and not self._kinds & set("slwSLW") and not self._settings.relabels

    def is_spared(self, formula: Tree) -> bool:
        return any(map(formula.has, self.lacks))

    def translate(self, formula: Tree) -> Translation:
        if formula not in self._known:
            with tempfile.TemporaryDirectory(prefix="crosscheck-") as folder:
                self._known[formula] = self._run(formula, Path(folder))
        return self._known[formula]

    def _run(self, formula: Tree, folder: Path) -> Translation:
        arguments, variables, streams = self._line.call(self._values(formula, folder))
        if not self._kinds - {"%", *_OUTPUT}:
            (folder / "stdin").write_text(text_of(formula, "l") + "\n", encoding="utf-8")
            streams.setdefault("<", str(folder / "stdin"))
        printed, errors = Path(streams.get(">", folder / "stdout")), folder / "stderr"
        with (
            open(streams.get("<", os.devnull), "rb") as stdin,
            printed.open("wb") as stdout,
            errors.open("wb") as stderr,
        ):
            process = subprocess.Popen(
                arguments, env=os.environ | variables, stdin=stdin, stdout=stdout, stderr=stderr, start_new_session=True
            )
        try:
            code = process.wait(self._settings.seconds)
        except subprocess.TimeoutExpired:
            return Translation("timed out")
        finally:
            end_with_descendants(process)
        if code != 0:
            said = (_text(errors).strip() or _text(printed).strip()).rpartition("\n")[2][:200]
            status = "ignored" if self._settings.ignores_failures else "crashed"
            return Translation(status, complaint=f"it {_ending(code)}" + (f": {said!r}" if said else ""))
        return self._read(folder / "output" if self._kinds & set(_OUTPUT) else Path(self._line.output_file or printed))

    def _read(self, path: Path) -> Translation:
        try:
            source = text_source(_text(path), self.name)
            automaton = only_one(read_automata(source), source)
        except SpotMissingError:  # which is no fault of the translator
            raise
        except InputError as error:
            return Translation("crashed", complaint=f"its output cannot be read: {error.cause}")
        return Translation("translated", automaton)

    def _values(self, formula: Tree, folder: Path) -> dict[str, str]:
        """Of the placeholders. A capital stands for a file, which is written here."""
        values = {}
        for placeholder, (rewritten, kind) in self._line.placeholders.items():
            if kind == "%" or kind in _OUTPUT:
                values[placeholder] = "%" if kind == "%" else str(folder / "output")
            elif kind.islower():
                values[placeholder] = text_of(formula, kind, rewritten)
            else:
                path = folder / f"formula{len(values)}.{kind}"
                path.write_text(text_of(formula, kind.lower(), rewritten) + "\n", encoding="utf-8")
                values[placeholder] = str(path)
        return values


def _ending(code: int) -> str:
    number = -code if code < 0 else code - _SIGNALLED
    return f"was ended by signal {number}" if number in list(signal.Signals) else f"exits with {code}"


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8-sig", errors="replace") if path.is_file() else ""
