"""The actions in a letter. mCRL2 and CADP write them with their data, and several at once: tick|fail(3, true)."""

from __future__ import annotations

import re
from collections.abc import Sequence

from imc2_plugin.support.clock import watched

INTERNAL_ACTIONS = ("tau", "i")  # to mCRL2 and to CADP
_HAS_STRUCTURE = r"[|(]|\s[!?]"
_GATE = r"(?s)([\w.']++)\s*+(?:\(.*\)|(?<=\s)[!?].*)"


def letters_by_action(letters: Sequence[str]) -> dict[str, list[str]]:
    """For each action that is a proper part of some letter, with or without its data, the letters that have it."""
    found: dict[str, list[str]] = {}
    for letter in watched(filter(re.compile(_HAS_STRUCTURE).search, letters)):
        actions = _side_by_side(letter)
        gates = [gate[1] for gate in map(re.compile(_GATE).fullmatch, actions) if gate]
        for action in dict.fromkeys(actions + gates):
            if action and action != letter:
                found.setdefault(action, []).append(letter)
    return found


def _side_by_side(letter: str) -> list[str]:
    """A bar inside parentheses or quotes belongs to the data."""
    actions, start, depth = [], 0, 0
    for sign in watched(re.finditer(r'"[^"]*+"|[(\[{|}\])]', letter)):
        depth += (sign[0] in "([{") - (sign[0] in ")]}")
        if sign[0] == "|" and depth == 0:
            actions.append(letter[start : sign.start()].strip())
            start = sign.end()
    return [*actions, letter[start:].strip()]
