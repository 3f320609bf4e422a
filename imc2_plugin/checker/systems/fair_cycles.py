"""The sets of arcs that a fair violation can take for ever."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import NamedTuple, TypeAlias, TypeVar

from imc2_plugin.automata.unbuilt import Fairness
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.graphs import sccs


class Balance(NamedTuple):
    """What a step leaves undone, and who takes it. The last two matter only under strong fairness."""

    owed: frozenset[Hashable]  # a loop is no violation if all of its steps owe the same thing
    able: frozenset[Hashable] = frozenset()
    moving: frozenset[Hashable] = frozenset()


def balance_of(
    rejecting: Iterable[Hashable], able: Iterable[Hashable], moving: Iterable[Hashable], fairness: Fairness
) -> Balance:
    """Of a step of a system. It owes acceptance for the components that reject, and a move to those who wait."""
    owed = [("accept", each) for each in rejecting]
    if fairness == "strong":
        return Balance(frozenset(owed), frozenset(able), frozenset(moving))
    return Balance(frozenset(owed + [("move", each) for each in set(able).difference(moving)]))


Label = TypeVar("Label")
Arcs: TypeAlias = list[tuple[int, int, Label]]


def violating_parts(arcs: Arcs[Label], balance: Callable[[Label], Balance]) -> Iterator[Arcs[Label]]:
    """Each is strongly connected, and a loop through all of its arcs is a violation. Every violation stays in one."""
    pending = [arcs]
    while pending:
        for part in sccs(pending.pop()):
            checkpoint()
            owed, able, moving = zip(*{balance(label) for _, _, label in watched(part)}, strict=True)
            owed_by_all = frozenset.intersection(*owed)
            if owed_by_all:
                continue
            if neglected := frozenset[Hashable]().union(*able).difference(*moving):
                # A fair loop keeps away from where they could move.
                pending.append(
                    [
                        (source, target, label)
                        for source, target, label in watched(part)
                        if neglected.isdisjoint(balance(label).able)
                    ]
                )
            else:
                yield part
