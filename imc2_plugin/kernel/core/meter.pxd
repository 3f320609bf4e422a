from libc.stdint cimport int64_t


cdef class Meter:
    cdef readonly int64_t work
    cdef int64_t next_poll, interval
    cdef double most_work, most_bytes
    cdef object poll

    cdef int ring(self) except -1 nogil
    cdef void weigh(self, int64_t steps) noexcept
    cdef int refuse(self, double size) except -1 nogil


cdef inline int spend(Meter meter, int64_t work) except -1 nogil:
    meter.work += work
    return meter.ring() if meter.work >= meter.next_poll else 0


cdef inline int afford(Meter meter, double size) except -1 nogil:
    """For a table that cannot do with less than so many bytes."""
    return meter.refuse(size) if size > meter.most_bytes else 0


cdef inline size_t scaled(Meter meter, size_t cap) noexcept nogil:
    """For a table that can: its cap under the default budget of 2^31 bytes, cut in proportion to a smaller one."""
    return cap if meter.most_bytes >= 2.0 ** 31 else <size_t>(cap * meter.most_bytes / 2.0 ** 31)
