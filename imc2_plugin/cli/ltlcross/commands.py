"""A translator's command is a line of the shell, with the placeholders of Spot's ltlcross.

No formula is ever pasted into that line. Each placeholder becomes a variable, whose value the shell does not interpret.
"""

from __future__ import annotations

import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Mapping
from typing import NamedTuple

from imc2_plugin.support.errors import InputError

PLACEHOLDER = re.compile(r"%(?:\[([eFGiMRW^]*)\])?([fslwFSLWONTHD%])")
SHORTHANDS = {
    **dict.fromkeys(["delag", "ltl2da", "ltl2dgra", "ltl2dpa", "ltl2dra", "ltl2ldba"], "%f"),
    **dict.fromkeys(["ltl2na", "ltl2nba", "ltl2ngba"], "%f"),
    **dict.fromkeys(["ltl2ba", "ltl3ba", "ltl3dra", "spin"], "-f %s"),
    **dict.fromkeys(["ltl3hoa", "ltl3tela"], "-f %f"),
    "ltl2tgba": "-H %f",
    "ltl2dstar": "--output-format=hoa %[MW]L %O",
    "modella": "%[MWei^]L %O",
}
_QUOTED = r"""'[^']*+'|"(?:[^"\\]|\\.)*+\""""
_WORD = rf"""(?:{_QUOTED}|\\.|[^\s'"\\<>|&;()])++"""
_PROGRAM = rf"(?s)\s*+(?:[A-Za-z_]\w*+=(?:{_WORD})?\s++)*+({_WORD})"
# What matters to quoting: the script of another shell, a placeholder, an escape, and the signs that open or close.
_SIGN = re.compile(
    rf"(?s)(?P<shell>\b(?:ba|da|k|z)?sh\s++-[a-z]*c\s++)(?=['\"])|(?P<placeholder>{PLACEHOLDER.pattern})|\\.|\$\(|[()'\"`]"
)
# How a variable is written within each kind of quotes, so that it makes no more words.
_REFERENCES = {"'": "'\"${{{}}}\"'", '"': "${{{}}}"}
_BARE_REFERENCE = '"${{{}}}"'


class Call(NamedTuple):
    arguments: list[str]
    variables: dict[str, str]
    streams: dict[str, str]  # the files that < and > name, where no shell sees to them


class Command:
    def __init__(self, line: str, name: str) -> None:
        try:
            words = _words(line)
        except ValueError as error:
            raise InputError(f"the command cannot be split into words: {error}", name) from None
        self._shell = shutil.which("sh") or shutil.which("sh", path=os.defpath)
        if sys.platform == "win32" or self._shell is None:
            self._shell, program = None, words[0] if words else ""
            if {"|", "&&", "||", ";"} & set(words):
                raise InputError("there is no POSIX shell here, so only < and > work; use a script", name)
        else:
            program = found[1] if (found := re.match(_PROGRAM, line)) else ""
        if not words or not self._exists(program):
            raise InputError("its program is not found", name)
        self.program = os.path.basename(program.strip("'\""))
        if not PLACEHOLDER.search(line):
            line += " " + SHORTHANDS.get(re.split("[-_.]", self.program)[0], "")
        self.line = line
        self.placeholders = {found[0]: (found[1] or "", found[2]) for found in PLACEHOLDER.finditer(line)}
        redirection = re.search(r"(?<![2>])>\s*+([\w./-]++)\s*+\Z", line)
        self.output_file = redirection[1] if redirection else None  # which is read if the line has no %O

    def call(self, values: Mapping[str, str]) -> Call:
        """`values` has the text of each placeholder."""
        if self._shell is None:
            return _without_shell(self.line, values)
        variables = {placeholder: f"IMC2_ARGUMENT_{number}" for number, placeholder in enumerate(values)}
        script = _with_variables(self.line, variables)
        return Call([self._shell, "-c", script], {variables[key]: value for key, value in values.items()}, {})

    def _exists(self, word: str) -> bool:
        """A line that starts with no plain word is left to the shell."""
        if self._shell is None:
            return shutil.which(word) is not None
        if not word or re.search("[%$`]", word):
            return True
        return subprocess.run([self._shell, "-c", f"command -v {word}"], capture_output=True).returncode == 0


def _with_variables(line: str, variables: Mapping[str, str]) -> str:
    script, done, inside = [], 0, [""]  # the quotes and parentheses that are open
    while sign := _SIGN.search(line, done):
        script.append(line[done : sign.start()])
        text, done = sign[0], sign.end()
        if sign["placeholder"]:
            text = _REFERENCES.get(inside[-1], _BARE_REFERENCE).format(variables[text])
        elif sign["shell"] and inside[-1] not in _REFERENCES and (word := re.compile(_WORD).match(line, done)):
            if PLACEHOLDER.search(word[0]):  # the inner shell must not find the formula in its script either
                text, done = text + shlex.quote(_with_variables(_words(word[0])[0], variables)), word.end()
        elif text.startswith("\\") and inside[-1] == "'":  # there a backslash escapes nothing
            text, done = "\\", sign.start() + 1
        else:
            _open_or_close(inside, text)
        script.append(text)
    return "".join([*script, line[done:]])


def _open_or_close(inside: list[str], sign: str) -> None:
    innermost = inside[-1]
    if sign == (")" if innermost in ("(", "$(") else innermost):
        inside.pop()
    elif innermost != "'" and sign in (("$(", "`") if innermost == '"' else ("$(", "`", "(", "'", '"')):
        inside.append(sign)


def _without_shell(line: str, values: Mapping[str, str]) -> Call:
    def filled(word: str) -> str:
        return PLACEHOLDER.sub(lambda found: values[found[0]], word)

    arguments, streams, words = [], {}, iter(_words(re.sub(r"(%[a-zA-Z])>", r"\1 >", line)))
    for word in words:
        if redirection := re.fullmatch(r"(?s)(<|2?>)(.*)", word):
            streams[redirection[1]] = filled(redirection[2] or next(words, ""))
        else:
            arguments.append(filled(word))
    return Call(arguments, {}, streams)


def _words(line: str) -> list[str]:
    lexer = shlex.shlex(line, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    lexer.escape = "" if sys.platform == "win32" else lexer.escape  # where a backslash belongs to a path
    return list(lexer)
