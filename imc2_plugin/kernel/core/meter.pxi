"""The measure of work, by which every budget is counted, and the kernel's way to the limits of a call."""

# From containers.pxd: prepare_to_throw

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from imc2_plugin.kernel.core.containers cimport prepare_to_throw

from imc2_plugin.support.memory import budget_bytes, require_memory

cdef enum:
    WORK_BETWEEN_POLLS = 1 << 21
    STEPS_PER_UNIT = 32


class OutOfWorkError(Exception):
    """The kernel's tables may be in any state after it."""


@cython.final
cdef class Meter:
    """Counts work, and calls `poll` every few milliseconds. An exception from it stops the kernel."""

    def __cinit__(self, poll, double most_work=INFINITY):
        """`most_work` is for searches in which one step can take far longer than a turn. It is kept only roughly."""
        prepare_to_throw()
        self.poll, self.most_work, self.most_bytes = poll, most_work + WORK_BETWEEN_POLLS, budget_bytes()
        self.next_poll = self.interval = WORK_BETWEEN_POLLS

    cdef int ring(self) except -1 nogil:
        self.next_poll = self.work + self.interval
        with gil:
            self.poll()
            if self.work > self.most_work:
                raise OutOfWorkError
        return 0

    cdef void weigh(self, int64_t steps) noexcept:
        """Poll more often, as a unit of work can take so many steps: on a large condition, letter or graph."""
        self.interval = min(self.interval, 1 + WORK_BETWEEN_POLLS // (1 + steps // STEPS_PER_UNIT))
        self.next_poll = min(self.next_poll, self.work + self.interval)

    cdef int refuse(self, double size) except -1 nogil:
        with gil:
            require_memory(size, "the search")
        return 0
