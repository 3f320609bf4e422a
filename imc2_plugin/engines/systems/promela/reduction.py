"""Gives the kernel's stubborn sets the footprints of a model."""

from __future__ import annotations

import sys

from imc2_plugin.systems.promela.evaluation import Evaluation
from imc2_plugin.systems.promela.footprints import Footprints


class CodedFootprints:
    def __init__(self, footprints: Footprints) -> None:
        self._footprints, self.width, self.is_of_deadlocks = footprints, footprints.width, footprints.is_of_deadlocks
        self.key_cells, self.minds_count = footprints.key_cells, footprints.minds_count
        self._cells: tuple[int, ...] = ()

    def footprint(self, cells: tuple[int, ...], pid: int, size: int) -> bytes:
        """Its sets of deeds one after another, each in so many bytes."""
        if cells != self._cells:  # the processes of one state are often new together
            self._cells, self._state = cells, Evaluation(self._footprints.program, cells)
        future, transitions = self._footprints.of(self._state, pid)
        sets = [future, *(deeds for minded in transitions for deeds in minded)]
        return b"".join([deeds.to_bytes(size, sys.byteorder) for deeds in sets])
