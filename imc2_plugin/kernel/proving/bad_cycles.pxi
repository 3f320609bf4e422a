"""Bad cycles of the product with Safra forests. The tag of an arc is the index of its step."""

# From safra_forests.pxi: SafraForests, UNREACHED

cimport cython

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport Arc, BadCycles, spend


@cython.final
cdef class BadCyclesOfForests(BadCycles):
    """For the condition of A. A cycle must also have an odd least priority, or none, in each forest."""

    cdef SafraForests forests
    cdef vector[int] least  # for each forest
    cdef vector[int] bearer  # for each forest, the first arc with that priority
    cdef vector[char] verdict_of  # for each list of events: 0 if no arc has it, 1 to keep it, 2 to remove it
    cdef vector[int] seen_lists, seen_forests, events

    cdef int narrow(self, vector[Arc]& arcs) except -1 nogil:
        """A cycle through an even least priority is one that B accepts."""
        cdef size_t kept = 0, i, j
        self.survey(arcs)
        for i in range(self.seen_lists.size()):
            self.forests.event_lists.read(self.seen_lists[i], self.events)
            for j in range(0, self.events.size(), 2):
                if self.events[j + 1] == self.least[self.events[j]] and self.events[j + 1] % 2 == 0:
                    self.verdict_of[self.seen_lists[i]] = 2
        for i in range(arcs.size()):
            if self.verdict_of[self.forests.steps[arcs[i].tag].events] == 1:
                arcs[kept] = arcs[i]
                kept += 1
        cdef bint removed = kept < arcs.size()
        arcs.resize(kept)
        return removed

    cdef int choose_waypoints(self, vector[Arc]& arcs) except -1 nogil:
        cdef size_t i
        BadCycles.choose_waypoints(self, arcs)
        self.survey(arcs)
        for i in range(self.seen_forests.size()):
            self.waypoints.push_back(arcs[self.bearer[self.seen_forests[i]]])
        return 0

    cdef int survey(self, vector[Arc]& arcs) except -1 nogil:
        cdef size_t i, j
        cdef int events, forest
        for i in range(self.seen_lists.size()):
            self.verdict_of[self.seen_lists[i]] = 0
        for i in range(self.seen_forests.size()):
            self.least[self.seen_forests[i]] = UNREACHED
        self.seen_lists.clear()
        self.seen_forests.clear()
        self.verdict_of.resize(self.forests.event_lists.size())
        self.least.resize(self.forests.root_of.size() + 1, UNREACHED)
        self.bearer.resize(self.least.size())
        for i in range(arcs.size()):
            events = self.forests.steps[arcs[i].tag].events
            if self.verdict_of[events]:
                continue
            self.verdict_of[events] = 1
            self.seen_lists.push_back(events)
            self.forests.event_lists.read(events, self.events)
            for j in range(0, self.events.size(), 2):
                forest = self.events[j]
                if self.least[forest] == UNREACHED:
                    self.seen_forests.push_back(forest)
                if self.events[j + 1] < self.least[forest]:
                    self.least[forest], self.bearer[forest] = self.events[j + 1], i
        return spend(self.meter, 2 * arcs.size() + 16 * self.seen_lists.size())
