from libc.stdint cimport uint64_t

from imc2_plugin.kernel.core.containers cimport vector


cdef class Labels:
    cdef readonly int count
    cdef readonly int propositions
    cdef bint explicit
    cdef vector[Branch] branches
    cdef vector[int] first_term
    cdef vector[int] terms
    cdef vector[int] canonical  # the first label that has the same cubes, or -1 if no letter satisfies it
    cdef vector[char] is_point
    cdef IntMap points  # by the sum of scramble(p) over the true propositions

    cdef int add_cube(self, tuple cube) except -1
    cdef int classify(self, int label, tuple cubes, object first_with) except -1
    cdef bint holds(self, int label, const uint64_t* valuation, const int* bit_of) noexcept nogil
