"""Runs methods side by side. Those in one lane share tables, and so follow one another."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from contextvars import Context, copy_context
from queue import SimpleQueue
from threading import Thread

from imc2_plugin.support.threads import start_helper

Lane = Sequence[Callable[[], None]]


class Crew:
    """Its threads stay until it is closed, since starting one can take as long as a round."""

    def __init__(self, threads: int) -> None:
        self._most_helpers, self._helpers = threads - 1, list[Thread]()
        self._calls = SimpleQueue[bool]()  # False sends a helper home
        self._waiting = deque[tuple[int, Lane, Context]]()
        self._ended = SimpleQueue[tuple[int, Exception | None]]()
        self._is_busy = False

    def run(self, lanes: Sequence[Lane]) -> None:
        """All are run to their ends, so that the effect is the same on any number of threads. So is the exception."""
        while len(self._helpers) < min(self._most_helpers, len(lanes) - 1) and (helper := start_helper(self._help)):
            self._helpers.append(helper)
        self._is_busy = True
        self._waiting.extend([(number, lane, copy_context()) for number, lane in enumerate(lanes)])  # with the limits
        for _ in self._helpers[: len(lanes) - 1]:
            self._calls.put(True)
        self._work()
        failures = dict([self._ended.get() for _ in lanes])
        self._is_busy = False
        for number in range(len(lanes)):
            if (failure := failures[number]) is not None:
                raise failure

    def close(self) -> None:
        self._waiting.clear()
        for _ in self._helpers:
            self._calls.put(False)
        for helper in () if self._is_busy else self._helpers:  # Ctrl-C waits for nobody
            helper.join()
        self._helpers.clear()

    def _help(self) -> None:
        while self._calls.get():
            self._work()

    def _work(self) -> None:
        while True:
            try:
                number, lane, context = self._waiting.popleft()
            except IndexError:
                return
            try:
                for job in lane:
                    context.run(job)
            except Exception as error:
                self._ended.put((number, error))
            else:
                self._ended.put((number, None))
