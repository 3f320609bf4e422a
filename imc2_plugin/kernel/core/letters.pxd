from libc.stdint cimport uint64_t

from imc2_plugin.kernel.core.containers cimport vector


cdef class Letters:
    cdef bint explicit
    cdef int count
    cdef int propositions
    cdef int words  # of a valuation
    cdef uint64_t generation  # counts the calls of forget
    cdef vector[uint64_t] valuations
    cdef vector[uint64_t] draft
    cdef IntMap numbers

    cdef int intern_draft(self) except -1 nogil
    cdef bint is_crowded(self) noexcept nogil
    cdef void forget(self) noexcept nogil
    cdef int read_word(self, object word, vector[int]& letters) except -1
    cdef tuple written_word(self, const int* letters, size_t length)


cdef inline const uint64_t* valuation_of(Letters letters, int letter) noexcept nogil:
    return &letters.valuations[<size_t>letter * letters.words]
