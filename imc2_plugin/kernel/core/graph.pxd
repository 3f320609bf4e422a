from libc.stdint cimport uint64_t

from imc2_plugin.kernel.core.containers cimport vector

cdef enum:  # the flags of an edge
    WIDE = 1  # its label is not a point
    INSIDE = 2  # it stays in an SCC that has an accepting cycle
    GAINS = 4  # it is inside, and has a colour that occurs under Inf
    LOSES = 8  # it has a colour that occurs under Fin


cdef class Graph:
    cdef readonly Labels labels
    cdef Condition condition
    cdef int states
    cdef vector[int] initial
    # The edges of q are first[q] up to first[q + 1]: points, then from first_wide[q] on the others, each by label.
    cdef vector[int] first, first_wide
    cdef vector[Edge] edges
    cdef size_t label_groups  # runs of edges with one source and one label
    cdef vector[int] scc
    # The colours of each accepting subgraph. SCC c has those from first_subgraph[c] up to first_subgraph[c + 1].
    cdef vector[uint64_t] colour_sets
    cdef vector[int] first_subgraph
    cdef vector[int] subgraph_of  # an accepting subgraph that holds the state, or -1
    cdef vector[int] stuck  # the states that a run can reach, and that no edge leaves
    cdef readonly bint has_rejecting_scc

    cdef int read_edges(self, bytes first, bytes labels, bytes targets, bytes marks, Meter meter) except -1
    cdef int trim(self, EmptinessCheck emptiness, Meter meter) except -1 nogil
    cdef int find_subgraphs(self, const int* members, int size, EmptinessCheck emptiness) except -1 nogil
    cdef int keep_useful(self, vector[char]& useful, Meter meter) except -1 nogil


cdef inline bint recurs(Graph graph, int state) noexcept nogil:
    """Whether the SCC of a useful state has an accepting cycle."""
    return graph.first_subgraph[graph.scc[state]] < graph.first_subgraph[graph.scc[state] + 1]


cdef inline void prefetch_edges(Graph graph, const int* states, size_t remaining) noexcept nogil:
    """For a loop over the states that remain in a list. One beyond the graph stands for itself minus its size."""
    cdef int state
    if remaining > 24:
        state = states[24] - (graph.states if states[24] >= graph.states else 0)
        prefetch(&graph.first[state])
        prefetch(&graph.first_wide[state])
        state = states[12] - (graph.states if states[12] >= graph.states else 0)
        prefetch(graph.edges.data() + graph.first[state])
        prefetch(graph.edges.data() + graph.first[state + 1])
