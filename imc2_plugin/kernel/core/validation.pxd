from imc2_plugin.kernel.core.containers cimport vector


# A node of a branching program. Nodes 0 and 1 stand for false and true.
cdef struct Branch:
    int variable
    int low
    int high


cdef int require(bint condition, str what) except -1
cdef int read_branches(object triples, int variables, vector[Branch]& branches) except -1
cdef int read_indices(object values, int low, int bound, vector[int]& indices) except -1
cdef list listed(vector[int]& values)
cdef bytes column(vector[int]& values)
