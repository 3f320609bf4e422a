"""Finds a cycle of a product that satisfies a condition: one on which A accepts and B rejects."""

# From bit_sets.pxd: overlap
# From condition.pxd: colours_of
# From emptiness.pxd: Arc, EmptinessCheck
# From meter.pxd: spend

from libc.stdint cimport uint64_t
from libcpp.algorithm cimport lower_bound, reverse, stable_sort

from imc2_plugin.kernel.core.containers cimport vector


cdef class BadCycles(EmptinessCheck):
    cdef bint search(self, vector[Arc]& arcs, vector[Arc]& cycle) except -1 nogil:
        """Whether there is a bad cycle among some arcs. If so, fill `cycle`."""
        cdef size_t i
        self.allowance = 1LL << 62  # a hard condition may take all the time there is
        if not self.find(arcs, 1):
            return False
        stable_sort(self.subgraphs[0].begin(), self.subgraphs[0].end(), &has_lower_source)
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
            at = lower_bound(arcs.begin(), arcs.end(), Arc(queue[head], 0, 0, 0), &has_lower_source) - arcs.begin()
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
