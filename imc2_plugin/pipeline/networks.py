"""Networks whose components are still to be loaded."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from imc2_plugin.automata.alphabets import ALL_WORDS
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.spelling import as_valuations
from imc2_plugin.pipeline.checks import Pipeline
from imc2_plugin.pipeline.defaults import default_pipeline
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.errors import InputError, quoted
from imc2_plugin.systems.network import NetworkOfAutomata


class Network(NetworkOfAutomata):
    """Automata that run side by side, given as a list or as a mapping from names. Each is anything that `load` takes,
    or that the given `pipeline` loads.

    Over letters, all components that have a letter take an edge on it together, and the others rest. Over
    propositions, all take an edge on one valuation. A network among them brings its own components.
    """

    def __init__(
        self, components: Iterable[object] | Mapping[str, object], *, pipeline: Pipeline | None = None
    ) -> None:
        if isinstance(components, str | os.PathLike) or not isinstance(components, Iterable):
            raise InputError("a network is made of a list of automata, or of a mapping from names to them")
        pairs = components.items() if isinstance(components, Mapping) else ((None, each) for each in components)
        named: dict[str, Automaton] = {}
        for key, source in pairs:
            checkpoint()
            automaton = (pipeline or default_pipeline()).load(source)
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
        warnings = []
        if (decoded := _as_valuations(named)) is not None:
            named = decoded
            warnings.append("the letters of the components spell valuations, so all components move at each step")
        super().__init__(_read_side_by_side(named), warnings)


def _as_valuations(named: dict[str, Automaton]) -> dict[str, Automaton] | None:
    """BA files that were converted from HOA are over propositions again, if all components then are."""
    decoded = {key: as_valuations(automaton) for key, automaton in watched(named.items())}
    return decoded if decoded != named and all(x.letters is None for x in decoded.values()) else None


def _read_side_by_side(named: dict[str, Automaton]) -> dict[str, Automaton]:
    """To a formula or a never claim among them, the other components are the other side."""
    if any(automaton.letters is not None for automaton in named.values()):
        return named
    named, uses = dict(named), Counter(name for automaton in named.values() for name in automaton.known_names)
    for key, automaton in named.items():
        checkpoint()
        uses.subtract(list(automaton.known_names))
        named[key] = automaton.beside(replace(ALL_WORDS, propositions=tuple(+uses)))
        uses.update(list(named[key].known_names))
    return named


def _stem(source: object, automaton: Automaton) -> str | None:
    """None for an automaton that has no name of its own."""
    name = str(os.fspath(source)) if isinstance(source, str | os.PathLike) else automaton.name
    if re.match(r"<.*>\Z|-\Z|ltl:", name):
        return None
    return os.path.splitext(os.path.basename(name).removesuffix(".gz"))[0]
