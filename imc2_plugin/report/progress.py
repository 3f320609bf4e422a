"""Progress bars, on standard error and only if that is a terminal."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from imc2_plugin.formats.source import visible
from imc2_plugin.hookspecs import hookimpl
from imc2_plugin.support.progress import listener

if TYPE_CHECKING:
    from threading import Event

    from rich.progress import Progress

_PATIENCE_SECONDS = 0.5
_REFRESH_SECONDS = 0.1


class CheckProgress:
    """A context that shows a bar once a check has taken a while. As a plugin, it clears the way for the report."""

    name = "progress"

    def __init__(self) -> None:
        self._state: tuple[str, float | None] = ("starting", None)
        self._cleanup = ExitStack()

    def __enter__(self) -> None:
        if sys.stderr.isatty():
            from threading import Event

            from imc2_plugin.support.threads import start_helper

            done = Event()
            self._cleanup.callback(listener.reset, listener.set(self._listen))
            if thread := start_helper(lambda: self._show(done)):
                self._cleanup.callback(thread.join)
                self._cleanup.callback(done.set)

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    @hookimpl(tryfirst=True)
    def imc2_report(self) -> None:
        self.__exit__()

    def _listen(self, stage: str, fraction: float | None) -> None:
        self._state = stage, fraction

    def _show(self, done: Event) -> None:
        if done.wait(_PATIENCE_SECONDS):
            return
        with _bar("{task.percentage:>3.0f}%") as bar:
            shown, task = None, None
            while not done.wait(_REFRESH_SECONDS):
                stage, fraction = self._state
                if task is None or stage != shown:
                    if task is not None:
                        bar.remove_task(task)
                    shown, task = stage, bar.add_task(visible(stage), total=None if fraction is None else 1)
                bar.update(task, completed=fraction or 0)


@contextmanager
def batch_progress(done: int, total: int, quiet: bool) -> Iterator[Callable[[], None]]:
    """Yields the function to call after each row."""
    if quiet or not sys.stderr.isatty():
        yield lambda: None
        return
    with _bar("{task.completed:,}/{task.total:,}") as bar:
        task = bar.add_task("checking", completed=done, total=total)
        yield lambda: bar.advance(task)


def _bar(count_format: str) -> Progress:
    from rich import progress

    from imc2_plugin.report.terminal import new_console

    return progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(count_format),
        progress.TimeElapsedColumn(),
        console=new_console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
