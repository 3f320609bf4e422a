"""Collects edges in the order of a file, and groups them by source."""

cimport cython
from libcpp.vector cimport vector

from imc2_plugin.kernel.core.native cimport column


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

    cdef tuple columns(self, int states):
        """The columns of an EdgeTable. Every source must be below `states`. This empties the list."""
        cdef vector[int] first, places
        cdef size_t i
        cdef int source
        first.resize(states + 2)
        places.swap(self.sources)
        for source in places:
            first[source + 2] += 1
        for source in range(states):
            first[source + 2] += first[source + 1]
        for i in range(places.size()):
            source = places[i]
            places[i] = first[source + 1]
            first[source + 1] += 1
        first.pop_back()
        return (
            column(first), permuted(self.labels, places), permuted(self.targets, places), permuted(self.marks, places)
        )


cdef inline int append_edge(EdgeList edges, int source, int label, int target, int marks) except -1 nogil:
    edges.sources.push_back(source)
    edges.labels.push_back(label)
    edges.targets.push_back(target)
    edges.marks.push_back(marks)
    return 0
