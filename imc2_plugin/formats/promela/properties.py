"""The properties that a model has of its own. docs/promela.md lists them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TypeAlias

from imc2_plugin.automata.complement import Complement
from imc2_plugin.formats.promela.bodies import Body
from imc2_plugin.formats.promela.claims import Claim
from imc2_plugin.formats.promela.declarations import Declarations
from imc2_plugin.formats.promela.expressions import Resolver
from imc2_plugin.formats.promela.formulas import Block
from imc2_plugin.formats.promela.names import Signature
from imc2_plugin.formats.promela.syntax import Part
from imc2_plugin.logic import syntax as ltl
from imc2_plugin.logic.specification import Specification
from imc2_plugin.systems.promela.expressions import Builtin, Expression
from imc2_plugin.systems.promela.program import Program

# For each: the mark that calls for it, its operators from the outermost on, its atom, what that is, and its question.
_STANDARD = {
    "assertions": (None, "G!", "error", "_error", "Do all assertions hold, with no error at run time?"),
    "end-states": (None, "G!", "deadlock", "_deadlock", "Is every state with no step a valid end state?"),
    "acceptance": (
        "accept",
        "FG!",
        "accepting",
        "_accepting",
        "Does every run pass accept labels only finitely often?",
    ),
    "progress": ("progress", "GF!", "no_progress", "np_", "Does every loop pass a progress label?"),
}


class OwnFormula(Specification):
    meanings: Mapping[str, Expression]
    model: str  # the model's text, with its macros expanded
    quantifier = "A"
    question = ""  # for a report, in place of the formula

    @property
    def as_read(self) -> tuple[str, ...]:
        return () if self.question else (self.formula.text(self.formula.root),)


class OwnClaim(Complement):
    meanings: Mapping[str, Expression]
    model: str
    quantifier = "A"


OwnProperty: TypeAlias = OwnFormula | OwnClaim


def stated_properties(resolver: Resolver, declarations: Declarations, model: str) -> dict[str, OwnProperty]:
    """Its ltl blocks and its never claims."""
    found: dict[str, OwnProperty] = {}
    numbers = {"ltl": 0, "claim": 0}
    for unit in [unit for unit in resolver.syntax.tree.children if unit.data in numbers]:
        keyword, given, text = unit.children
        name = str(given or f"{keyword}_{numbers[unit.data]}")
        numbers[unit.data] += given is None or unit.data == "claim"  # as Spin counts
        if name in found:
            raise resolver.syntax.error(given or keyword, f"two properties are called {name}")
        found[name] = (
            _formula(text, name, resolver, model)
            if unit.data == "ltl"
            else _claim(text, name, resolver, declarations, model)
        )
    return found


def _formula(text: Part, name: str, resolver: Resolver, model: str) -> OwnFormula:
    block = Block(text, resolver)
    fields = {"meanings": block.atoms.meanings, "model": model, "warnings": tuple(block.warnings)}
    return OwnFormula.of(block.formula, name, block.formula.atoms, **fields)


def _claim(text: Part, name: str, resolver: Resolver, declarations: Declarations, model: str) -> OwnClaim:
    claim = Claim(Body(text, resolver, declarations, None, Signature(0)), name)
    return OwnClaim.of(claim.automaton, claim.matched, meanings=claim.atoms.meanings, model=model)


def all_properties(program: Program, stated: dict[str, OwnProperty], model: str) -> dict[str, OwnProperty]:
    standard = list(_standard_properties(program, stated, model))
    return {each.name: each for each in [*standard[:2], *stated.values(), *standard[2:]]}


def _standard_properties(program: Program, stated: Mapping[str, object], model: str) -> Iterator[OwnFormula]:
    """A block of the user's keeps its name, even if that is one of these."""
    marks = {None, *(mark for node in program.nodes for mark in node.marks)}
    for name, (mark, operators, atom, builtin, question) in _STANDARD.items():
        if mark in marks:
            parts = [ltl.Part("atom", name=atom), *(ltl.Part(x, (at,)) for at, x in enumerate(reversed(operators)))]
            fields = {"meanings": {atom: Builtin(builtin)}, "model": model, "question": question}
            yield OwnFormula.of(ltl.Ltl(tuple(parts)), f"builtin-{name}" if name in stated else name, (atom,), **fields)
