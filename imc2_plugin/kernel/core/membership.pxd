from libc.stdint cimport uint64_t

from imc2_plugin.kernel.core.containers cimport vector

cdef enum:
    LARGEST_SPARSE_SET = 32  # that is stepped through a stem


cdef struct Frame:
    int node
    int next_position
    size_t first_edge  # its edges are those from here up on the stack


cdef struct Root:
    int node
    int entry_marks


cdef class Membership(Judge):
    cdef Stepper stepper
    cdef Graph graph
    cdef Condition condition
    cdef EmptinessCheck emptiness
    cdef IntMap nodes
    cdef vector[Frame] frames
    cdef vector[Root] roots
    cdef vector[uint64_t] root_colours
    cdef vector[int] untried, open_nodes, current, following
    cdef vector[char] closed
    cdef vector[Arc] arcs

    cdef int accepts_word(self, Word word) except -1 nogil
    cdef int accepts_after(self, vector[int]& states, Word word) except -1 nogil
    cdef int accepts_from(self, const int* states, int count, Word word) except -1 nogil
    cdef size_t memory(self) noexcept nogil
    cdef int accepts_along(self, const int* run, Word word) except -1 nogil
    cdef int explore(self, Word word) except -1 nogil
    cdef int enter(self, int state, int position, int marks, Word word) except -1 nogil
    cdef bint merge(self, int node, int marks) noexcept nogil
    cdef int leave(self) except -1 nogil
