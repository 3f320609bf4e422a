"""Lets a front end watch a long check."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar

# Called with what is going on, and with the fraction done if that is known.
listener: ContextVar[Callable[[str, float | None], None] | None] = ContextVar("listener", default=None)


def announce(stage: str, fraction: float | None = None) -> None:
    if (listen := listener.get()) is not None:
        listen(stage, fraction)
