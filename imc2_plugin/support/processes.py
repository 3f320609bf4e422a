"""Child processes, for foreign code that could not otherwise be stopped."""

from __future__ import annotations

import gc
import os
import pickle
import select
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any, BinaryIO, NoReturn, TypeVar, cast

from imc2_plugin.support.clock import checkpoint

if TYPE_CHECKING:
    from subprocess import Popen

Value = TypeVar("Value")

_PR_SET_PDEATHSIG = 1
_POLL_MILLISECONDS = 20


class CrashError(Exception):
    """A forked process has ended without an answer."""


def in_fork(job: Callable[[], Value]) -> Value:
    """What a job returns or raises. The time limit and Ctrl-C end it, and a crash spares this process.

    Except on Linux, and where the system refuses to fork, it runs here and has neither protection.
    """
    if sys.platform != "linux":
        return job()
    tie_to_parent = dying_with_parent()
    reading, writing = os.pipe()
    with open(reading, "rb") as reader, open(writing, "wb") as writer:
        try:
            child = os.fork()
        except OSError:
            return job()
        if child == 0:
            _serve(job, writer, tie_to_parent)
        try:
            writer.close()
            has_returned, outcome = _receive(reader)
        finally:
            with suppress(ProcessLookupError, ChildProcessError):  # a host may reap all its children itself
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)
    if not has_returned:
        raise outcome
    return cast(Value, outcome)


def _serve(job: Callable[[], object], writer: BinaryIO, tie_to_parent: Callable[[], object] | None) -> NoReturn:
    try:
        gc.disable()  # the parent's garbage is for the parent to finalize
        if tie_to_parent:
            tie_to_parent()
        try:
            answer = True, job()
        except Exception as error:
            answer = False, error
        pickle.dump(answer, writer)
        writer.flush()
    finally:
        os._exit(0)


def _receive(reader: BinaryIO) -> tuple[bool, Any]:
    poller = select.poll()
    poller.register(reader, select.POLLIN)
    while not poller.poll(_POLL_MILLISECONDS):
        checkpoint()
    try:
        has_returned, outcome = pickle.load(reader)
    except (EOFError, pickle.UnpicklingError):
        raise CrashError from None
    return has_returned, outcome


def dying_with_parent() -> Callable[[], object] | None:
    """On Linux, what a child calls so as to be killed even if this process gets no chance to clean up."""
    if sys.platform != "linux":
        return None
    import ctypes

    prctl = ctypes.CDLL(None).prctl
    return lambda: prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def end_with_descendants(child: Popen[bytes]) -> None:
    """It has to have a session of its own. Windows has none, so there only the child itself is ended."""
    if sys.platform != "win32":
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(child.pid, signal.SIGKILL)
    child.kill()
    child.wait()
