"""A translator with a planted bug: buggy_translator.py FORMULA [weak-until | drop-next | crash-on-until | none]"""

from __future__ import annotations

import re
import sys

from imc2_plugin import to_hoa


def damaged(formula: str, bug: str) -> str:
    if bug == "crash-on-until" and " U " in formula:
        raise NotImplementedError("until")
    if bug == "weak-until":
        return formula.replace(" U ", " W ")
    return re.sub(r'("[^"]*")|X', r"\1", formula) if bug == "drop-next" else formula


if __name__ == "__main__":
    text, bug = [*sys.argv[1:], "weak-until"][:2]
    print(to_hoa(f"ltl:{damaged(text, bug)}"), end="")
