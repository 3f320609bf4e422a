"""The paper's sampler on a system: a uniform walk, which may stop whenever it comes back to a state."""

# From cycle_search.pxi: Run
# From random_search.pxi: SLOT_BYTES
# From steps.pxi: Steps
# From trial.pxi: Trial

cimport cython
from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport IntMap, entry, random_below, random_unit, scramble


@cython.final
cdef class TraceSampler:
    cdef Steps steps
    cdef Trial trial
    cdef readonly Run run
    cdef readonly int64_t drawn, cut_short
    cdef uint64_t seed
    cdef int64_t max_visits, limit
    cdef double stop_probability
    cdef IntMap visits
    cdef vector[uint64_t] states

    def __cinit__(self, Trial trial not None, int64_t max_visits, double stop_probability, uint64_t seed):
        self.steps, self.trial, self.run, self.visits = trial.steps, trial, Run(), IntMap()
        self.max_visits, self.stop_probability, self.seed = max_visits, stop_probability, seed

    def allow(self, int64_t work):
        """What a sample leaves of its work goes to those after it."""
        self.limit = max(self.limit, self.steps.meter.work) + work

    def draw(self):
        """The next sample, into `run`. It has no loop if it has ended in a deadlock, or has been cut short."""
        self.steps.forget_steps()
        with nogil:
            self.sample()

    def is_run(self):
        return self.trial.replay(self.run) and not self.trial.taken.is_enough

    def search(self, int64_t stop, int64_t work, bint goes_on):
        """Whether one of the samples up to `stop` is a violation. Each is allowed so much more work."""
        cdef bint is_found = False
        self.steps.forget_steps()
        with nogil:
            while not is_found and self.drawn < stop and (goes_on or not self.cut_short):
                self.limit = max(self.limit, self.steps.meter.work) + work
                self.sample()
                is_found = self.trial.violates(self.run)
                self.cut_short += self.run.is_enough or self.trial.is_undecided
        if is_found:
            self.run.copy(self.trial.taken)
        return is_found

    cdef int sample(self) except -1 nogil:
        cdef uint64_t generator = scramble(self.seed ^ scramble(self.drawn))
        cdef int* visits
        cdef int action
        self.drawn += 1
        self.run.seed, self.run.is_enough = scramble(~generator), False
        self.steps.begin(self.run.seed)
        self.run.stem.clear()
        self.run.loop.clear()
        self.visits.clear()
        self.states.clear()
        while not self.steps.enabled.members.empty():
            visits = entry(self.visits, scramble(self.steps.fingerprint))
            visits[0] += 1  # those before this one
            if visits[0] and (visits[0] + 1 >= self.max_visits or random_unit(&generator) < self.stop_probability):
                return self.close_loop(random_below(&generator, visits[0]))
            if self.steps.meter.work > self.limit or self.memory() > self.trial.search.most_bytes:
                self.run.is_enough = True
                return 0
            self.states.push_back(self.steps.fingerprint)
            action = self.steps.enabled.members[random_below(&generator, self.steps.enabled.members.size())]
            self.run.stem.push_back(self.steps.draw(action, &generator))
            self.steps.take(self.run.stem.back())
        return 0

    cdef inline size_t memory(self) noexcept nogil:
        return self.steps.memory() + self.states.size() * SLOT_BYTES

    cdef int close_loop(self, int earlier) except -1 nogil:
        """At one of the earlier visits of this state, counted from the last."""
        cdef size_t start = self.states.size()
        while earlier >= 0:
            start -= 1
            earlier -= self.states[start] == self.steps.fingerprint
        self.run.loop.assign(self.run.stem.begin() + start, self.run.stem.end())
        self.run.stem.resize(start)
        return 0
