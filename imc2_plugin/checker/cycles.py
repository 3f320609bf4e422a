"""Accepting cycles in an explicit graph, written for clarity. It shares nothing with the kernel."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

from imc2_plugin.automata.acceptance import FALSE, TRUE, Atom, Condition, join, operands
from imc2_plugin.automata.formula import fold, truth
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import InputError

# Source, target and marks.
Arc: TypeAlias = tuple[int, int, frozenset[int]]

_SPARE_CASE_SPLITS = 20_000
_NO_MARKS: frozenset[int] = frozenset()


def accepting_component(arcs: list[Arc], condition: Condition) -> list[Arc] | None:
    """Strongly connected arcs such that a cycle through all of them accepts."""
    tasks, case_splits_left = [(arcs, condition)], _SPARE_CASE_SPLITS + len(arcs)
    while tasks:
        arcs, condition = tasks.pop()
        if _given(condition, {marks for _, _, marks in arcs}) is FALSE:
            continue
        for component in components(arcs):
            checkpoint()
            rest = _given(condition, {marks for _, _, marks in component})
            if _holds(rest):
                return component
            for disjunct in operands(rest, "|"):
                conjuncts = operands(disjunct, "&")
                if avoided := [part.colour for part in conjuncts if isinstance(part, Atom) and part.finite]:
                    allowed = {marks for _, _, marks in component}
                    allowed = {marks for marks in allowed if not any(colour.is_on(marks) for colour in avoided)}
                    tasks.append(([arc for arc in component if arc[2] in allowed], disjunct))
                    continue
                failing = next(part for part in conjuncts if not _holds(part))
                others = [part for part in conjuncts if part is not failing]
                tasks += [(component, join("&", [case, *others])) for case in operands(failing, "|")]
                case_splits_left -= 1
            if case_splits_left < 0:
                raise InputError("the acceptance condition is too hard to check in Python")
    return None


def _holds(condition: Condition) -> bool:
    """On a cycle that has all the colours that the condition names."""
    return fold(condition, lambda atom: not atom.finite, truth)


def _given(condition: Condition, mark_sets: set[frozenset[int]]) -> Condition:
    """The condition with the colours that do not occur settled."""
    if condition is TRUE or condition is FALSE:
        return condition
    on_some = _NO_MARKS.union(*mark_sets)
    on_all = on_some.intersection(*mark_sets)

    def of_atom(atom: Atom) -> Condition:
        number, complemented = atom.colour
        occurs = mark_sets and number not in on_all if complemented else number in on_some
        return atom if occurs else TRUE if atom.finite else FALSE

    return fold(condition, of_atom, join)


def components(arcs: list[Arc]) -> Iterator[list[Arc]]:
    """The arcs of each strongly connected component that has any (Kosaraju's algorithm)."""
    if len(arcs) < 2:
        return iter([arcs] if arcs and arcs[0][0] == arcs[0][1] else [])
    successors: dict[int, list[int]] = {}
    predecessors: dict[int, list[int]] = {}
    for source, target, _ in arcs:
        successors.setdefault(source, []).append(target)
        predecessors.setdefault(target, []).append(source)
    leader: dict[int, int] = {}
    for root in reversed(_finishing_order(successors)):
        pending = [root]
        while pending:
            node = pending.pop()
            if node not in leader:
                leader[node] = root
                pending += predecessors.get(node, ())
    inside: dict[int, list[Arc]] = {}
    for arc in arcs:
        if leader[arc[0]] == leader[arc[1]]:
            inside.setdefault(leader[arc[0]], []).append(arc)
    return iter(inside.values())


def _finishing_order(successors: dict[int, list[int]]) -> list[int]:
    order, seen = [], set()
    path = [(-1, iter(successors))]
    while path:
        for node in path[-1][1]:
            if node not in seen:
                seen.add(node)
                path.append((node, iter(successors.get(node, ()))))
                break
        else:
            order.append(path.pop()[0])
    return order[:-1]
