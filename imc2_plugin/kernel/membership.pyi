from collections.abc import Iterable

from imc2_plugin.kernel.stepper import Stepper

class Membership:
    def __init__(self, stepper: Stepper) -> None: ...
    def accepts(self, stem: Iterable[int], loop: Iterable[int]) -> bool: ...
