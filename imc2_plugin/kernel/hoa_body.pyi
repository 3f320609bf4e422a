from typing import TypeAlias, TypedDict, type_check_only

_Snippet: TypeAlias = tuple[str, int]  # a text and its offset

@type_check_only
class Body(TypedDict):
    initial: list[int]
    columns: tuple[bytes, bytes, bytes, bytes]
    labels: list[_Snippet]  # a text without brackets is the index of an implicit label
    marks: list[_Snippet]
    mark_pairs: list[tuple[int, int]]  # indices into marks, or -1: the state's and the edge's
    names: tuple[bytes, bytes]
    name_of: bytes  # for each state an index into names, or -1; empty if no state has a name
    numbers: bytes  # for each state its number in the file; empty if they are the same
    undefined: int

class BodyError(Exception): ...

class HoaBody:
    def __init__(self, propositions: int, state_bound: int, bound_reason: str) -> None: ...
    def add_state(
        self, state: int, label: _Snippet | None, name: str | None, marks: _Snippet | None, offset: int
    ) -> None: ...
    def add_edge(self, target: int, label: _Snippet | None, marks: _Snippet | None, offset: int) -> None: ...
    def add_plain(self, items: str, offset: int) -> None: ...
    def finish(self, starts: list[tuple[int, int]], declared: int) -> Body: ...
