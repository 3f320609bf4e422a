"""A hard limit on work, for the searches in which a single step can take far longer than a turn."""

from __future__ import annotations

import itertools

from imc2_plugin.kernel.core import WORK_PER_POLL, Meter
from imc2_plugin.support.clock import checkpoint


class OutOfWorkError(Exception):
    """The kernel's tables may be in any state after it."""


def limited_meter(most_work: float) -> Meter:
    """A meter that raises at its second poll past the limit."""
    polls = itertools.count()

    def poll() -> None:
        checkpoint()
        if next(polls) * WORK_PER_POLL > most_work:
            raise OutOfWorkError

    return Meter(poll)
