from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector


# How far a partial valuation has come through one term of a label of B.
cdef struct Cursor:
    int label
    int node


cdef struct Decision:
    int bit
    bint value
    int goal
    size_t first_cursor
    size_t last_cursor
    size_t assigned
    size_t enabled


cdef struct Watch:
    size_t start
    size_t end
    int next


cdef class MinimalLetters:
    cdef Labels ours, theirs
    cdef Stepper a, b
    cdef Letters letters
    cdef Meter meter
    cdef uint64_t generator
    cdef bint is_thrifty
    cdef vector[int] all_labels  # of B, each once
    cdef vector[signed char] values  # of each proposition: 0, 1, or -1 while open
    cdef vector[int] assigned
    cdef vector[char] is_enabled
    cdef vector[int] enabled
    cdef vector[Cursor] cursors
    cdef vector[Decision] decisions
    # The sets of labels that the letters found so far enable, listed under each of their members.
    cdef vector[int] found
    cdef vector[Watch] watches
    cdef IntMap first_watch

    cdef bint has_one_letter(self, int label) noexcept nogil
    cdef int64_t count_terms(self, vector[int]& labels_of_b) noexcept nogil
    cdef int split(self, int label, vector[int]& labels_of_b, int64_t work, vector[int]& letters) except -1 nogil
    cdef size_t memory(self) noexcept nogil
    cdef int decide(self, Decision decision, vector[int]& letters) except -1 nogil
    cdef int enable(self, int label) except -1 nogil
    cdef int record(self, vector[int]& letters) except -1 nogil
    cdef int guess(self, int label, vector[int]& labels_of_b) except -1 nogil
    cdef bint avoiding_value(self, int node) noexcept nogil
    cdef int assign(self, int bit, bint value) except -1 nogil
    cdef void undo(self, size_t assigned, size_t enabled) noexcept nogil
    cdef int letter(self) except -1 nogil
