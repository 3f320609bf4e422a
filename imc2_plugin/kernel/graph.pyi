from collections.abc import Iterable

from imc2_plugin.kernel.base import Meter
from imc2_plugin.kernel.condition import Condition
from imc2_plugin.kernel.labels import Labels

class Graph:
    def __init__(
        self,
        initial: Iterable[int],
        columns: tuple[bytes, bytes, bytes, bytes],
        labels: Labels,
        condition: Condition,
        meter: Meter,
    ) -> None: ...
    @property
    def is_empty(self) -> bool: ...
    @property
    def size(self) -> int: ...
    def useful_states(self) -> list[int]: ...
