"""The time limit of the current call. Long loops in every layer call `checkpoint`."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_deadline: ContextVar[float | None] = ContextVar("deadline", default=None)
_should_stop: ContextVar[Callable[[], bool] | None] = ContextVar("should_stop", default=None)


class OutOfTimeError(TimeoutError):
    """The time limit has passed, or the work has been called off."""


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Replace the limit for the length of the block. None lifts it."""
    token = _deadline.set(None if seconds is None else time.monotonic() + seconds)
    try:
        yield
    finally:
        _deadline.reset(token)


def seconds_left() -> float | None:
    deadline = _deadline.get()
    return None if deadline is None else max(0.0, deadline - time.monotonic())


@contextmanager
def interruptible(should_stop: Callable[[], bool] | None) -> Iterator[None]:
    """For the length of the block, each checkpoint also asks a function whether to stop. None asks nobody."""
    token = _should_stop.set(should_stop)
    try:
        yield
    finally:
        _should_stop.reset(token)


def is_interrupted() -> bool:
    should_stop = _should_stop.get()
    return should_stop is not None and should_stop()


def checkpoint() -> None:
    if seconds_left() == 0 or is_interrupted():
        raise OutOfTimeError("the time limit has passed")
