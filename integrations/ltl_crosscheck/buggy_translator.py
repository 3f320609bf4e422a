"""A translator with a planted bug: it reads the strong until U as the weak until W."""

from __future__ import annotations

import sys
from typing import Any

import spot


def weakened(formula: Any) -> Any:
    formula = formula.map(weakened)
    return spot.formula.W(formula[0], formula[1]) if formula.kind() == spot.op_U else formula


if __name__ == "__main__":
    print(spot.translate(weakened(spot.formula(sys.argv[1]))).to_str("hoa"))
