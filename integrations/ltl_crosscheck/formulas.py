"""The formulas to try: random ones with every operator, those of a file, and smaller relatives of a faulty one."""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import spot

from imc2_plugin import InputError

# Those that translators get wrong most often come first.
OPERATORS = {
    "U": spot.op_U,
    "X": spot.op_X,
    "R": spot.op_R,
    "G": spot.op_G,
    "F": spot.op_F,
    "W": spot.op_W,
    "M": spot.op_M,
    "!": spot.op_Not,
    "->": spot.op_Implies,
    "<->": spot.op_Equiv,
    "xor": spot.op_Xor,
    "&": spot.op_And,
    "|": spot.op_Or,
}


def random_formulas(count: int, seed: int) -> list[Any]:
    """The operators take turns at the top, so that 13 formulas have them all."""
    rng, found = random.Random(seed), dict[Any, None]()
    for name in itertools.islice(itertools.cycle(OPERATORS), count):
        while (formula := _random(rng, rng.randint(3, 8), name)) in found or formula.kind() != OPERATORS[name]:
            pass
        found[formula] = None
    return list(found)


def _random(rng: random.Random, size: int, operator: str | None = None) -> Any:
    if size <= 1:
        return spot.formula.ap(rng.choice("abcd"))
    operator = operator or rng.choice(list(OPERATORS))
    if operator in "XGF!":
        return spot.formula(f"{operator}({_random(rng, size - 1)})")
    left = rng.randint(1, max(1, size - 2))
    return spot.formula(f"({_random(rng, left)}) {operator} ({_random(rng, size - 1 - left)})")


def parsed(text: str, source: str, line: int | None = None) -> Any:
    result = spot.parse_infix_psl(text)
    if result.errors or not result.f.is_ltl_formula():
        raise InputError(f"this is not an LTL formula: {text!r}", source, line)
    return result.f


def read_formulas(path: Path) -> list[Any]:
    try:
        lines = enumerate(path.read_text(encoding="utf-8-sig").splitlines(), 1)
    except UnicodeDecodeError:
        raise InputError("this is not UTF-8 text", str(path)) from None
    return [parsed(line, str(path), n) for n, line in lines if line.strip() and not line.lstrip().startswith("#")]


def has_operator(formula: Any, name: str) -> bool:
    return formula.kind() == OPERATORS[name] or any(has_operator(part, name) for part in formula)


def smaller(formula: Any) -> list[Any]:
    """Its parts, and the formula with a part replaced by one of that part's own; the smallest first."""
    size = spot.length(formula)
    return sorted((x for x in dict.fromkeys(_relatives(formula)) if spot.length(x) < size), key=spot.length)


def _relatives(formula: Any) -> Iterator[Any]:
    yield from spot.atomic_prop_collect(formula)
    for part in formula:
        yield part
        for relative in _relatives(part):
            yield relative
            yield formula.map(lambda x, old=part, new=relative: new if x == old else x)
