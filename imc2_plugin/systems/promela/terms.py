"""The classes of expressions and statements."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeVar, dataclass_transform

Kind = TypeVar("Kind")


@dataclass_transform(frozen_default=True)
def term(kind: type[Kind]) -> type[Kind]:
    """A dataclass that only the type checker keeps frozen. A frozen one takes twice as long to define and to make."""
    kind.__doc__ = kind.__doc__ or kind.__name__  # or else one is made from its signature, which is slow
    return dataclass(kind, unsafe_hash=True, repr=False)
