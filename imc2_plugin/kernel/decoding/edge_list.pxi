"""Collects edges in the order of a file, and groups them by source."""

cimport cython

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport column

cdef enum:
    SHORT_EDGE = 7  # characters
    MOST_EDGES_EXPECTED = 1 << 19


cdef bytes permuted(vector[int]& values, vector[int]& places):
    cdef vector[int] moved
    cdef size_t i
    moved.resize(values.size())
    for i in range(values.size()):
        moved[places[i]] = values[i]
    values.swap(moved)
    return column(values)


@cython.final
cdef class EdgeList:
    cdef vector[int] sources
    cdef vector[int] labels
    cdef vector[int] targets
    cdef vector[int] marks

    cdef int expect(self, size_t text_length) except -1:
        """Make room for the edges of a first text. Growing step by step would touch twice the memory."""
        cdef size_t edges = min(text_length // SHORT_EDGE, <size_t>MOST_EDGES_EXPECTED)
        if self.sources.empty():
            self.sources.reserve(edges)
            self.labels.reserve(edges)
            self.targets.reserve(edges)
            self.marks.reserve(edges)
        return 0

    cdef tuple columns(self, int states):
        """The columns of an EdgeTable. Every source must be below `states`. This empties the list."""
        cdef vector[int] first, places
        cdef size_t i
        cdef int source
        cdef bint is_sorted = True
        first.resize(states + 2)
        places.swap(self.sources)
        for source in places:
            first[source + 2] += 1
        for source in range(states):
            first[source + 2] += first[source + 1]
        for i in range(places.size()):
            source = places[i]
            is_sorted &= first[source + 1] == <int>i
            places[i] = first[source + 1]
            first[source + 1] += 1
        first.pop_back()
        if is_sorted:
            return column(first), column(self.labels), column(self.targets), column(self.marks)
        return (
            column(first), permuted(self.labels, places), permuted(self.targets, places), permuted(self.marks, places)
        )


cdef inline int append_edge(EdgeList edges, int source, int label, int target, int marks) except -1 nogil:
    edges.sources.push_back(source)
    edges.labels.push_back(label)
    edges.targets.push_back(target)
    edges.marks.push_back(marks)
    return 0
