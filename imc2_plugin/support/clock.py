"""The time limit of the current call. Long loops in every layer call `checkpoint`, or use `watched`."""

from __future__ import annotations

import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import AbstractContextManager
from contextvars import ContextVar
from itertools import chain, islice
from typing import TypeVar

from imc2_plugin.support.errors import LimitError
from imc2_plugin.support.scopes import Scope

Item = TypeVar("Item")

OUT_OF_TIME = "the time limit was reached"
_OVERTIME_SECONDS = 0.2
_ITEMS_BETWEEN_CHECKPOINTS = 256
_FIRST_PORTION = 10_000

_deadline: ContextVar[float | None] = ContextVar("deadline", default=None)
_should_stop: ContextVar[Callable[[], bool] | None] = ContextVar("should_stop", default=None)


class OutOfTimeError(LimitError, TimeoutError):
    """The time limit has passed, or the work has been called off."""

    @property
    def reason(self) -> str:
        return OUT_OF_TIME


def time_limit(seconds: float | None) -> AbstractContextManager[None, None]:
    """Replace the limit for the length of the block. None lifts it."""
    return Scope(_deadline, None if seconds is None else time.monotonic() + seconds)


class Deadline:
    """A time limit that runs from now, for blocks that may come later."""

    def __init__(self, seconds: float | None) -> None:
        self._moment = None if seconds is None else time.monotonic() + seconds

    def unless_limited(self) -> AbstractContextManager[None, None]:
        """A block that has a limit of its own keeps that."""
        return Scope(_deadline, _deadline.get() or self._moment)


def overtime() -> AbstractContextManager[None, None]:
    """A moment beyond the limit, in which to finish with an answer that is already in hand."""
    left = seconds_left()
    return time_limit(None if left is None else left + _OVERTIME_SECONDS)


def is_limited() -> bool:
    return _deadline.get() is not None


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
    deadline, should_stop = _deadline.get(), _should_stop.get()
    if (deadline is not None and time.monotonic() >= deadline) or (should_stop is not None and should_stop()):
        raise OutOfTimeError("the time limit has passed")


def in_portions(
    job: Callable[[], Item], work_of_a_checkpoint: int, first_portion: int = 0
) -> Generator[int, None, Item]:
    """For a task whose job cannot pause. It is tried with ever more checkpoints, and each try yields its work."""
    outer, allowed, passed = _should_stop.get(), max(first_portion, _FIRST_PORTION), 0

    def should_stop() -> bool:
        nonlocal passed
        passed += 1
        return passed > allowed or (outer is not None and outer())

    while True:
        passed = 0
        try:
            with interruptible(should_stop):
                result = job()
        except OutOfTimeError:
            if passed <= allowed:
                raise
            yield passed * work_of_a_checkpoint
            allowed *= 4
        else:
            yield passed * work_of_a_checkpoint
            return result


def watched(items: Iterable[Item]) -> Iterable[Item]:
    """The items, with a checkpoint now and then. For loops whose steps are too short to afford one each.

    A list must not grow meanwhile.
    """
    if _deadline.get() is None and _should_stop.get() is None:
        return items
    if isinstance(items, (list, tuple, range, dict, set, frozenset)) and len(items) <= _ITEMS_BETWEEN_CHECKPOINTS:
        checkpoint()
        return items
    return chain.from_iterable(_portions(iter(items)))


def _portions(items: Iterator[Item]) -> Iterator[Iterable[Item]]:
    for first in items:
        checkpoint()
        yield (first,)
        yield islice(items, _ITEMS_BETWEEN_CHECKPOINTS)
