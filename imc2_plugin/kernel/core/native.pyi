from collections.abc import Callable, Iterable, Sequence

class OutOfWorkError(Exception): ...

class Meter:
    def __init__(self, poll: Callable[[], object], most_work: float = ...) -> None: ...
    @property
    def work(self) -> int: ...

class Condition:
    def __init__(
        self,
        colours: int,
        branches: Iterable[tuple[int, int, int]],
        disjuncts: Iterable[int],
        colours_of_each_mark_set: Iterable[Iterable[int]],
    ) -> None: ...

class Labels:
    def __init__(
        self,
        labels: int | Sequence[int | tuple[tuple[int, ...], ...]],
        propositions: int = 0,
        diagrams: Iterable[tuple[int, int, int]] = (),
    ) -> None: ...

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
    def num_states(self) -> int: ...
    @property
    def size(self) -> int: ...
    @property
    def labels(self) -> Labels: ...
    @property
    def has_rejecting_scc(self) -> bool: ...
    def dead_ends(self) -> list[int]: ...
    def useful_states(self) -> list[int]: ...

class Letters:
    def __init__(self, explicit: bool, size: int) -> None: ...

class Stepper:
    def __init__(self, graph: Graph, letters: Letters, mapping: Iterable[int], meter: Meter) -> None: ...

class Judge:
    def accepts(self, stem: tuple[int, ...], loop: tuple[int, ...]) -> bool: ...

class Membership(Judge):
    def __init__(self, stepper: Stepper) -> None: ...

class Shrinker:
    def shrink(self, stem: tuple[int, ...], loop: tuple[int, ...], work: int) -> None: ...
    @property
    def best(self) -> tuple[tuple[int, ...], tuple[int, ...]] | None: ...

class PairShrinker(Shrinker):
    def __init__(self, a: Judge, b: Judge) -> None: ...

class AskingShrinker(Shrinker):
    def __init__(
        self, approves: Callable[[tuple[int, ...], tuple[int, ...]], bool], letters: int, cost: int, meter: Meter
    ) -> None: ...
