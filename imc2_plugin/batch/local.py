"""Runs jobs in local processes. Unlike a process pool, it outlives the death of a worker."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Generator, Iterator
from contextlib import suppress
from multiprocessing.connection import Connection, wait

from imc2_plugin.batch.jobs import Job, run_job
from imc2_plugin.batch.records import Record, failure

_GRACE_SECONDS = 10  # past its own time limit, before a worker is killed
_POLL_SECONDS = 1


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.connection, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=[theirs], daemon=True)
        self._process.start()
        theirs.close()

    def begin(self, job: Job) -> None:
        self.job, self._started = job, time.monotonic()
        with suppress(OSError):  # a dead worker shows when its answer is awaited
            self.connection.send(job)

    def is_overdue(self) -> bool:
        limit = self.job.options.timeout
        return limit is not None and time.monotonic() - self._started > 2 * limit + _GRACE_SECONDS

    def is_alive(self) -> bool:
        return self._process.is_alive()

    def result(self) -> Record:
        seconds = time.monotonic() - self._started
        try:
            if self.connection.poll():
                return dict(self.connection.recv())
            self.stop()
            return failure("unknown", "the worker passed the time limit, and was stopped", self.job.options, seconds)
        except (EOFError, OSError):
            self.stop()
            return failure("error", f"the worker died (exit code {self._process.exitcode})", self.job.options, seconds)

    def stop(self) -> None:
        self._process.terminate()  # lets it end a prover and remove its files
        self._process.join(_POLL_SECONDS)
        self._process.kill()
        self._process.join()
        self.connection.close()


def run_locally(jobs: Iterator[Job], processes: int) -> Generator[tuple[Job, Record], None, None]:
    busy: list[_Worker] = []
    try:
        for _, job in zip(range(processes), jobs, strict=False):
            busy.append(_Worker())
            busy[-1].job = job
        for worker in busy:  # only now, as sending waits for a worker to start
            worker.begin(worker.job)
        while busy:
            ready = wait([worker.connection for worker in busy], _POLL_SECONDS)
            for worker in [worker for worker in busy if worker.connection in ready or worker.is_overdue()]:
                yield worker.job, worker.result()
                if (following := next(jobs, None)) is None or not worker.is_alive():
                    busy.remove(worker)
                    worker.stop()
                if following is not None:
                    if worker not in busy:
                        busy.append(worker := _Worker())
                    worker.begin(following)
    finally:
        for worker in busy:
            worker.stop()


def _serve(connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    threading.Thread(target=_follow_parent, daemon=True).start()
    with suppress(EOFError, OSError, KeyboardInterrupt):
        while True:
            connection.send(run_job(connection.recv()))


def _follow_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)
