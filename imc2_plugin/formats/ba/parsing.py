"""Reads the lines of a BA file by its grammar."""

from __future__ import annotations

from typing import Any

from lark import Token

from imc2_plugin.formats import foreign
from imc2_plugin.formats.grammar import Grammar
from imc2_plugin.formats.source import Source
from imc2_plugin.kernel.decoding import BaLines
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import InputError

_DESCRIPTIONS = {"NAME": "the name of a state", "_COMMA": "','", "_ARROW": "'->'", "_NEWLINE": "the end of the line"}
_GRAMMARS = {bulk: Grammar("ba", ["file"], _DESCRIPTIONS, bulk=bulk) for bulk in (True, False)}


def parsed_lines(source: Source, bulk: bool) -> BaLines:
    lines = BaLines()
    for item in _parse(source, bulk):
        checkpoint()
        if isinstance(item, Token):
            if not lines.add_plain(item.value):
                raise AssertionError("the kernel refuses lines that the grammar calls plain")
            continue
        names = [(name or "").strip(" \t") for name in item.children]
        if item.data == "state":
            lines.add_state(*names)
        else:
            lines.add_transition(*names)
    return lines


def _parse(source: Source, bulk: bool) -> list[Any]:
    try:
        return list(_GRAMMARS[bulk].parse(source, source.text).children)
    except InputError as error:
        if "->" not in source.text and (kind := foreign.failure_message(source.text.lstrip().partition("\n")[0])):
            raise InputError(f"this is neither HOA nor BA: it seems to be {kind}", *error.args[1:]) from None
        hint = "a BA transition is letter,source->target, and a comma inside a name needs brackets around it"
        raise InputError(f"{error.cause}; {hint}", *error.args[1:]) from None
