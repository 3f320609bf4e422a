"""A formula with no temporal operator as the label of an edge."""

from __future__ import annotations

from imc2_plugin.automata.labels import Label
from imc2_plugin.formats.ltl import PREFIX
from imc2_plugin.formats.ltl.reader import read_ltl
from imc2_plugin.logic.normal_form import NormalForm
from imc2_plugin.logic.syntax import TEMPORAL
from imc2_plugin.logic.translation import plain_labels
from imc2_plugin.support.errors import InputError, quoted


def read_label(text: str, propositions: tuple[str, ...]) -> Label:
    try:
        formula = read_ltl(text.removeprefix(PREFIX), propositions)
    except InputError as error:
        raise InputError(f"{quoted(text)} is not among the propositions given, and no formula: {error.cause}") from None
    if any(part.operator in TEMPORAL for part in formula.formula.parts):
        raise InputError(f"the label {quoted(text)} has a temporal operator, but a label speaks of one letter")
    if unknown := set(formula.formula.atoms).difference(propositions):
        raise InputError(f"{quoted(min(unknown))} is not among the propositions given")
    table = NormalForm(propositions)
    root = table.add(formula.formula)
    return plain_labels(table)[root]
