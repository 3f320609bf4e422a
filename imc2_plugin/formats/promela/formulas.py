"""Reads an ltl block. Each largest part with no temporal operator is one proposition, so && and || guard as in C."""

from __future__ import annotations

from imc2_plugin.formats.lalr.trees import Tree
from imc2_plugin.formats.promela.atoms import Atoms
from imc2_plugin.formats.promela.expressions import Resolver
from imc2_plugin.formats.promela.precedence import ARITHMETIC, TEMPORAL
from imc2_plugin.formats.promela.syntax import Part
from imc2_plugin.logic import syntax as ltl
from imc2_plugin.systems.promela.expressions import Constant

_CONNECTIVES = {"conjunction": "&", "disjunction": "|"}


class Block:
    def __init__(self, tree: Part, resolver: Resolver) -> None:
        self._resolver, self._syntax = resolver, resolver.syntax
        self.atoms, self.warnings, self._parts = Atoms(), list[str](), list[ltl.Part]()
        self._temporal: set[int] = set()  # the identities of the trees that have a temporal operator in them
        for part in tree.from_the_leaves():
            if part.data in TEMPORAL or any(id(child) in self._temporal for child in part.children):
                self._temporal.add(id(part))
        self._add(tree)
        self.formula = ltl.Ltl(tuple(self._parts))

    def _add(self, tree: Part) -> int:
        whole = tree
        while tree.data == "group":
            tree = tree.children[1]
        with self._syntax.inside(tree):
            first, *rest = tree.children
            if not self._is_divisible(tree):
                return self._atom(whole)
            if tree.data in _CONNECTIVES:
                return self._part(_CONNECTIVES[tree.data], *map(self._add, tree.children[::2]))
            if tree.data in ("temporal", "unary") and first not in ("-", "~"):
                self._warn_if_spin_misreads(tree)
                operand = self._add(rest[0])
                return operand if first == "!!" else self._part(str(first), operand)
            if tree.data not in TEMPORAL:
                raise self._syntax.error(tree, "a temporal formula is no number; put the comparison in parentheses")
            left = self._add(first)
            for operator, right in zip(rest[::2], rest[1::2], strict=True):
                left = self._part(str(operator), left, self._add(right))
            return left

    def _is_divisible(self, tree: Part) -> bool:
        """A negation that the user has written is a part of the formula, so that p and !p are one proposition."""
        first = tree.children[0]
        is_negation = tree.data == "unary" and first == "!" and self._syntax.stands_alone(first)
        return is_negation or id(tree) in self._temporal

    def _atom(self, tree: Part) -> int:
        if isinstance(meaning := self._resolver.of(tree, "property"), Constant):
            return self._part("true" if meaning.value else "false")
        syntax = self._syntax
        text = syntax.location(tree).text if syntax.stands_alone(tree) else syntax.expanded_text(tree)
        self._parts.append(ltl.Part("atom", name=self.atoms.name(text, meaning)))
        return len(self._parts) - 1

    def _part(self, operator: str, *operands: int) -> int:
        steps = {"first": 1, "last": 1} if operator == "X" else {}
        self._parts.append(ltl.Part(operator, operands, **steps))  # type: ignore[arg-type]
        return len(self._parts) - 1

    def _warn_if_spin_misreads(self, tree: Tree) -> None:
        if tree.data == "temporal" and tree.children[1].data in ARITHMETIC:
            file, line, text = self._syntax.location(tree.children[1])
            self.warnings.append(f"{file}:{line}: {text} is read as if it were in parentheses, which Spin needs here")
