"""A translator with a planted bug: buggy_translator.py FORMULA [weak-until | drop-next | crash-on-until | none]"""

from __future__ import annotations

import sys
from typing import Any

import spot


def damaged(formula: Any, bug: str) -> Any:
    formula = formula.map(lambda part: damaged(part, bug))
    if formula.kind() == spot.op_U and bug == "crash-on-until":
        raise NotImplementedError("until")
    if formula.kind() == spot.op_U and bug == "weak-until":
        return spot.formula.W(formula[0], formula[1])
    return formula[0] if formula.kind() == spot.op_X and bug == "drop-next" else formula


if __name__ == "__main__":
    text, bug = [*sys.argv[1:], "weak-until"][:2]
    print(spot.translate(damaged(spot.formula(text), bug)).to_str("hoa"))
