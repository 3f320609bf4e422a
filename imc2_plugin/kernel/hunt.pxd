from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from imc2_plugin.kernel.base cimport IntMap, Meter
from imc2_plugin.kernel.chooser cimport Chooser
from imc2_plugin.kernel.frontier cimport Frontier
from imc2_plugin.kernel.graph cimport Graph
from imc2_plugin.kernel.letters cimport Letters
from imc2_plugin.kernel.membership cimport Membership
from imc2_plugin.kernel.routes cimport Routes
from imc2_plugin.kernel.stepper cimport Stepper


cdef class Hunt:
    cdef Graph a, b
    cdef Stepper stepper
    cdef Membership judge
    cdef Letters letters
    cdef Meter meter
    cdef Chooser chooser
    cdef Routes routes
    cdef Frontier stems
    cdef uint64_t generator
    cdef vector[int] anchors  # the expanded stems that end where A can loop
    cdef IntMap tested
    cdef int64_t repeats  # loops in a row that had been tested before
    cdef vector[int] stem, loop
    cdef bint found
    cdef bint starts_hopeful
    cdef vector[int] taken, hopeful, path, choices
    cdef vector[char] reached

    cdef int test_loop(self, int anchor, vector[int]& loop) except -1 nogil
    cdef int finish(self, int state) except -1 nogil
    cdef int spell(self, vector[int]& word) except -1 nogil
    cdef int start_runs(self, int anchor, vector[int]& runs) except -1 nogil
    cdef int step_runs(self, vector[int]& runs, int count, int letter, vector[int]& following) except -1 nogil


cdef class Tactic:
    cdef Hunt hunt
    cdef readonly bint idle

    cdef int advance(self) except -1 nogil
