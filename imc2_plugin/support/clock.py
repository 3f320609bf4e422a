"""The time limit of the current call. Long loops in every layer call `checkpoint`."""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from contextvars import ContextVar

from imc2_plugin.support.scopes import Scope

OUT_OF_TIME = "the time limit was reached"

_deadline: ContextVar[float | None] = ContextVar("deadline", default=None)
_should_stop: ContextVar[Callable[[], bool] | None] = ContextVar("should_stop", default=None)


class OutOfTimeError(TimeoutError):
    """The time limit has passed, or the work has been called off."""


def time_limit(seconds: float | None) -> AbstractContextManager[None, None]:
    """Replace the limit for the length of the block. None lifts it."""
    return Scope(_deadline, None if seconds is None else time.monotonic() + seconds)


def seconds_left() -> float | None:
    deadline = _deadline.get()
    return None if deadline is None else max(0.0, deadline - time.monotonic())


def interruptible(should_stop: Callable[[], bool] | None) -> AbstractContextManager[None, None]:
    """For the length of the block, each checkpoint also asks a function whether to stop. None asks nobody."""
    return Scope(_should_stop, should_stop)


def is_interrupted() -> bool:
    should_stop = _should_stop.get()
    return should_stop is not None and should_stop()


def checkpoint() -> None:
    if seconds_left() == 0 or is_interrupted():
        raise OutOfTimeError("the time limit has passed")
