"""Makes an automaton of a HOA body that the kernel has decoded."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.edges import EdgeTable
from imc2_plugin.formats.names import HoaNames

if TYPE_CHECKING:
    from imc2_plugin.kernel.decoding.native import Body


def automaton_of(body: Body, name: str, warnings: list[str], **fields: Any) -> Automaton:
    """The `fields` are those that depend on the header."""
    if body["undefined"]:
        warnings = [*warnings, f"states with no State: block are taken as dead ends (there are {body['undefined']:,})"]
    return Automaton(
        initial=body["initial"],
        edges=EdgeTable(*body["columns"]),
        state_names=HoaNames(body["states"], body["names"], body["name_of"], body["numbers"]),
        name=name,
        warnings=tuple(f"{name}: {warning}" for warning in warnings) if warnings else (),
        **fields,
    )
