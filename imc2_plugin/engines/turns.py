"""The one scheduler. It lets tasks take turns, so that each gets its share of the work and none has to finish first."""

from __future__ import annotations

from collections.abc import Generator
from typing import TypeAlias

from imc2_plugin.support.clock import checkpoint

# A task yields after each turn, with the work that the turn took.
Task: TypeAlias = Generator[int, None, None]

_FIRST_TURN, _LONGEST_TURN = 20_000, 2_000_000
_LONGEST_ROUND = 16_000_000  # far longer than it takes to wake a thread


class Turns:
    """Only work is counted, never time, so the order of the turns is the same on every run."""

    def __init__(self) -> None:
        self.work = 0
        self._tasks: dict[str, tuple[Task, float]] = {}
        self._due: dict[str, float] = {}  # the work that each task has had, divided by its share
        self._now = 0.0

    def __bool__(self) -> bool:
        return bool(self._tasks)

    def __contains__(self, name: str) -> bool:
        return name in self._tasks

    @property
    def length(self) -> int:
        """The work that a turn should take. It grows, so that the switching costs ever less."""
        return min(_FIRST_TURN + self.work // 16, _LONGEST_TURN)

    @property
    def next_due(self) -> float:
        """The work after which a task with the share 1 would be behind all these."""
        return min(self._due.values())

    def reweigh(self, name: str, share: float) -> None:
        if name in self._tasks:
            self._tasks[name] = self._tasks[name][0], share

    def postpone(self, name: str, delay: float) -> None:
        self._due[name] += delay / self._tasks[name][1]

    def add(self, name: str, task: Task, share: float = 1, delay: float = 0) -> None:
        """`delay` is work that counts as done already, and so puts the first turn off."""
        self._tasks[name], self._due[name] = (task, share), self._now + delay / share

    def remove(self, name: str) -> None:
        if name in self._tasks:
            del self._tasks[name], self._due[name]

    def clear(self) -> None:
        self._tasks.clear()
        self._due.clear()

    def plan_round(self) -> dict[str, int]:
        """The work for each task that is behind, which brings them level. In all it is a tenth of that done so far."""
        length = min(_FIRST_TURN + self.work // 10, _LONGEST_ROUND)
        level = self.next_due + length / sum(share for _, share in self._tasks.values())
        behind = sorted([name for name, due in self._due.items() if due < level], key=self._due.__getitem__)
        return {name: 1 + int((level - self._due[name]) * self._tasks[name][1]) for name in behind}

    def catch_up(self, work: float) -> None:
        """With a method that runs elsewhere, has the share 1, and has done so much work."""
        while self._tasks and self.next_due < work:
            checkpoint()
            self.take()

    def take_all(self) -> None:
        """Give one turn to each task, in the order in which they were added."""
        for name in list(self._tasks):
            self.take(name)

    def take(self, name: str | None = None) -> None:
        """Give a turn to that task, or else to the one that has had least."""
        name = name or min(self._due, key=self._due.__getitem__)
        task, share = self._tasks[name]
        self._now = self._due[name]
        work = next(task, None)
        if work is None:
            self.remove(name)
        else:
            self.work += work
            self._due[name] += work / share
