from imc2_plugin.kernel.core.containers cimport vector


cdef class NodeQueue:
    cdef vector[vector[int]] by_weight
    cdef vector[size_t] taken  # from each of those lists
    cdef vector[char] is_done
    cdef int waiting, oldest, lightest
    cdef bint takes_oldest

    cdef int push(self, int weight) except -1 nogil
    cdef int pop(self) noexcept nogil
