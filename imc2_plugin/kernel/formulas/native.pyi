from collections.abc import Iterable, Mapping, Sequence

from imc2_plugin.kernel.core import Condition, Judge, Letters, Meter, Stepper

class Subformulas:
    def __init__(
        self,
        kinds: Sequence[int],
        sorts: Sequence[int],
        arguments: Sequence[Sequence[int]],
        wide: Iterable[int],
        bits: Sequence[int],
    ) -> None: ...

class Evaluation(Judge):
    def __init__(self, table: Subformulas, root: int, letters: Letters, meter: Meter) -> None: ...

class Tableau:
    def __init__(
        self,
        table: Subformulas,
        untils: Iterable[int],
        options: Iterable[int],
        conditions: Iterable[int],
        wanted: Iterable[int],
        meter: Meter,
    ) -> None: ...
    def state_of(self, formula: int) -> int: ...
    def formulas_of(self, state: int) -> list[int]: ...
    def moves_on(self, state: int, literals: Iterable[int]) -> list[tuple[int, int, list[int]]]: ...

class TableauProduct:
    def __init__(
        self, a: Stepper, tableau: Tableau, root: int, label_formulas: Mapping[int, int], joint: Condition
    ) -> None: ...
    @property
    def finished(self) -> bool: ...
    @property
    def proved(self) -> bool: ...
    @property
    def memory(self) -> int: ...
    @property
    def counterexample(self) -> tuple[tuple[int, ...], tuple[int, ...]] | None: ...
    @property
    def size(self) -> int: ...
    def run(self, work: int) -> None: ...
    def describe(self, node: int) -> tuple[int, list[int]]: ...
