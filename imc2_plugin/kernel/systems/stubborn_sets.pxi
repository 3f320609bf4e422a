"""The interface to a choice of the actions whose steps are enough in a state. docs/reductions.md says why they are.

The choice depends on the state alone, never on the way to it.
"""

# From steps.pxi: Steps

from libc.stdint cimport int64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport IntMap, bytes_of


cdef class StubbornSets:
    cdef Steps steps
    cdef bint is_of_deadlocks  # then no step can be put off for ever on the way to a violation
    cdef IntMap closing_states  # fingerprints. These states take all steps, so that none is put off round a loop
    cdef vector[char] is_chosen  # for each action
    cdef readonly int64_t actions_enabled, actions_chosen, work_in_python  # in all states so far

    cdef int set_up(self, Steps steps, bint is_of_deadlocks) except -1:
        self.steps, self.is_of_deadlocks, self.closing_states = steps, is_of_deadlocks, IntMap()
        return 0

    cdef bint choose(self) except -1 nogil:
        """Sets `is_chosen` to a stubborn set with few enabled actions. False if that leaves none out."""
        return False

    cdef bint has_halted(self) noexcept nogil:
        """Whether the step whose changes have just been listed ends the run, and so disables all others."""
        return False

    cdef size_t memory(self) noexcept nogil:
        return bytes_of(self.closing_states)
