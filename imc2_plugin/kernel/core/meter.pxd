from libc.stdint cimport int64_t


cdef class Meter:
    cdef readonly int64_t work
    cdef int64_t next_poll
    cdef object poll

    cdef int ring(self) except -1 nogil


cdef inline int spend(Meter meter, int64_t work) except -1 nogil:
    meter.work += work
    return meter.ring() if meter.work >= meter.next_poll else 0
