"""Collects edges in the order of a file, and groups them by source."""

cimport cython

from imc2_plugin.kernel.base cimport column


cdef bytes permuted(vector[int]& values, vector[int]& places):
    cdef vector[int] moved
    cdef size_t i
    moved.resize(values.size())
    for i in range(values.size()):
        moved[places[i]] = values[i]
    values.swap(moved)
    return column(values)


@cython.final
cdef class EdgeRows:
    cdef tuple columns(self, int states):
        """The columns of an EdgeTable. Every source must be below `states`. This empties the rows."""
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
