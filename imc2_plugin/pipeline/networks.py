"""Networks whose components are still to be loaded."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.pipeline.defaults import load
from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.errors import InputError, quoted
from imc2_plugin.systems.network import NetworkOfAutomata


class Network(NetworkOfAutomata):
    """Automata that run side by side, given as a list or as a mapping from names. Each is anything that `load` takes.

    Over letters, all components that have a letter take an edge on it together, and the others rest. Over
    propositions, all take an edge on one valuation. A network among them brings its own components.
    """

    def __init__(self, components: Iterable[object] | Mapping[str, object]) -> None:
        if isinstance(components, str | os.PathLike) or not isinstance(components, Iterable):
            raise InputError("a network is made of a list of automata, or of a mapping from names to them")
        pairs = components.items() if isinstance(components, Mapping) else ((None, each) for each in components)
        named: dict[str, Automaton] = {}
        for key, source in pairs:
            checkpoint()
            automaton = load(source)
            if key is None:
                key = _stem(source, automaton) or f"c{len(named)}"
            if not isinstance(key, str):
                raise InputError(f"the name of a component is a string, not {type(key).__name__}")
            parts = automaton.components if isinstance(automaton, NetworkOfAutomata) else {key: automaton}
            if twice := [name for name in parts if name in named]:
                cause = f"two components are called {quoted(min(twice))}; rename a file, or give Network a mapping"
                raise InputError(cause)
            named |= parts
        if not named:
            raise InputError("a network needs at least one component")
        super().__init__(named)


def _stem(source: object, automaton: Automaton) -> str | None:
    """None for an automaton that has no name of its own."""
    name = str(os.fspath(source)) if isinstance(source, str | os.PathLike) else automaton.name
    if re.match(r"<.*>\Z|-\Z|ltl:", name):
        return None
    return os.path.splitext(os.path.basename(name).removesuffix(".gz"))[0]
