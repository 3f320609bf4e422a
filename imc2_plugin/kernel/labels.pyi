from collections.abc import Iterable, Sequence

class Labels:
    def __init__(
        self,
        labels: int | Sequence[int | tuple[tuple[int, ...], ...]],
        propositions: int = 0,
        diagrams: Iterable[tuple[int, int, int]] = (),
    ) -> None: ...
