from libc.stdint cimport uint64_t

from imc2_plugin.kernel.core.containers cimport vector


cdef class ShortestPaths:
    cdef Graph graph
    cdef Condition condition
    cdef Meter meter
    cdef uint64_t generator
    cdef int home
    cdef vector[uint64_t] allowed, seen, wanted
    cdef vector[int] first_incoming, incoming, sources  # the inside edges by target
    cdef vector[int] distance, measured  # to home, or -1; the states that have one
    cdef vector[int] entered_by, came_from, queue

    cdef int index_incoming(self) except -1 nogil
    cdef int aim(self, int home, const uint64_t* allowed) except -1 nogil
    cdef int close(self, vector[int]& path) except -1 nogil
    cdef int accepting_lasso(self, int state, vector[int]& stem, vector[int]& cycle) except -1 nogil
    cdef int extend(self, int state, bint to_subgraph, vector[int]& path) except -2 nogil
    cdef int go_home(self, int state, vector[int]& path) except -1 nogil


cdef inline bint is_usable(ShortestPaths paths, int edge) noexcept nogil:
    """Whether a loop through home may take an edge."""
    return (
        paths.graph.edges[edge].flags & INSIDE
        and paths.distance[paths.graph.edges[edge].target] >= 0
        and within(
            colours_of(paths.condition, paths.graph.edges[edge].marks), paths.allowed.data(), paths.condition.words
        )
    )
