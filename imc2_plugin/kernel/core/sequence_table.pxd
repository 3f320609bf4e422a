from libc.stdint cimport int64_t, uint8_t

from imc2_plugin.kernel.core.containers cimport vector

cdef enum:
    MOST_NUMBERS = 1 << 29


cdef inline int checked_number(size_t count) except -1 nogil:
    """The number of the next item of a table, with two bits to spare."""
    if count >= MOST_NUMBERS:
        raise MemoryError()
    return count


cdef class SequenceTable:
    cdef vector[uint8_t] data, draft
    cdef vector[size_t] bounds
    cdef IntMap numbers

    cdef int intern(self, vector[int]& values) except -1 nogil
    cdef int read(self, int number, vector[int]& values) except -1 nogil
    cdef size_t size(self) noexcept nogil
    cdef int64_t memory(self) noexcept nogil
