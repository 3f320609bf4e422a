"""Edge labels: a sum of cubes where that is small, and a formula over such sums otherwise."""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Iterable, Sequence
from typing import TypeAlias

from imc2_plugin.automata.formula import Formula, Operator, fold, truth
from imc2_plugin.support import limits
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import InputError
from imc2_plugin.support.memory import Allowance, require_memory

# A cube lists its literals in ascending order: 2p + 1 stands for proposition p, and 2p for its negation.
Cube: TypeAlias = tuple[int, ...]
Cubes: TypeAlias = tuple[Cube, ...]
Label: TypeAlias = Cubes | Formula[Cubes]

ALWAYS: Cubes = ((),)
NEVER: Cubes = ()
LITERAL_BYTES, CUBE_BYTES = 8, 100
_MOST_PRODUCT_CUBES = 64


def minterm(true: Collection[int], propositions: int) -> Cube:
    """The cube of the one valuation in which exactly `true` hold."""
    return tuple(2 * p + (p in true) for p in range(propositions))


def points(valuations: Collection[Collection[int]], propositions: int, source: str) -> tuple[Label, ...]:
    """For each valuation, given by its true propositions, the label that only it satisfies."""
    if len(valuations) * propositions > limits.EXPANDED_LITERALS:
        raise InputError(
            f"{len(valuations):,} letters are too many for one proposition each: "
            f"their labels pass the limit of {limits.EXPANDED_LITERALS:,} literals",
            source,
        )
    require_memory(len(valuations) * propositions * LITERAL_BYTES, "reading letters as valuations")
    none = minterm((), propositions)

    def point(true: Collection[int]) -> Label:
        cube = list(none)
        for p in true:
            cube[p] += 1
        return (tuple(cube),)

    return tuple(map(point, watched(valuations)))


def holds(label: Label, literals: set[int] | frozenset[int]) -> bool:
    """Whether the valuation with these literals satisfies the label."""
    if isinstance(label, tuple):
        return any(map(literals.issuperset, label))

    def of_cubes(cubes: Cubes) -> bool:
        return holds(cubes, literals)

    return fold(label, of_cubes, truth)


def size(label: Label) -> int:
    """What the label adds to memory, in literals. A formula shares its operands."""
    return len(label.operands) if isinstance(label, Formula) else len(label) + sum(map(len, label))


def combine(operator: Operator, operands: Sequence[Label]) -> Label:
    """Apply an operator, never multiplying out to more than a few cubes."""
    distinct = tuple(dict.fromkeys(operands))
    sums = [label for label in distinct if isinstance(label, tuple)]
    if len(sums) == len(distinct):
        if operator == "|":
            return tuple(dict.fromkeys(itertools.chain.from_iterable(sums)))
        if operator == "!":
            sums = [tuple((literal ^ 1,) for literal in cube) for cube in sums[0]]
        if len(sums) == 1:
            return sums[0]
        if _has_small_product(sums):
            return _product(sums)
    return Formula(operator, distinct)


def _has_small_product(sums: Iterable[Cubes]) -> bool:
    count = 1
    for cubes in sums:
        count *= max(1, len(cubes))
        if count > _MOST_PRODUCT_CUBES:
            return False
    return True


def _product(sums: Iterable[Cubes]) -> Cubes:
    merged = (set().union(*choice) for choice in itertools.product(*sums))
    consistent = (cube for cube in merged if len({literal >> 1 for literal in cube}) == len(cube))
    return tuple(dict.fromkeys(tuple(sorted(cube)) for cube in consistent))


def multiplied_out(label: Label, room: Allowance) -> Cubes:
    def apply(operator: Operator, sums: list[Cubes]) -> Cubes:
        if operator == "|":
            room.take(CUBE_BYTES * sum(map(len, sums)))
            return tuple(dict.fromkeys(itertools.chain(*sums)))
        product: set[frozenset[int]] = {frozenset()}
        for cubes in [tuple((literal ^ 1,) for literal in cube) for cube in sums[0]] if operator == "!" else sums:
            room.take(CUBE_BYTES * math.prod([len(product), len(cubes), 4]))
            pairs = watched(itertools.product(product, cubes))
            product = {one.union(other) for one, other in pairs if not any(literal ^ 1 in one for literal in other)}
        return tuple(sorted(tuple(sorted(cube)) for cube in product))

    return fold(label, lambda cubes: cubes, apply)


def only_cube(label: Label, propositions: int) -> Cube | None:
    """The label's cube, if it is just one and fixes every proposition."""
    return label[0] if isinstance(label, tuple) and len(label) == 1 and len(label[0]) == propositions else None


def renumbered(labels: Iterable[Label], new_number: Sequence[int]) -> list[Label]:
    """The labels with each proposition p replaced by new_number[p]."""
    new_literal = [2 * p + sign for p in new_number for sign in (0, 1)].__getitem__

    def of_cubes(cubes: Cubes) -> Label:
        return tuple([tuple(sorted(map(new_literal, cube))) for cube in watched(cubes)])

    known: dict[Formula[Cubes], Label] = {}
    return [fold(label, of_cubes, lambda operator, parts: Formula(operator, tuple(parts)), known) for label in labels]
