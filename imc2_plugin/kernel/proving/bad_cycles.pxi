"""Finds a cycle of the product that A accepts and B rejects. The tag of an arc is the index of its step."""

cimport cython
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport lower_bound, reverse, stable_sort

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport Arc, EmptinessCheck, colours_of, overlap, spend


cdef class BadCycles(EmptinessCheck):
    """For a condition that says it all."""

    cdef vector[Arc] waypoints

    cdef bint search(self, vector[Arc]& arcs, vector[Arc]& cycle) except -1 nogil:
        """Whether there is a bad cycle among some arcs. If so, fill `cycle`."""
        cdef size_t i
        self.allowance = 1LL << 62  # a hard condition may take all the time there is
        if not self.find(arcs, 1):
            return False
        stable_sort(self.subgraphs[0].begin(), self.subgraphs[0].end(), has_lower_source)
        self.waypoints.clear()
        self.choose_waypoints(self.subgraphs[0])
        if self.waypoints.empty():
            self.waypoints.push_back(self.subgraphs[0][0])
        cycle.clear()
        for i in range(self.waypoints.size()):
            cycle.push_back(self.waypoints[i])
            self.connect(self.subgraphs[0], cycle, self.waypoints[(i + 1) % self.waypoints.size()].source)
        return True

    cdef int choose_waypoints(self, vector[Arc]& arcs) except -1 nogil:
        """Arcs of a bad subgraph such that any of its cycles through them is bad."""
        cdef vector[uint64_t] wanted
        cdef const uint64_t* colours
        cdef size_t i
        cdef int word
        wanted.copy(self.condition.in_inf)
        for i in range(arcs.size()):
            colours = colours_of(self.condition, arcs[i].marks)
            if overlap(colours, wanted.data(), self.condition.words):
                self.waypoints.push_back(arcs[i])
                for word in range(self.condition.words):
                    wanted[word] &= ~colours[word]
        return 0

    cdef int connect(self, vector[Arc]& arcs, vector[Arc]& path, int goal) except -1 nogil:
        """Extend a path by a shortest one to a node, within strongly connected arcs."""
        cdef vector[int] queue, entered_by
        cdef size_t start = path.size(), head = 0, at
        cdef int origin = path.back().target, lowest = arcs[0].source
        entered_by.fill(arcs.back().source + 1 - lowest, -1)
        queue.push_back(origin)
        while origin != goal and entered_by[goal - lowest] < 0:
            at = lower_bound(arcs.begin(), arcs.end(), Arc(queue[head], 0, 0, 0), has_lower_source) - arcs.begin()
            while at < arcs.size() and arcs[at].source == queue[head]:
                if entered_by[arcs[at].target - lowest] < 0:
                    entered_by[arcs[at].target - lowest] = at
                    queue.push_back(arcs[at].target)
                at += 1
            head += 1
            spend(self.meter, 32)
        while goal != origin:
            path.push_back(arcs[entered_by[goal - lowest]])
            goal = path.back().source
        reverse(path.begin() + start, path.end())
        return 0


cdef inline bint has_lower_source(const Arc& one, const Arc& other) noexcept nogil:
    return one.source < other.source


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
