"""The strongly connected components of an explicit graph, written for clarity. It shares nothing with the kernel."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeVar

from imc2_plugin.support.clock import checkpoint, watched

Label = TypeVar("Label")

_NODES_BETWEEN_CHECKPOINTS = 1024


def sccs(arcs: list[tuple[int, int, Label]]) -> Iterator[list[tuple[int, int, Label]]]:
    """The arcs of each strongly connected component that has any (Kosaraju's algorithm)."""
    if len(arcs) < 2:
        return iter([arcs] if arcs and arcs[0][0] == arcs[0][1] else [])
    successors: dict[int, list[int]] = {}
    predecessors: dict[int, list[int]] = {}
    for source, target, _ in watched(arcs):
        successors.setdefault(source, []).append(target)
        predecessors.setdefault(target, []).append(source)
    leader: dict[int, int] = {}
    for root in reversed(_finishing_order(successors)):
        pending = [root]
        while pending:
            node = pending.pop()
            if node not in leader:
                leader[node] = root
                if len(leader) % _NODES_BETWEEN_CHECKPOINTS == 0:
                    checkpoint()
                pending += predecessors.get(node, ())
    inside: dict[int, list[tuple[int, int, Label]]] = {}
    for arc in watched(arcs):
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
        if (len(seen) + len(order)) % _NODES_BETWEEN_CHECKPOINTS == 0:
            checkpoint()
    return order[:-1]
