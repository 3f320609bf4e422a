"""Shortens a violation by leaving steps out. What depended on them becomes impossible, and goes too."""

# From cycle_search.pxi: Run
# From trial.pxi: Trial

cimport cython
from libc.stdint cimport int64_t
from libcpp.algorithm cimport rotate

from imc2_plugin.kernel.core.containers cimport vector


@cython.final
cdef class TraceShrinker:
    cdef Trial trial
    cdef Run best, draft
    cdef int64_t limit

    def __cinit__(self, Trial trial not None, Run run not None):
        """The run is changed in place, and is a violation at every moment."""
        self.trial, self.best, self.draft = trial, run, Run()

    def shrink(self, int64_t work):
        cdef size_t before = self.best.length() + 1
        self.limit = self.trial.steps.meter.work + work
        with nogil:
            while self.best.length() < before:
                before = self.best.length()
                self.drop_blocks(False)
                self.drop_actions(True)
                self.drop_blocks(True)
                self.drop_actions(False)
                self.start_loop_earlier()

    cdef inline bint has_work(self) noexcept nogil:
        return self.trial.steps.meter.work < self.limit

    cdef bint try_draft(self) except -1 nogil:
        if not self.trial.violates(self.draft) or self.trial.taken.length() >= self.best.length():
            return False
        self.best.copy(self.trial.taken)
        return True

    cdef int drop_blocks(self, bint in_loop) except -1 nogil:
        """Of ever smaller sizes, as in delta debugging."""
        cdef vector[int]* part = &self.best.loop if in_loop else &self.best.stem
        cdef vector[int]* draft = &self.draft.loop if in_loop else &self.draft.stem
        cdef size_t size = part.size(), start
        while size and self.has_work():
            start = 0
            while start < part.size() and self.has_work():
                self.draft.copy(self.best)
                draft.erase(draft.begin() + start, draft.begin() + min(start + size, part.size()))
                if not self.try_draft():
                    start += 1 if size <= 4 else size
            size = size - 1 if size <= 4 else (size + 1) // 2
        return 0

    cdef int drop_actions(self, bint only_in_loop) except -1 nogil:
        """Every step of one action at once, which can take a whole process out of the run."""
        cdef vector[int]* part = &self.best.loop if only_in_loop else &self.best.stem
        cdef size_t at = 0
        cdef int action
        while at < part.size() and self.has_work():
            action = self.trial.steps.action_of(part[0][at])
            self.draft.copy(self.best)
            self.filter(self.draft.loop, action)
            if not only_in_loop:
                self.filter(self.draft.stem, action)
            if not self.try_draft():
                at += 1
        return 0

    cdef int filter(self, vector[int]& steps, int action) except -1 nogil:
        cdef size_t i, kept = 0
        for i in range(steps.size()):
            steps[kept] = steps[i]
            kept += self.trial.steps.action_of(steps[i]) != action
        steps.resize(kept)
        return 0

    cdef int start_loop_earlier(self) except -1 nogil:
        """If the stem ends as the loop does."""
        cdef size_t count = 0, stem = self.best.stem.size(), loop = self.best.loop.size()
        while loop and count < stem and self.best.stem[stem - 1 - count] == self.best.loop[loop - 1 - count % loop]:
            count += 1
        if count:
            self.draft.copy(self.best)
            self.draft.stem.resize(stem - count)
            rotate(self.draft.loop.begin(), self.draft.loop.end() - count % loop, self.draft.loop.end())
            self.try_draft()
        return 0
