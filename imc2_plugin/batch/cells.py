"""Keeps a spreadsheet from running a cell as a formula, in a way that can be undone."""

from __future__ import annotations

import re

_FORMULA = re.compile(r"'*+\s*+[=+@-]")


def guarded(cell: str) -> str:
    return "'" + cell if _FORMULA.match(cell) else cell


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
