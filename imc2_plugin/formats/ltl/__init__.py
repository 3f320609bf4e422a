"""Formulas of LTL. Their reader is imported on need."""

from __future__ import annotations

import os

PREFIX = "ltl:"


def is_formula(source: object, folder: str = "") -> bool:
    """A file that really has such a name, seen from the folder, stays a file."""
    return isinstance(source, str) and source.startswith(PREFIX) and not os.path.lexists(os.path.join(folder, source))
