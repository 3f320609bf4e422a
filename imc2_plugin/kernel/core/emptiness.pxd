from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector


cdef struct Arc:
    int source
    int target
    int marks
    int tag  # for the caller


cdef class EmptinessCheck:
    cdef Condition condition
    cdef Meter meter
    cdef int64_t allowance
    # The accepting subgraphs found: their arcs and their colours.
    cdef vector[vector[Arc]] subgraphs
    cdef vector[uint64_t] colour_sets
    # The stack of SCCs still to examine, each with the colours whose Fin is taken to be false.
    cdef vector[vector[Arc]] pending
    cdef vector[uint64_t] conceded
    cdef size_t pending_arcs
    cdef vector[int] local, numbered  # the number of each node while it is split, or -1; the nodes that have one
    cdef vector[int] first, roots, scc, order, place
    cdef vector[Edge] edges
    cdef vector[Arc] kept, current
    cdef vector[uint64_t] present, given_up, banned

    cdef int find(self, vector[Arc]& arcs, size_t most) except -1 nogil
    cdef int examine(self, int disjunct) except -1 nogil
    cdef int narrow(self, vector[Arc]& arcs) except -1 nogil
    cdef int without_banned(self, int marks) except -2 nogil
    cdef bint may_avoid(self, int colour) noexcept nogil
    cdef int deciding_colour(self, int node) noexcept nogil
    cdef int split(self, vector[Arc]& arcs) except -1 nogil
    cdef int number(self, int state) except -1 nogil
