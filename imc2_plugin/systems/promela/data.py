"""The types and variables of a model. A state is a row of *cells*, each of which holds one number."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

# The first cells of every state. The global variables follow, and then a *frame* for each process.
# ACCEPT_CELL says that the last step has passed an accept label inside an atomic sequence, if the property asks.
HALT_CELL, PROCESS_COUNT_CELL, LAST_MOVER_CELL, ACCEPT_CELL, FIRST_GLOBAL_CELL = range(5)
RUNNING, FAILED, SPINNING = range(3)  # what the first cell says. A run that is spinning never leaves an atomic sequence
PLACE_CELL, FIRST_LOCAL_CELL = range(2)  # of a frame. The first has the node at which the process is

MOST_PROCESSES = MOST_CHANNELS = 255
UNNAMED_MTYPE = ""


class Scalar(NamedTuple):
    name: str
    bits: int
    is_signed: bool = False
    mtype: str | None = None  # the set of names that its values have

    def wrapped(self, value: int) -> int:
        """What a variable of this type holds once it is assigned the value."""
        lowest = -(1 << self.bits - 1) if self.is_signed else 0
        return (value - lowest) % (1 << self.bits) + lowest


BIT, BYTE, CHAN = Scalar("bit", 1), Scalar("byte", 8), Scalar("chan", 8)
SHORT, INT = Scalar("short", 16, is_signed=True), Scalar("int", 32, is_signed=True)


@dataclass(frozen=True, eq=False)
class Record:
    """A typedef."""

    name: str
    fields: dict[str, Variable]
    size: int


Type: TypeAlias = Scalar | Record


@dataclass(frozen=True, eq=False)
class Variable:
    name: str
    type: Type
    length: int | None  # of an array
    offset: int  # in the state, in a frame or in a record
    is_local: bool = False

    @property
    def stride(self) -> int:
        return self.type.size if isinstance(self.type, Record) else 1

    @property
    def size(self) -> int:
        return self.stride * (self.length or 1)


class Buffer(NamedTuple):
    """Where a channel keeps its messages: a cell for their number, and then the messages, the oldest first."""

    name: str
    offset: int  # in the state or in a frame
    capacity: int  # 0 for a rendezvous
    fields: tuple[Scalar, ...]

    @property
    def size(self) -> int:
        return 1 + self.capacity * len(self.fields)
