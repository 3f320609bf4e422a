"""Runs methods side by side. Those in one lane share tables, and so follow one another."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence

from imc2_plugin.support.threads import start_helper

Lane = Sequence[Callable[[], None]]


def run_lanes(lanes: Sequence[Lane], threads: int) -> None:
    """All are run to their ends, so that the effect is the same on any number of threads. So is the exception."""
    waiting, failures = deque(enumerate(lanes)), dict[int, Exception]()

    def work() -> None:
        while True:
            try:
                number, lane = waiting.popleft()
            except IndexError:
                return
            try:
                for job in lane:
                    job()
            except Exception as error:
                failures[number] = error

    helpers = [start_helper(work) for _ in range(min(threads, len(lanes)) - 1)]
    try:
        work()
    finally:
        waiting.clear()
    for helper in filter(None, helpers):
        helper.join()
    if failures:
        raise failures[min(failures)]
