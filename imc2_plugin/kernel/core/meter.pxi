"""The measure of work, by which every budget is counted."""

cimport cython

cdef enum:
    WORK_BETWEEN_POLLS = 1 << 21

WORK_PER_POLL = WORK_BETWEEN_POLLS  # for Python


@cython.final
cdef class Meter:
    """Counts work, and calls `poll` every few milliseconds. An exception from it stops the kernel."""

    def __cinit__(self, poll):
        self.poll = poll
        self.next_poll = WORK_BETWEEN_POLLS

    cdef int ring(self) except -1 nogil:
        self.next_poll = self.work + WORK_BETWEEN_POLLS
        with gil:
            self.poll()
        return 0
