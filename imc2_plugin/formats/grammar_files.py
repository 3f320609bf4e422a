"""Where the grammars are, and where their tables are kept."""

from __future__ import annotations

import os
import sys
from importlib import import_module


def grammar_text(name: str) -> str:
    with open(os.path.join(_directory(), f"{name}.lark"), encoding="utf-8") as file:
        return file.read()


def cache_file(name: str, layout: object) -> str:
    """Lark's default is the shared temporary directory, which is unsafe for a pickle. Raises OSError."""
    directory = os.path.join(_directory(), "__pycache__")
    if not os.access(directory, os.W_OK):
        directory = os.path.join(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "imc2")
        os.makedirs(directory, exist_ok=True)
    return os.path.join(directory, f"{name}.{sys.implementation.cache_tag}.{layout}")


def _directory() -> str:
    return next(iter(import_module("imc2_plugin.grammars").__path__))
