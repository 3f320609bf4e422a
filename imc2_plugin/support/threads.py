"""Threads that the work can do without."""

from __future__ import annotations

import contextvars
import threading
from collections.abc import Callable

from imc2_plugin.support.memory import require_address_space

_BYTES_TO_START = 24 << 20  # its stack, and plenty more: Python waits for ever on a thread that dies while it starts


def start_helper(job: Callable[[], object]) -> threading.Thread | None:
    """A thread that runs a job under the limits of this call. None if the system has no room for one."""
    thread = threading.Thread(target=contextvars.copy_context().run, args=[job], daemon=True)
    try:
        require_address_space(_BYTES_TO_START)
        thread.start()
    except (MemoryError, RuntimeError):
        return None
    return thread
