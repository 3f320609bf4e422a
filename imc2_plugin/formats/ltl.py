"""Formulas in the place of automata. Spot translates them."""

from __future__ import annotations

import os
import re
from dataclasses import replace
from typing import Any

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.formats.source import Source
from imc2_plugin.formats.with_spot.library import hoa_of_formula, why_spot_is_missing
from imc2_plugin.support.errors import InputError

PREFIX = "ltl:"


def is_formula(source: object, folder: str = "") -> bool:
    """A file that really has such a name, seen from the folder, stays a file."""
    return isinstance(source, str) and source.startswith(PREFIX) and not os.path.lexists(os.path.join(folder, source))


def read_formula(text: str) -> Automaton:
    """The automaton of a text that starts with the prefix."""
    if problem := why_spot_is_missing():
        raise InputError(f"a formula needs Spot to translate it: {problem}", text)
    import spot

    formula = text.removeprefix(PREFIX)
    if not formula.strip():
        raise InputError("there is no formula after ltl:", text)
    if unreadable := re.search("[\0\ud800-\udfff]", formula):
        raise Source(formula, "<formula>").error("this character cannot be in a formula", unreadable.start())
    parsed = spot.parse_infix_psl(formula)
    if parsed.errors:
        report = spot.ostringstream()
        parsed.format_errors(report)
        found = re.search(r"(?m)^ {4}( *)\^+\n(.*)", report.str())
        cause, offset = (found[2], len(found[1])) if found else ("syntax error", 0)
        raise Source(formula, "<formula>").error(f"this is not an LTL formula: {cause}", min(offset, len(formula)))
    return translated(parsed.f, text)


def translated(formula: Any, name: str) -> Automaton:
    import spot

    from imc2_plugin.formats.hoa.reader import read_hoa

    automaton = next(read_hoa(Source(hoa_of_formula(formula, name), name)))
    # A proposition that the translation does not need still belongs in the user's words.
    names = [proposition.ap_name() for proposition in spot.atomic_prop_collect(formula)]
    return replace(automaton, propositions=tuple(dict.fromkeys([*automaton.propositions, *names])))
