from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from imc2_plugin.kernel.base cimport IntMap, random_below, random_unit

cdef enum:
    COIN = 0


cdef struct Choice:
    int options  # or COIN
    int outcome


cdef inline int draw(uint64_t* generator, int options, double heads) noexcept nogil:
    return random_unit(generator) < heads if options == COIN else random_below(generator, options)


cdef class ChoiceTree:
    cdef double heads
    cdef vector[int] options  # of the choice that each node stands before
    cdef IntMap children

    cdef int add(self, vector[Choice]& choices) except -1 nogil
    cdef bint contains(self, uint64_t generator) noexcept nogil
