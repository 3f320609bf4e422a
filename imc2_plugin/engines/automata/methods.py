"""What a proof about two automata is made of, until it is written."""

from __future__ import annotations

from typing import NamedTuple

from imc2_plugin.kernel.proving import BuchiForm, FairSimulation, PebbleGame, Product


class FinishedMethods(NamedTuple):
    """Those that show an inclusion. Without a product the game does so alone, unless A is empty."""

    product: Product | None = None
    game: FairSimulation | None = None
    form_of_a: BuchiForm | None = None
    form_of_b: BuchiForm | None = None
    pebbles: PebbleGame | None = None
