"""Accepting cycles in an explicit graph, written for clarity. It shares nothing with the kernel."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Final, TypeAlias

from imc2_plugin.automata.acceptance import FALSE, TRUE, Atom, Colour, Condition, join, occurring, operands, substituted
from imc2_plugin.automata.formula import fold, truth
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.errors import InputError
from imc2_plugin.support.graphs import sccs

# Source, target and marks.
Arc: TypeAlias = tuple[int, int, frozenset[int]]
# Of some strongly connected arcs, those that a cycle may take for all that the caller knows.
Narrowing: TypeAlias = Callable[[list[Arc]], list[Arc]]
# Takes the place of `avoiding`, where an arc has a choice of marks.
Avoiding: TypeAlias = Callable[[list[Arc], Sequence[Colour]], list[Arc]]
# Arcs to search for a cycle that satisfies a condition and some more. Tasks share those until their turn comes.
_Task: TypeAlias = tuple[list[Arc], Condition, Sequence[Condition]]

_MARKS: Final = 2  # their place in an arc
_SPARE_CASE_SPLITS = 20_000


def accepting_scc(
    arcs: list[Arc], condition: Condition, narrow: Narrowing | None = None, avoid: Avoiding | None = None
) -> list[Arc] | None:
    """Strongly connected arcs such that a cycle through all of them accepts, and from which `narrow` removes none."""
    tasks: list[_Task] = [(arcs, condition, ())]
    case_splits_left = _SPARE_CASE_SPLITS + len(arcs)
    while tasks:
        arcs, condition, others = tasks.pop()
        condition = join("&", [condition, *others]) if others else condition
        if colours := _avoided(condition):
            arcs = (avoid or avoiding)(arcs, colours)
        if _given(condition, arcs) is FALSE:
            continue
        for scc in sccs(arcs):
            checkpoint()
            if narrow and len(kept := narrow(scc)) < len(scc):
                if kept:
                    tasks.append((kept, condition, ()))
                continue
            rest = _given(condition, scc)
            if _holds(rest):
                return scc
            for disjunct in operands(rest, "|"):
                if _avoided(disjunct):
                    tasks.append((scc, disjunct, ()))
                else:
                    tasks += _case_split(scc, disjunct)
                    case_splits_left -= 1
            if case_splits_left < 0:
                raise InputError("the acceptance condition is too hard to check in Python")
    return None


def _case_split(arcs: list[Arc], conjunction: Condition) -> list[_Task]:
    """A cycle through all the arcs fails one of the conjuncts. A smaller one has to satisfy some disjunct of that."""
    conjuncts = operands(conjunction, "&")
    failing = next(part for part in conjuncts if not _holds(part))
    others = [part for part in conjuncts if part is not failing]
    return [(arcs, case, others) for case in operands(failing, "|")]


def some_node_of(arcs: list[Arc]) -> int:
    source, _, _ = arcs[0]
    return source


def _avoided(condition: Condition) -> list[Colour]:
    """The colours that every accepting cycle plainly lacks."""
    return [part.colour for part in operands(condition, "&") if isinstance(part, Atom) and part.finite]


def avoiding(arcs: list[Arc], colours: Sequence[Colour]) -> list[Arc]:
    """The arcs that have none of the colours."""
    if not colours:
        return arcs
    banned = frozenset([colour.number for colour in colours if not colour.complemented])
    required = frozenset([colour.number for colour in colours if colour.complemented])
    return [arc for arc in watched(arcs) if banned.isdisjoint(arc[_MARKS]) and required <= arc[_MARKS]]


def _holds(condition: Condition) -> bool:
    """On a cycle that has all the colours that the condition names."""
    return fold(condition, lambda atom: not atom.finite, truth)


def _given(condition: Condition, arcs: list[Arc]) -> Condition:
    """The condition with the colours that do not occur settled."""
    if condition is TRUE or condition is FALSE:
        return condition
    occurs = occurring({marks for _, _, marks in watched(arcs)})

    def settled(atom: Atom) -> Condition:
        if occurs(atom.colour):
            return atom
        return TRUE if atom.finite else FALSE

    return substituted(condition, settled)
