"""A proof about two automata, as an answer carries it. Only a certificate needs its lines."""

from __future__ import annotations

from collections.abc import Iterator

from imc2_plugin.checker.claims import FIRST_VERSION, SECOND_VERSION, Side
from imc2_plugin.contract.answer import Line, Proof
from imc2_plugin.engines.automata.coding import Pair
from imc2_plugin.engines.automata.methods import FinishedMethods


def proof_of(pair: Pair, methods: FinishedMethods) -> Proof:
    def lines(side: Side) -> Iterator[Line]:
        from imc2_plugin.engines.automata.certify import proof_lines

        yield ["proof", side]
        yield from proof_lines(pair, methods)

    return Proof(max(pair.least_version, SECOND_VERSION if methods.pebbles else FIRST_VERSION), lines)
