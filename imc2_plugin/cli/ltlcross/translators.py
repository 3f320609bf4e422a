"""Runs a translator's command, which has the placeholders of Spot's ltlcross. No shell is involved."""

from __future__ import annotations

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.unbuilt import Unbuilt
from imc2_plugin.cli.ltlcross.formulas import Tree, parsed
from imc2_plugin.cli.ltlcross.syntaxes import text_of
from imc2_plugin.formats.reading import parse
from imc2_plugin.formats.with_spot.library import SpotMissingError
from imc2_plugin.support.errors import InputError
from imc2_plugin.support.processes import end_with_descendants

_PLACEHOLDER = re.compile(r"%(?:\[([eFGiMRW^]*)\])?([fslwFSLWONTHD%])")
_SHORTHANDS = {"ltl2tgba": ["-H", "%f"], "spin": ["-f", "%s"], "ltl2ba": ["-f", "%s"], "ltl3ba": ["-f", "%s"]}
_OUTPUT = "ONTHD"  # all but %O are older spellings


class Translation(NamedTuple):
    """The status is "translated", "timed out" or "crashed"."""

    status: str
    automaton: Automaton | None = None
    complaint: str = ""


class Translator:
    def __init__(self, command: str, seconds: float, lacks: list[str]) -> None:
        named = re.fullmatch(r"(?s)\{(.*?)\}\s*(.*)", command)
        self.command, self.name = command, named[1] if named else command
        self._seconds = seconds
        self._known: dict[Tree, Translation] = {}
        try:
            self._words = _split(named[2] if named else command)
        except ValueError as error:
            raise InputError(f"the command cannot be split into words: {error}", command) from None
        if not self._words or shutil.which(self._words[0]) is None:
            raise InputError("its program is not found", command)
        if {"|", "&&", "||", ";"} & set(self._words):
            raise InputError("there is no shell; write sh -c '…' _ %f, and use \"$1\" for the formula", command)
        if not any(map(_PLACEHOLDER.search, self._words)):
            self._words += _SHORTHANDS.get(Path(self._words[0]).stem, [])
        self._kinds = {found[2] for word in self._words for found in _PLACEHOLDER.finditer(word)}
        self.lacks = list(lacks)
        is_spin = Path(self._words[0]).name == "spin"  # X is there only if it was compiled in
        if is_spin and "X" not in lacks and self.translate(parsed("X p0", command)).status == "crashed":
            self.lacks.append("X")

    @property
    def takes_any_name(self) -> bool:
        """Only Spot's own syntax can quote a proposition."""
        return bool(self._kinds & set("fF")) and not self._kinds & set("slwSLW")

    def is_spared(self, formula: Tree) -> bool:
        return any(map(formula.has, self.lacks))

    def translate(self, formula: Tree) -> Translation:
        if formula not in self._known:
            with tempfile.TemporaryDirectory(prefix="crosscheck-") as folder:
                self._known[formula] = self._run(formula, Path(folder))
        return self._known[formula]

    def _run(self, formula: Tree, folder: Path) -> Translation:
        arguments, streams = self._invocation(formula, folder)
        if not self._kinds - {"%", *_OUTPUT}:
            (folder / "stdin").write_text(text_of(formula, "l") + "\n", encoding="utf-8")
            streams.setdefault("<", str(folder / "stdin"))
        printed, errors = Path(streams.get(">", folder / "stdout")), folder / "stderr"
        with (
            open(streams.get("<", os.devnull), "rb") as stdin,
            printed.open("wb") as stdout,
            errors.open("wb") as stderr,
        ):
            process = subprocess.Popen(arguments, stdin=stdin, stdout=stdout, stderr=stderr, start_new_session=True)
        try:
            code = process.wait(self._seconds)
        except subprocess.TimeoutExpired:
            return Translation("timed out")
        finally:
            end_with_descendants(process)
        if code != 0:
            said = (_text(errors).strip() or _text(printed).strip()).rpartition("\n")[2][:200]
            ending = f"was ended by signal {-code}" if code < 0 else f"exits with {code}"
            return Translation("crashed", complaint=f"it {ending}" + (f": {said!r}" if said else ""))
        try:
            automaton = parse(_text(folder / "output" if self._kinds & set(_OUTPUT) else printed), self.name)
        except SpotMissingError:  # which is no fault of the translator
            raise
        except InputError as error:
            return Translation("crashed", complaint=f"its output cannot be read: {error.cause}")
        if isinstance(automaton, Unbuilt):
            return Translation("crashed", complaint="its output is no automaton")
        return Translation("translated", automaton)

    def _invocation(self, formula: Tree, folder: Path) -> tuple[list[str], dict[str, str]]:
        """The arguments, and the files that < and > name."""

        def filled(found: re.Match[str]) -> str:
            rewritten, kind = found[1] or "", found[2]
            if kind == "%" or kind in _OUTPUT:
                return "%" if kind == "%" else str(folder / "output")
            text = text_of(formula, kind.lower(), rewritten)
            if kind.islower():
                return text
            (folder / f"formula.{kind}").write_text(text + "\n", encoding="utf-8")
            return str(folder / f"formula.{kind}")

        arguments, streams, words = [], {}, iter(self._words)
        for word in words:
            if redirection := re.fullmatch(r"(?s)(<|2?>)(.*)", word):
                streams[redirection[1]] = _PLACEHOLDER.sub(filled, redirection[2] or next(words, ""))
            else:
                arguments.append(_PLACEHOLDER.sub(filled, word))
        return arguments, streams


def _split(command: str) -> list[str]:
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    lexer.escape = "" if sys.platform == "win32" else lexer.escape  # where a backslash belongs to a path
    return list(lexer)


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8-sig", errors="replace") if path.is_file() else ""
