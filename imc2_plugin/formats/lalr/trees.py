"""What a parser takes and gives. They have the attributes of Lark's classes that we use."""

from __future__ import annotations

from typing import Any, Self


class Token(str):
    type: str
    start_pos: int

    def __new__(cls, kind: str, text: str, position: int) -> Self:
        token = str.__new__(cls, text)
        token.type, token.start_pos = kind, position
        return token

    def __reduce__(self) -> tuple[Any, ...]:
        return Token, (self.type, str(self), self.start_pos)


class Tree:
    __slots__ = ("children", "data")

    def __init__(self, data: str, children: list[Any]) -> None:
        self.data, self.children = data, children

    def from_the_leaves(self) -> list[Tree]:
        """All trees in it, each after its children."""
        trees = [self]
        for tree in trees:
            trees += [child for child in tree.children if isinstance(child, Tree)]
        return trees[::-1]
