"""The memory budget of the current call. Whatever can grow faster than the input has to ask for its room.

Sizes are worked out, not measured, so that the same call ends the same way on every run and beside other threads.
"""

from __future__ import annotations

import math
from contextlib import AbstractContextManager
from contextvars import ContextVar

from imc2_plugin.support.errors import LimitError
from imc2_plugin.support.scopes import Scope

_LEAST_MEGABYTES = 32  # about what Python itself takes: to refuse less would cost verdicts and save nothing

_megabytes: ContextVar[float] = ContextVar("max_memory", default=math.inf)


class OverBudgetError(LimitError, MemoryError):
    @property
    def reason(self) -> str:
        return str(self)


def memory_budget(megabytes: float) -> AbstractContextManager[None, None]:
    return Scope(_megabytes, megabytes)


def is_budget(megabytes: float) -> bool:
    return _megabytes.get() == megabytes


def budget_bytes() -> float:
    megabytes = _megabytes.get()
    return (megabytes if megabytes > _LEAST_MEGABYTES else _LEAST_MEGABYTES) * 1048576  # several times in each check


def require_memory(size: float, what: str) -> None:
    """`size` is in bytes."""
    if size > budget_bytes():
        raise OverBudgetError(over_budget(what, _megabytes.get()))


def require_address_space(size: int) -> None:
    """For a library that crashes if an allocation fails: first try all that it can come to need."""
    import mmap

    try:
        mmap.mmap(-1, size, access=mmap.ACCESS_COPY).close()  # untouched pages cost nothing
    except OSError:
        raise MemoryError from None


def over_budget(what: str, megabytes: float) -> str:
    return f"{what} needs more memory than the {megabytes:,.10g} MB of max_memory"


class Allowance:
    """`require_memory` for something that grows piece by piece."""

    __slots__ = ("_left", "_what")

    def __init__(self, what: str) -> None:
        self._what, self._left = what, budget_bytes()

    def take(self, size: int) -> None:
        self._left -= size
        if self._left < 0:
            require_memory(math.inf, self._what)
