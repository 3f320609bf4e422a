from libcpp.vector cimport vector


cdef class EdgeRows:
    cdef vector[int] sources
    cdef vector[int] labels
    cdef vector[int] targets
    cdef vector[int] marks

    cdef tuple columns(self, int states)


cdef inline int add_row(EdgeRows rows, int source, int label, int target, int marks) except -1 nogil:
    rows.sources.push_back(source)
    rows.labels.push_back(label)
    rows.targets.push_back(target)
    rows.marks.push_back(marks)
    return 0
