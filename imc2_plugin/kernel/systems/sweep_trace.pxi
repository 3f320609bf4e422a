"""Finds the steps between the states by which a sweep has come to a violation."""

# From cycle_search.pxi: Run
# From expander.pxi: MOST_STEPS_OF_AN_ANSWER
# From packing.pxi: MONITOR_BITS, PartBit
# From steps.pxi: Change, Steps
# From sweep.pxi: Sweep

cimport cython
from libc.stdint cimport uint64_t

from imc2_plugin.kernel.core.bit_sets cimport lowest_bit
from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport spend


def run_of_sweep(Sweep sweep not None, Steps steps not None):
    """The steps have to be those of the swept system, whose letters depend on its states alone."""
    return Retracing(sweep, steps).run()


@cython.final
cdef class Retracing:
    cdef Sweep sweep
    cdef Steps steps
    cdef vector[int] candidates
    cdef vector[Change] changes

    def __cinit__(self, Sweep sweep not None, Steps steps not None):
        self.sweep, self.steps = sweep, steps

    cdef Run run(self):
        cdef vector[const uint64_t*] way
        cdef Run run = Run()
        cdef size_t at
        self.sweep.list_way(way)
        self.steps.begin(0)
        self.steps.patience, run.is_enough = MOST_STEPS_OF_AN_ANSWER, True
        for at in range(way.size() - 1, 0, -1):
            if self.steps.enabled.members.empty():
                run.is_enough = False  # the deadlock has to repeat
                break
            run.stem.push_back(self.step_between(way[at], way[at - 1]))
            self.steps.take(run.stem.back())
        return run

    cdef int step_between(self, const uint64_t* state, const uint64_t* successor) except -1:
        cdef size_t i
        wanted = self.differences(state, successor)
        self.candidates.clear()
        for i in range(self.steps.enabled.members.size()):
            self.steps.list_steps(self.steps.enabled.members[i], self.candidates)
        for i in range(self.candidates.size()):
            if self.flips_of(self.candidates[i]) == wanted:
                return self.candidates[i]
        raise ValueError("these are not the steps of the sweep")

    cdef set differences(self, const uint64_t* state, const uint64_t* successor):
        cdef PartBit owner
        cdef size_t position
        flips = set()
        for position in range(MONITOR_BITS, min(self.sweep.packing.owners.size(), <size_t>64 * self.sweep.words)):
            if (state[position // 64] ^ successor[position // 64]) >> position % 64 & 1:
                owner = self.sweep.packing.owners[position]
                flips.add((owner.part, owner.bit))
        return flips

    cdef set flips_of(self, int step):
        cdef size_t i
        cdef uint64_t bits
        flips = set()
        self.changes.clear()
        self.steps.list_changes(step, self.changes)
        for i in range(self.changes.size()):
            bits = self.changes[i].bits
            while bits:
                flips ^= {(self.changes[i].part, 1ULL << lowest_bit(bits))}
                bits &= bits - 1
        spend(self.steps.meter, 64 * (1 + self.changes.size()))
        return flips
