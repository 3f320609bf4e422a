from imc2_plugin.kernel.core.containers cimport vector


cdef class BadCycles(EmptinessCheck):
    cdef vector[Arc] waypoints

    cdef bint search(self, vector[Arc]& arcs, vector[Arc]& cycle) except -1 nogil
    cdef int choose_waypoints(self, vector[Arc]& arcs) except -1 nogil
    cdef int connect(self, vector[Arc]& arcs, vector[Arc]& path, int goal) except -1 nogil
