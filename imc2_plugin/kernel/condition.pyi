from collections.abc import Iterable

class Condition:
    def __init__(
        self,
        colours: int,
        branches: Iterable[tuple[int, int, int]],
        disjuncts: Iterable[int],
        colours_of_each_mark_set: Iterable[Iterable[int]],
    ) -> None: ...
