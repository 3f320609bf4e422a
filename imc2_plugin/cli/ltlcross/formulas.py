"""The formulas to try: random ones with every operator, those of a file, and smaller relatives of a faulty one."""

from __future__ import annotations

import itertools
import random
import re
from collections.abc import Iterator, Mapping
from functools import reduce
from typing import NamedTuple

from imc2_plugin.automata.quoting import quote
from imc2_plugin.formats.ltl.reader import read_ltl
from imc2_plugin.formats.source import Source, blanked, read_source
from imc2_plugin.logic.syntax import Part
from imc2_plugin.support.errors import InputError

# Those that translators get wrong most often come first.
OPERATORS = ("U", "X", "R", "G", "F", "W", "M", "!", "->", "<->", "xor", "&", "|")
UNARY = ("X", "F", "G", "!")
_LBT_BINARY = {"&": "&", "|": "|", "i": "->", "e": "<->", "^": "xor"} | {sign: sign for sign in "UVRWM"}
_LBT_CONSTANTS = {"t": "1", "f": "0"}
_DEEPEST, _LARGEST = 100, 5_000
_COMMENT = r'"(?:[^"\\\n]|\\.)*+"|(?P<comment>#[^\n]*+|//[^\n]*+|/\*(?s:.*?)\*/)|\\/|/\\'


class Tree(NamedTuple):
    """Its operator is one of OPERATORS, with one or two operands, or else "true", "false" or "atom"."""

    operator: str
    operands: tuple[Tree, ...] = ()
    name: str = ""

    def parts(self) -> Iterator[Tree]:
        yield self
        for operand in self.operands:
            yield from operand.parts()

    def has(self, operator: str) -> bool:
        return any(part.operator == operator for part in self.parts())

    def atoms(self) -> list[str]:
        return list(dict.fromkeys([part.name for part in self.parts() if part.operator == "atom"]))

    def renamed(self, names: Mapping[str, str]) -> Tree:
        return Tree(self.operator, tuple([x.renamed(names) for x in self.operands]), names.get(self.name, self.name))

    def plain_names(self) -> dict[str, str]:
        """p0, p1 and so on, which every syntax has."""
        return {name: f"p{number}" for number, name in enumerate(self.atoms())}


def applied(operator: str, *operands: Tree) -> Tree:
    return Tree(operator, operands)


def random_formulas(count: int, seed: int) -> list[Tree]:
    """The operators take turns at the top, so that 13 formulas have them all."""
    rng, found = random.Random(seed), dict[Tree, None]()
    for operator in itertools.islice(itertools.cycle(OPERATORS), count):
        while (formula := _random(rng, rng.randint(3, 8), operator)) in found:
            pass
        found[formula] = None
    return list(found)


def _random(rng: random.Random, size: int, operator: str | None = None) -> Tree:
    if size <= 1:
        return Tree("atom", name=rng.choice("abcd"))
    operator = operator or rng.choice(OPERATORS)
    if operator in UNARY:
        return applied(operator, _random(rng, size - 1))
    left = rng.randint(1, max(1, size - 2))
    return applied(operator, _random(rng, left), _random(rng, size - 1 - left))


def parsed(text: str, source: str, line: int | None = None, is_prefix: bool = False) -> Tree:
    try:
        formula = read_ltl(_infix(text) if is_prefix else text)
    except InputError as error:
        raise InputError(f"this is not an LTL formula: {error.cause}", source, line) from None
    if formula.formula.has_past:
        raise InputError("this formula speaks of the past, which translators are not asked about", source, line)
    trees: list[Tree] = []
    measures: list[tuple[int, int]] = []  # depth and size, with bounded operators written out
    for part in formula.formula.parts:
        below, steps = [measures[x] for x in part.operands], max(part.first, part.last or 0)
        depth = max([x for x, _ in below], default=0) + max(1, len(below) - 1) + 2 * max(0, steps - 1)
        measures.append((depth, (1 + sum(x for _, x in below)) * (1 + steps - part.first) + steps))
        if depth > _DEEPEST or measures[-1][1] > _LARGEST:
            raise InputError(f"this formula passes the limit of {_DEEPEST} levels or {_LARGEST:,} parts", source, line)
        trees.append(_tree(part, [trees[x] for x in part.operands]))
    return trees[-1]


def _infix(text: str) -> str:
    """A formula in LBT's prefix syntax, written in Spot's."""
    operands: list[str] = []
    if len(text.split()) > _LARGEST:
        raise InputError(f"it passes the limit of {_LARGEST:,} parts")
    for word in reversed(re.findall(r'"(?:[^"\\]|\\.)*+"|\w++|\S', text)):
        needed = 1 if word in UNARY else 2 if word in _LBT_BINARY else 0
        if len(operands) < needed:
            raise InputError(f"{word} lacks an operand")
        taken = [operands.pop() for _ in range(needed)]
        if needed:
            operands.append(f"{word}({taken[0]})" if needed == 1 else f"({taken[0]}) {_LBT_BINARY[word]} ({taken[1]})")
        else:
            operands.append(_LBT_CONSTANTS.get(word) or (quote(word) if re.match(r"\w", word) else word))
    if len(operands) != 1:
        raise InputError(f"in LBT's syntax, these are {len(operands)} formulas")
    return operands[0]


def _tree(part: Part, operands: list[Tree]) -> Tree:
    if part.operator in ("&", "|"):
        return reduce(lambda left, right: applied(part.operator, left, right), operands)
    if part.operator not in ("X", "F", "G"):
        return Tree(part.operator, tuple(operands), part.name)
    tree = applied(part.operator, *operands) if part.last is None else operands[0]
    for _ in range(part.first, part.last or 0):
        tree = applied("&" if part.operator == "G" else "|", operands[0], applied("X", tree))
    for _ in range(part.first):
        tree = applied("X", tree)
    return tree


def read_formulas(path: str, is_prefix: bool = False) -> list[Tree]:
    """One on each line, with comments after # or //, or in /* */."""
    source: Source = read_source(path)
    text = source.text.replace("\r\n", "\n").replace("\r", "\n")
    lines = blanked(text, (found for found in re.finditer(_COMMENT, text) if found["comment"])).split("\n")
    return [parsed(line, source.name, number, is_prefix) for number, line in enumerate(lines, 1) if line.strip()]


def smaller(formula: Tree) -> list[Tree]:
    """Its parts, and the formula with a part replaced by one of that part's own; the smallest first."""
    return sorted(dict.fromkeys(_relatives(formula)), key=lambda relative: sum(1 for _ in relative.parts()))


def _relatives(formula: Tree) -> Iterator[Tree]:
    for index, operand in enumerate(formula.operands):
        yield from operand.parts()
        for relative in _relatives(operand):
            yield applied(formula.operator, *formula.operands[:index], relative, *formula.operands[index + 1 :])
