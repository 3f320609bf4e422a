from collections.abc import Container
from typing import TypeAlias, TypedDict, type_check_only

from imc2_plugin.automata.labels import Cubes
from imc2_plugin.logic.syntax import Part

def plain_cubes(text: str, propositions: int) -> Cubes | None: ...

_Snippet: TypeAlias = tuple[str, int]  # a text and its offset

@type_check_only
class Body(TypedDict):
    initial: tuple[int, ...]
    columns: tuple[bytes, bytes, bytes, bytes]
    states: int
    names: tuple[bytes, bytes]
    name_of: bytes  # for each state an index into names, or -1; empty if no state has a name
    numbers: bytes  # for each state its number in the file; empty if they are the same
    undefined: int
    marked_ends: list[tuple[int, int]]  # the states with marks but no edge, each with an index into marks

class BodyError(Exception): ...

class HoaBody:
    def __init__(self, propositions: int, state_bound: int, bound_reason: str) -> None: ...
    def add_state(
        self, state: int, label: _Snippet | None, name: str | None, marks: _Snippet | None, offset: int
    ) -> None: ...
    def add_edge(self, target: int, label: _Snippet | None, marks: _Snippet | None, offset: int) -> None: ...
    def add_plain(self, items: str, offset: int) -> None: ...
    def finish(self, starts: list[tuple[int, int]], declared: int) -> Body: ...
    # The distinct labels, of which one without brackets is the index of an implicit label; the distinct marks; and
    # for each entry in the column of marks two indices into those, or -1: the state's and the edge's.
    def snippets(self) -> tuple[list[_Snippet], list[_Snippet], list[tuple[int, int]]]: ...

# Of a condition: one of the characters ()&|tf, or an atom as (whether it is a Fin, its set, whether it has a !).
Piece: TypeAlias = str | tuple[bool, int, bool]
# The body, the propositions, the number of sets, the condition, the labels, the sets of marks, and the accepting states
# with no edge.
Plain: TypeAlias = tuple[
    Body, tuple[str, ...], int, list[Piece], tuple[Cubes, ...], tuple[frozenset[int], ...], frozenset[int]
]

def plain_hoa(text: str) -> Plain | None: ...
def plain_formula(
    text: str, reserved: Container[str], part_type: type[Part]
) -> tuple[tuple[Part, ...], tuple[str, ...]] | None: ...

class BaLines:
    def add_state(self, name: str) -> None: ...
    def add_transition(self, letter: str, source: str, target: str) -> None: ...
    def add_plain(self, lines: str) -> bool: ...
    def accepting_ends(self) -> list[int]: ...
    def isolated_states(self) -> list[int]: ...
    def finish(self) -> tuple[list[int], bool, list[str], tuple[bytes, bytes], tuple[bytes, bytes, bytes, bytes]]: ...
