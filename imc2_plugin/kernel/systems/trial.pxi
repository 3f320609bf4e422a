"""Judges a sequence of steps: whether the system can take them as a run, and whether that is a violation."""

# From agenda.pxi: NONE
# From cycle_search.pxi: EXHAUSTED, FOUND, GAVE_UP, Outcome, Run
# From monitor.pxi: Monitor
# From random_search.pxi: RandomSearch
# From scheduler.pxi: UNIFORM
# From steps.pxi: STUTTER, Steps, is_among, overwrite

cimport cython
from libc.stdint cimport INT64_MAX, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport IntMap, Meter, entry, spend


@cython.final
cdef class WordSteps(Steps):
    """A word as a system with one run, so that the product search can judge it. The one cell is the position."""

    cdef vector[int] word
    cdef int loop_start  # or NONE

    def __cinit__(self, Meter meter not None):
        self.set_up(1, 0, 1, meter)

    cdef int start(self, uint64_t seed) except -1 nogil:
        return self.enabled.put(0, True, 0)

    cdef int apply(self, int step) except -1 nogil:
        cdef int position = self.cells[0] + 1
        if position == <int>self.word.size():
            position = self.loop_start
        overwrite(self, 0, position)
        self.fingerprint = position
        return self.enabled.put(0, position != NONE, 0)

    cdef int letter(self, int step) except -1 nogil:
        return self.word[self.cells[0]]


@cython.final
cdef class Trial:
    cdef Steps steps
    cdef WordSteps word
    cdef RandomSearch search
    cdef Run taken  # what is left of the last run that was tried
    cdef IntMap moved  # the duties that the loop serves
    cdef bint is_undecided  # whether judging that has taken too much memory

    def __cinit__(self, Steps steps not None, Monitor monitor not None, size_t most_bytes):
        self.steps, self.word, self.taken = steps, WordSteps(steps.meter), Run()
        self.moved = IntMap()
        self.search = RandomSearch(self.word, monitor, most_bytes)
        self.search.takes_prefixes = steps.always_goes_on

    cdef bint violates(self, Run run) except -1 nogil:
        """Steps that are impossible are skipped, and so are those after the violation has become certain."""
        cdef size_t length
        cdef Outcome outcome = EXHAUSTED
        if self.replay(run):
            outcome = self.search.explore(UNIFORM, 0, INT64_MAX // 4)
        self.is_undecided = outcome == GAVE_UP
        if outcome != FOUND:
            return False
        length = self.search.run.stem.size()
        if self.search.run.is_enough and length <= self.taken.length():
            if self.taken.is_enough or length < self.taken.length() or not self.taken.loop.empty():
                self.unroll()
                self.taken.stem.resize(length)
        return True

    cdef bint replay(self, Run run) except -1 nogil:
        """Fill `taken` and `word`. False if they are neither a run nor the beginning of one."""
        self.steps.begin(run.seed)
        self.word.word.clear()
        self.taken.seed, self.taken.is_enough = run.seed, False
        self.follow(run.stem, self.taken.stem)
        cdef uint64_t fingerprint = self.steps.fingerprint
        self.word.loop_start = self.taken.stem.size()
        self.follow(run.loop, self.taken.loop)
        cdef int duty = self.steps.duties.oldest()
        if not self.taken.loop.empty() and self.steps.fingerprint == fingerprint:
            if duty == NONE or self.steps.duties.seat(duty).since > self.word.loop_start:
                if not self.steps.is_strongly_fair or self.neglects_nobody():
                    return True
        cdef bint rests = self.steps.stutters and self.steps.enabled.members.empty() and duty == NONE
        if not rests and not self.steps.always_goes_on:
            return False
        self.unroll()
        self.taken.is_enough = not self.steps.enabled.members.empty()
        self.word.loop_start = NONE if self.taken.is_enough else <int>self.taken.stem.size()
        self.word.word.push_back(self.steps.letter(STUTTER))
        return True

    cdef bint neglects_nobody(self) except -1 nogil:
        """It goes round the loop once more, and comes back."""
        cdef vector[int] movers
        cdef size_t i, at
        cdef int duty
        cdef bint is_fair = True
        self.moved.clear()
        for i in range(self.taken.loop.size()):
            self.steps.list_movers(self.taken.loop[i], movers)
        for i in range(movers.size()):
            entry(self.moved, movers[i])[0] = 0
        for i in range(self.taken.loop.size()):
            for at in range(self.steps.duties.members.size()):
                duty = self.steps.duties.members[at]
                is_fair &= is_among(self.moved, duty) or not self.steps.is_duty_to_move(duty)
            spend(self.steps.meter, self.steps.duties.members.size())
            if not self.steps.allows(self.taken.loop[i]):  # two states have had one fingerprint
                return False
            self.steps.take(self.taken.loop[i])
        return is_fair

    cdef int follow(self, vector[int]& wanted, vector[int]& taken) except -1 nogil:
        cdef size_t i
        taken.clear()
        for i in range(wanted.size()):
            if self.steps.allows(wanted[i]):
                self.word.word.push_back(self.steps.letter(wanted[i]))
                self.steps.take(wanted[i])
                taken.push_back(wanted[i])
        return spend(self.steps.meter, 1 + wanted.size())

    cdef int unroll(self) except -1 nogil:
        self.taken.stem.insert(self.taken.stem.end(), self.taken.loop.begin(), self.taken.loop.end())
        self.taken.loop.clear()
        self.taken.is_enough = True
        return 0


def path_of(Steps steps not None, Run run not None):
    """(start, stem, loop), as in `systems.trace.Path`, but in the kernel's numbers."""
    cdef size_t i
    cdef int step
    steps.begin(run.seed)
    start, choices = steps.start_choice(), []
    for i in range(run.length()):
        step = run.stem[i] if i < run.stem.size() else run.loop[i - run.stem.size()]
        if not steps.allows(step):  # two states have had one fingerprint, or a model has changed its mind
            return None
        choices.append(steps.choice(step))
        steps.take(step)
    goes_on = run.is_enough and not steps.enabled.members.empty()
    return start, choices[:run.stem.size()], None if goes_on else choices[run.stem.size():]
