from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from imc2_plugin.kernel.base cimport Meter, within
from imc2_plugin.kernel.condition cimport Condition, colours_of
from imc2_plugin.kernel.graph cimport INSIDE, Graph


cdef class Routes:
    cdef Graph graph
    cdef Condition condition
    cdef Meter meter
    cdef uint64_t generator
    cdef int home
    cdef vector[uint64_t] palette, seen, wanted
    cdef vector[int] first_incoming, incoming, sources  # the inside edges by target
    cdef vector[int] distance, measured  # to home, or -1; the states that have one
    cdef vector[int] entered_by, came_from, queue

    cdef int index_incoming(self) except -1 nogil
    cdef int aim(self, int home, const uint64_t* palette) except -1 nogil
    cdef int close(self, vector[int]& path) except -1 nogil
    cdef int extend(self, int state, bint to_core, vector[int]& path) except -2 nogil
    cdef int go_home(self, int state, vector[int]& path) except -1 nogil


cdef inline bint is_usable(Routes routes, int edge) noexcept nogil:
    """Whether a loop through home may take an edge."""
    return (
        routes.graph.edges[edge].flags & INSIDE
        and routes.distance[routes.graph.edges[edge].target] >= 0
        and within(
            colours_of(routes.condition, routes.graph.edges[edge].marks), routes.palette.data(), routes.condition.words
        )
    )
