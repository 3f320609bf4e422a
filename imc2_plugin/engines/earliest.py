"""Lets threads share jobs that have an order. The earliest job that comes to an end decides, whichever thread was
faster, so that the outcome is the same on any number of threads."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from imc2_plugin.support.clock import checkpoint
from imc2_plugin.support.threads import start_helper

Outcome = TypeVar("Outcome")


class _OvertakenError(Exception):
    """An earlier job has come to an end."""


class Earliest(Generic[Outcome]):
    """`place` is that of the earliest job that has ended the search so far. `lock` is for handing out jobs."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.place: float = math.inf
        self._ending: Outcome | Exception | None = None
        self._is_over = False

    @property
    def has_ended(self) -> bool:
        return self._is_over or self._ending is not None

    def end(self, place: float, ending: Outcome | Exception) -> None:
        with self.lock:
            if place < self.place:
                self.place, self._ending = place, ending

    def is_too_late(self, place: float) -> bool:
        return self._is_over or self.place < place

    def run(self, own: Callable[[], None], helping: Callable[[], None], helpers: int) -> None:
        """Until this thread and the helpers, or as many of them as can be started, have run out of jobs."""
        try:
            threads = [start_helper(helping) for _ in range(helpers)]
            own()
            for thread in filter(None, threads):
                thread.join()
        except BaseException:  # such as Ctrl-C, which waits for nobody
            self._is_over = True
            raise

    def outcome(self) -> Outcome | None:
        """Raises the exception, if that is how the earliest job has ended."""
        if isinstance(self._ending, Exception):
            raise self._ending
        return self._ending


class Worker(Generic[Outcome]):
    """What one thread knows: the place of the job in hand."""

    def __init__(self, earliest: Earliest[Outcome]) -> None:
        self._earliest = earliest
        self._place: float = -1

    def poll(self) -> None:
        """For the kernel's meter. It gives up a job whose outcome can no longer count."""
        checkpoint()
        if self._earliest.is_too_late(self._place):
            raise _OvertakenError

    def do(self, place: float, job: Callable[[], Outcome | None]) -> bool:
        """Whether to go on. An outcome ends the search at this place, and so does an exception."""
        self._place = place
        try:
            self.poll()
            if (outcome := job()) is None:
                return True
            self._earliest.end(place, outcome)
        except _OvertakenError:
            pass
        except Exception as error:
            self._earliest.end(place, error)
        return False
