"""Flat storage for edges, in the layout that the kernel reads."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from imc2_plugin.support.clock import checkpoint, watched

# Indices of a label, a target state and a set of marks.
Edge: TypeAlias = tuple[int, int, int]

INTEGER_BYTES = array("i").itemsize


def integers(column: bytes) -> Sequence[int]:
    return memoryview(column).cast("i")


class EdgeTable(NamedTuple):
    """Columns of C integers. The edges of state q are rows first[q] up to first[q + 1]."""

    first: bytes
    labels: bytes
    targets: bytes
    marks: bytes

    @classmethod
    def from_rows(cls, edges_of_each_state: Iterable[Iterable[Edge]]) -> EdgeTable:
        first, cells = array("i", [0]), array("i")
        for edges in edges_of_each_state:
            checkpoint()
            for edge in watched(edges):
                cells.extend(edge)
            first.append(len(cells) // 3)
        return cls(first.tobytes(), *(cells[column::3].tobytes() for column in range(3)))

    def degree(self, state: int) -> int:
        first = integers(self.first)
        return first[state + 1] - first[state]

    def leaving(self, state: int) -> Iterator[Edge]:
        first = integers(self.first)
        rows = slice(first[state], first[state + 1])
        return zip(integers(self.labels)[rows], integers(self.targets)[rows], integers(self.marks)[rows], strict=True)
