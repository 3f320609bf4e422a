from imc2_plugin.kernel.core.containers cimport vector


cdef struct Edge:
    int target
    int label
    int marks
    int flags


cdef int find_sccs(
    vector[int]& first, vector[Edge]& edges, vector[int]& roots, vector[int]& scc, vector[int]& order, Meter meter
) except -1 nogil
