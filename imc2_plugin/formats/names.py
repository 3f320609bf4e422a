"""State names, decoded one at a time when a report asks, as a file may have millions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from imc2_plugin.automata.edges import integers
from imc2_plugin.automata.quoting import unescape


class PackedNames(Sequence[str]):
    """UTF-8 text, and the offsets that cut it into names."""

    def __init__(self, text: bytes, bounds: bytes) -> None:
        self.text, self.bounds = text, bounds

    def __len__(self) -> int:
        return len(integers(self.bounds)) - 1

    def __getitem__(self, index: Any) -> Any:
        bounds = integers(self.bounds)
        return self.text[bounds[index] : bounds[index + 1]].decode()


class HoaNames(Sequence[str]):
    """The name of each state, or else its number in the file. The fields are those of the decoder's `Body`."""

    def __init__(self, states: int, names: tuple[bytes, bytes], name_of: bytes, numbers: bytes) -> None:
        self.states, self.names, self.name_of, self.numbers = states, names, name_of, numbers

    def __len__(self) -> int:
        return self.states

    def __getitem__(self, state: Any) -> Any:
        if self.name_of and (name := integers(self.name_of)[state]) >= 0:
            return unescape(PackedNames(*self.names)[name])
        return str(integers(self.numbers)[state] if self.numbers else range(self.states)[state])
