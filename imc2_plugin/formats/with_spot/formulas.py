"""Formulas that Spot translates: those of PSL, and those that a certificate of version 1 speaks of."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.formats.hoa.reader import read_hoa
from imc2_plugin.formats.source import Source
from imc2_plugin.formats.with_spot.library import hoa_of_formula, why_spot_is_missing
from imc2_plugin.support.errors import InputError


def translate_with_spot(name: str, kind: str) -> Automaton:
    """The automaton of a text such as "ltl:GFa"."""
    return translated(parsed_by_spot(name, kind), name)


def parsed_by_spot(name: str, kind: str) -> Any:
    if problem := why_spot_is_missing():
        raise InputError(f"{kind} needs Spot: {problem}", name)
    import spot

    formula = name.partition(":")[2]
    parsed = spot.parse_infix_psl(formula)
    if parsed.errors:
        report = spot.ostringstream()
        parsed.format_errors(report)
        found = re.search(r"(?m)^ {4}( *)\^+\n(.*)", report.str())
        cause, offset = (found[2], len(found[1])) if found else ("syntax error", 0)
        raise Source(formula, "<formula>").error(f"Spot cannot read the formula: {cause}", min(offset, len(formula)))
    return parsed.f


def translated(formula: Any, name: str) -> Automaton:
    automaton = next(read_hoa(Source(hoa_of_formula(formula, name), name)))
    # A proposition that the translation does not need still belongs in the user's words.
    return replace(automaton, propositions=tuple(dict.fromkeys([*automaton.propositions, *atoms_of(formula)])))


def atoms_of(formula: Any) -> list[str]:
    import spot

    return [proposition.ap_name() for proposition in spot.atomic_prop_collect(formula)]
