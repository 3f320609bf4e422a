"""The measure of work, by which every budget is counted."""

cimport cython

from imc2_plugin.kernel.core.containers cimport prepare_to_throw

cdef enum:
    WORK_BETWEEN_POLLS = 1 << 21

WORK_PER_POLL = WORK_BETWEEN_POLLS  # for Python


@cython.final
cdef class Meter:
    """Counts work, and calls `poll` every few milliseconds. An exception from it stops the kernel."""

    def __cinit__(self, poll):
        prepare_to_throw()
        self.poll = poll
        self.next_poll = WORK_BETWEEN_POLLS

    cdef int ring(self) except -1 nogil:
        self.next_poll = self.work + WORK_BETWEEN_POLLS
        with gil:
            self.poll()
        return 0
