"""Finds traps: sets of places that can never lose their last token."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from imc2_plugin.checker.systems.sums import Sum, Sums
from imc2_plugin.engines.systems.equation.advice import Working
from imc2_plugin.support.clock import checkpoint, watched


class Traps:
    def __init__(self, sums: Sums) -> None:
        self._sums = sums

    def marked_among(self, places: Iterable[int]) -> Working[Sum | None]:
        """A small trap within these places that starts with a token."""
        largest = self._largest(set(places))
        yield len(self._sums.places) + 2 * len(self._outputs)
        seed = next((place for place in sorted(largest) if self._sums.initially(2 * place)), None)
        if seed is None:
            return None
        trap, pending = {seed}, [seed]
        while pending:
            checkpoint()
            for transition, more in self._sums.changes(2 * pending.pop()).items():
                if more < 0 and trap.isdisjoint(outputs := self._outputs[transition]):
                    pending.append(min(largest.intersection(outputs)))
                    trap.add(pending[-1])
        return self._sums.of([(place, 1) for place in trap])

    def _largest(self, places: set[int]) -> set[int]:
        left = [len(places.intersection(outputs)) for outputs in watched(self._outputs)]
        pending = [transition for transition in self._sums.fed if not left[transition]]
        while pending:
            checkpoint()
            for place in places.intersection(self._inputs[pending.pop()]):
                places.remove(place)
                for transition in self._givers[place]:
                    left[transition] -= 1
                    if left[transition] == 0:
                        pending.append(transition)
        return places

    @cached_property
    def _inputs(self) -> list[list[int]]:
        places = self._sums.places
        return [[places[x] for x, more in arcs.effect.items() if more < 0] for arcs in watched(self._sums.arcs)]

    @cached_property
    def _outputs(self) -> list[list[int]]:
        """For each transition, the places that are sure to have a token after it."""
        return [
            [self._sums.places[x] for x in needs | effect if needs.get(x, 0) + effect.get(x, 0) > 0]
            for needs, _, effect in watched(self._sums.arcs)
        ]

    @cached_property
    def _givers(self) -> list[list[int]]:
        givers: list[list[int]] = [[] for _ in self._sums.places]
        for transition in watched(self._sums.fed):
            for place in self._outputs[transition]:
                givers[place].append(transition)
        return givers
