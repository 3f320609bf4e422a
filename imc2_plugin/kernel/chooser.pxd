from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from imc2_plugin.kernel.base cimport IntMap
from imc2_plugin.kernel.splitter cimport Splitter
from imc2_plugin.kernel.stepper cimport Stepper


cdef class Chooser:
    cdef Stepper a, b
    cdef Splitter splitter
    cdef vector[int] lists  # each list of letters is its length, then its letters
    cdef vector[int] list_of  # for each label of A
    cdef IntMap local_lists
    cdef vector[int] all_rivals, rivals, no_rivals
    cdef vector[char] is_rival
    cdef int failures

    cdef int choose(self, int label, const int* states, int count, vector[int]& letters) except -1 nogil
    cdef int choose_globally(self, int label, vector[int]& letters) except -2 nogil
    cdef int choose_locally(self, int label, const int* states, int count, vector[int]& letters) except -1 nogil
    cdef int64_t terms(self, vector[int]& labels) noexcept nogil
    cdef int store(self, vector[int]& letters) except -1 nogil
    cdef int recall(self, int start, vector[int]& letters) except -1 nogil
