"""One step of Safra's construction, with Piterman's priorities (LICS 2006)."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeAlias

from imc2_plugin.support.clock import checkpoint, watched

# The nodes from the oldest to the youngest: each with its parent, and the states that it has and no child has.
Tree: TypeAlias = tuple[tuple[int, frozenset[int]], ...]

NO_EVENT = (1 << 62) + 1  # the priority of a step on which no node dies or succeeds
_NO_PARENT = -1


def first_tree(states: Iterable[int]) -> Tree:
    return ((_NO_PARENT, frozenset(states)),)


def next_tree(tree: Tree, follow: Callable[[int], list[tuple[int, bool]]]) -> tuple[Tree, int]:
    """`follow` gives the targets of a state, and whether their edges accept. An even priority is a success."""
    size = len(tree)
    parents = [parent for parent, _ in tree] + list(range(size))  # each node gets a youngest child
    wanted: list[set[int]] = [set() for _ in parents]
    for node, (_, states) in enumerate(tree):
        for target, accepts in (edge for state in watched(states) for edge in follow(state)):
            wanted[node + size if accepts else node].add(target)
    own, taken, has_states = [set[int]() for _ in parents], set[int](), [False] * len(parents)
    for node in _children_first(parents):  # a state stays with the older of two siblings, and as deep as it can
        checkpoint()
        own[node] = wanted[node] - taken
        taken |= own[node]
        has_states[node] |= bool(own[node])
        if has_states[node] and parents[node] != _NO_PARENT:
            has_states[parents[node]] = True
    priority, keepers, new_numbers = NO_EVENT, dict[int, int](), {_NO_PARENT: _NO_PARENT}
    for node, parent in enumerate(parents):
        if parent in keepers:  # a node above has succeeded, and takes its states back
            keepers[node] = keepers[parent]
            own[keepers[node]] |= own[node]
        elif not has_states[node]:
            priority = min(priority, 2 * node + 1) if node < size else priority
        else:
            new_numbers[node] = len(new_numbers) - 1
            if not own[node]:
                keepers[node], priority = node, min(priority, 2 * node + 2)
    kept = [node for node in new_numbers if node != _NO_PARENT]
    return tuple([(new_numbers[parents[node]], frozenset(own[node])) for node in kept]), priority


def _children_first(parents: list[int]) -> list[int]:
    children: dict[int, list[int]] = {}
    for node, parent in enumerate(parents):
        children.setdefault(parent, []).append(node)
    order, pending = [], children.get(_NO_PARENT, [])
    while pending:
        order.append(pending.pop())
        pending += children.get(order[-1], ())
    return order[::-1]
