"""What the methods for two automata work in, and what a proof of theirs is made of until it is written."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from imc2_plugin.engines.automata.coding import Pair
from imc2_plugin.engines.automata.diagram_cover import split_by_diagrams
from imc2_plugin.kernel.core import Meter, Stepper
from imc2_plugin.kernel.proving import BuchiForm, FairSimulation, LetterCover, PebbleGame, Product


class Lane:
    """The scratch space of some methods, which no other thread touches meanwhile."""

    def __init__(self, pair: Pair, meter: Meter) -> None:
        self.meter, self._pair, self._letters = meter, pair, pair.alphabet.new_letters()
        a, self.b = pair.steppers(self._letters, meter)
        self.cover = LetterCover(a, self.b, partial(split_by_diagrams, pair))

    def stepper(self, form: BuchiForm) -> Stepper:
        assert form.graph is not None
        return Stepper(form.graph, self._letters, self._pair.mappings[1], self.meter)


class FinishedMethods(NamedTuple):
    """Those that show an inclusion. Without a product the game does so alone, unless A is empty."""

    product: Product | None = None
    game: FairSimulation | None = None
    form_of_a: BuchiForm | None = None
    form_of_b: BuchiForm | None = None
    pebbles: PebbleGame | None = None
