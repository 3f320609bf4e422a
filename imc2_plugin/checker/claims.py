"""What each question claims, as inclusions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

from imc2_plugin.automata.alphabets import alike, everything
from imc2_plugin.automata.automaton import Automaton

FIRST_VERSION, SECOND_VERSION, VERSION_WITH_SYSTEMS, FOURTH_VERSION = 1, 2, 3, 4  # of the format of certificates

Question = Literal["inclusion", "equivalence", "universality", "complement"]
Side = Literal["a", "b", "both", "neither", "target", "hypothesis"]
Dualized = Literal["a", "b"]
# What a proof about a system leaves out, in the order in which that is done.
Reduction = Literal["text", "simplified", "slice", "symmetry", "stubborn"]
Walk = tuple[Reduction, ...]
_LAST_REDUCTIONS: list[Walk] = [(), ("slice",), ("symmetry",), ("stubborn",)]
WALKS: list[Walk] = [("text",), *_LAST_REDUCTIONS, *(("simplified", *last) for last in _LAST_REDUCTIONS)]


class Claim(NamedTuple):
    """L(smaller) ⊆ L(larger). It goes by the side of the question that would accept a counterexample."""

    side: Side
    smaller: Automaton
    larger: Automaton


def claims(question: Question, a: Automaton, b: Automaton) -> Iterator[Claim]:
    """The answer is yes if they all hold. For universality, `b` is the automaton of all words."""
    if question in ("inclusion", "equivalence"):
        yield Claim("a", a, b)
    if question in ("equivalence", "universality"):
        yield Claim("b" if question == "equivalence" else "neither", b, a)
    if question == "complement" and (by_negation := kept_and_negated(a, b)):
        kept, opposite = by_negation
        yield from (Claim("both", kept, opposite), Claim("neither", opposite, kept))
    elif question == "complement":
        from imc2_plugin.automata.operations import intersection, union

        either = union(*alike(a, b))
        yield Claim("neither", everything(either), either)
        both = intersection(*alike(a, b))
        yield Claim("both", both, replace(everything(both), initial=(), name="<no word>"))


def kept_and_negated(a: Automaton, b: Automaton) -> tuple[Automaton, Automaton] | None:
    """One side, and the negation of the other, if that is a formula. B is negated if both are."""
    for kept, other in ((a, b), (b, a)):
        if (opposite := other.negated()) is not None:
            return kept, opposite
    return None


def claims_by_dual(a: Automaton, b: Automaton, dualized: Dualized) -> list[Claim] | None:
    """That one side equals the dual of the other, so that they are complements. None if that other has no dual."""
    from imc2_plugin.automata.duals import dual

    a, b = alike(a.whole, b.whole)
    kept, opposite = (b, dual(a)) if dualized == "a" else (a, dual(b))
    return None if opposite is None else [Claim("neither", opposite, kept), Claim("both", kept, opposite)]
