"""Runs the outside provers beside the built-in one, once that has had a head start."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Generic, TypeVar

from imc2_plugin.contract.answer import CERTAIN, Answer
from imc2_plugin.support.clock import OutOfTimeError, interruptible
from imc2_plugin.support.memory import OverBudgetError
from imc2_plugin.support.threads import start_helper

Rival = TypeVar("Rival")

HEAD_START_SECONDS = 1.0
_POLL_SECONDS = 0.01


class Race(Generic[Rival]):
    """A context within which a checkpoint raises as soon as a rival is certain. Leaving it stops all the rivals."""

    def __init__(self, rivals: Sequence[Rival], ask: Callable[[Rival], Answer | None]) -> None:
        self._rivals, self._ask = rivals, ask
        self._start = time.monotonic() + HEAD_START_SECONDS
        self._threads: list[threading.Thread] = []
        self._answers: list[Answer] = []
        self._failures: list[Exception] = []
        self.is_won = self._over = self._started = False
        self._watching = interruptible(self._poll)

    def __enter__(self) -> Race[Rival]:
        self._watching.__enter__()
        return self

    def __exit__(self, *_: object) -> None:
        self._watching.__exit__(None, None, None)
        self._over = True
        for thread in self._threads:
            thread.join()

    def answers(self) -> list[Answer]:
        """Wait until a rival is certain or all have given up. If none is certain, a rival's exception is raised."""
        self._start = 0
        while not self._poll() and any(thread.is_alive() for thread in self._threads):
            time.sleep(_POLL_SECONDS)
        if self._failures and not self.is_won:
            raise self._failures[0]
        return list(self._answers)

    def _poll(self) -> bool:
        """Start the rivals once their time has come, and return whether one has won."""
        if not self._started and time.monotonic() >= self._start:
            self._started = True
            self._threads += filter(None, (start_helper(partial(self._run, rival)) for rival in self._rivals))
        return self.is_won

    def _run(self, rival: Rival) -> None:
        try:
            with interruptible(lambda: self._over):
                answer = self._ask(rival)
        except OutOfTimeError:
            return
        except OverBudgetError as error:
            answer = Answer.unknown(error.reason)
        except Exception as error:
            self._failures.append(error)
            return
        if answer is not None:
            self._answers.append(answer)
            if answer.verdict in CERTAIN:
                self.is_won = True
