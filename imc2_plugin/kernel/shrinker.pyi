from collections.abc import Callable

from imc2_plugin.kernel.base import Meter
from imc2_plugin.kernel.membership import Membership

class Shrinker:
    def shrink(self, stem: tuple[int, ...], loop: tuple[int, ...], work: int) -> None: ...
    @property
    def best(self) -> tuple[tuple[int, ...], tuple[int, ...]] | None: ...

class PairShrinker(Shrinker):
    def __init__(self, a: Membership, b: Membership) -> None: ...

class AskingShrinker(Shrinker):
    def __init__(
        self, approves: Callable[[tuple[int, ...], tuple[int, ...]], bool], letters: int, cost: int, meter: Meter
    ) -> None: ...
