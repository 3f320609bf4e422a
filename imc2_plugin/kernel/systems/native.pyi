from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import Any, TypeAlias

from imc2_plugin.kernel.core import Meter

_Rows: TypeAlias = Iterable[Iterable[tuple[int, int]]]

POLICY_COUNT: int
UNIFORM_POLICY: int
FAIR_POLICY: int

class CountOverflowError(Exception): ...

class Outcome(IntEnum):
    GAVE_UP = 0
    EXHAUSTED = 1
    FOUND = 2

class Rows:
    def __init__(self, rows: _Rows, columns: int) -> None: ...

class Steps: ...

class NetStructure:
    def __init__(self, marking: Iterable[int], guards: _Rows, effects: _Rows) -> None: ...
    @property
    def size(self) -> int: ...

class NetSteps(Steps):
    def __init__(
        self,
        net: NetStructure,
        summands: _Rows,
        counted: _Rows,
        intervals: Iterable[tuple[int, int, bool]],
        is_fair: bool,
        meter: Meter,
    ) -> None: ...

class Components:
    def __init__(
        self, owner: Sequence[int], is_accepting: Sequence[bool], initial: Iterable[Iterable[int]], edges: _Rows
    ) -> None: ...
    @property
    def size(self) -> int: ...

class NetworkSteps(Steps):
    def __init__(
        self,
        parts: Components,
        sharers: Rows,
        letters_of_atom: _Rows,
        states_of_atom: _Rows,
        is_fair: bool,
        meter: Meter,
    ) -> None: ...

class Lockstep(Steps):
    def __init__(self, parts: Components, cubes: Rows, observed: Sequence[int], meter: Meter) -> None: ...

class ModelSteps(Steps):
    def __init__(
        self, table: object, atoms: int, state_bytes: int, most_bytes: int, is_fair: bool, meter: Meter
    ) -> None: ...

class Monitor:
    def __init__(self, source: object, steps: Steps) -> None: ...

class Run: ...

class ProductSearch:
    def __init__(self, steps: Steps, monitor: Monitor, most_bytes: int) -> None: ...
    @property
    def run(self) -> Run: ...
    @property
    def has_met_deadlock(self) -> bool: ...
    def restart(self, seed: int, index: int, work: int) -> Outcome: ...

class Trial:
    def __init__(self, steps: Steps, monitor: Monitor, most_bytes: int) -> None: ...

class TraceShrinker:
    def __init__(self, trial: Trial, run: Run) -> None: ...
    def shrink(self, work: int) -> None: ...

class TraceSampler:
    def __init__(self, trial: Trial, max_visits: int, stop_probability: float, seed: int) -> None: ...
    @property
    def run(self) -> Run: ...
    @property
    def drawn(self) -> int: ...
    @property
    def cut_short(self) -> int: ...
    def allow(self, work: int) -> None: ...
    def draw(self) -> None: ...
    def is_run(self) -> bool: ...
    def search(self, stop: int, work: int, goes_on: bool) -> bool: ...

def path_of(steps: Steps, run: Run) -> tuple[Any, list[Any], list[Any] | None] | None: ...
