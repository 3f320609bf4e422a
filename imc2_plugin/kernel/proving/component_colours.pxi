"""The colours that occur on the cycles of each accepting component of a graph."""

cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from imc2_plugin.kernel.core.native cimport Graph, INSIDE, colours_of, unite


@cython.final
cdef class ComponentColours:
    cdef Graph graph
    cdef vector[uint64_t] table  # a component uses the place of its first accepting subgraph

    def __cinit__(self, Graph graph not None):
        cdef int state, edge
        self.graph = graph
        self.table.resize(graph.colour_sets.size())
        for state in range(graph.states):
            for edge in range(graph.first[state], graph.first[state + 1]):
                if graph.edges[edge].flags & INSIDE:
                    unite(
                        self.of(graph.component[state]),
                        colours_of(graph.condition, graph.edges[edge].marks),
                        graph.condition.words,
                    )

    cdef inline uint64_t* of(self, int component) noexcept nogil:
        return &self.table[<size_t>self.graph.first_subgraph[component] * self.graph.condition.words]
