from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from imc2_plugin.kernel.base cimport Meter
from imc2_plugin.kernel.components cimport Edge
from imc2_plugin.kernel.condition cimport Condition
from imc2_plugin.kernel.cores cimport CoreFinder
from imc2_plugin.kernel.labels cimport Labels

cdef enum:  # the flags of an edge
    WIDE = 1  # its label is not a point
    INSIDE = 2  # it stays in a component that has an accepting cycle
    GAINS = 4  # it is inside, and has a colour that occurs under Inf
    LOSES = 8  # it has a colour that occurs under Fin


cdef class Graph:
    cdef Labels labels
    cdef Condition condition
    cdef int states
    cdef vector[int] initial
    # The edges of q are first[q] up to first[q + 1]: points, then from first_wide[q] on the others, each by label.
    cdef vector[int] first, first_wide
    cdef vector[Edge] edges
    cdef size_t label_groups  # runs of edges with one source and one label
    cdef vector[int] component
    # A palette holds the colours of a core. Those of component c are first_palette[c] up to first_palette[c + 1].
    cdef vector[uint64_t] palettes
    cdef vector[int] first_palette
    cdef vector[int] palette_of  # a core that holds the state, or -1

    cdef int read_edges(self, bytes first, bytes labels, bytes targets, bytes marks, Meter meter) except -1
    cdef int trim(self, CoreFinder finder, Meter meter) except -1 nogil
    cdef int find_palettes(self, const int* members, int size, CoreFinder finder) except -1 nogil
    cdef int keep_useful(self, vector[char]& useful) except -1 nogil


cdef inline bint recurs(Graph graph, int state) noexcept nogil:
    """Whether the component of a useful state has an accepting cycle."""
    return graph.first_palette[graph.component[state]] < graph.first_palette[graph.component[state] + 1]
