"""A cycle through chosen arcs of a strongly connected graph."""

# From agenda.pxi: NONE

cimport cython
from libcpp.algorithm cimport reverse, sort

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport Meter, spend


cdef struct ProductArc:
    int source, target
    int step
    int owed


@cython.final
cdef class Tour:
    """The arcs are those from some index on, and their nodes are numbered from the root on."""

    cdef Meter meter
    cdef const ProductArc* arcs
    cdef int root, searches
    cdef vector[int] waypoints  # indices of arcs
    cdef vector[int] first_arc, next_arc  # the arcs of each node, as linked lists
    cdef vector[int] reached_in, entered_by, queue

    def __cinit__(self, Meter meter not None):
        self.meter = meter

    cdef int index(self, vector[ProductArc]& arcs, int first, int root, int nodes) except -1 nogil:
        cdef int arc
        self.arcs, self.root, self.searches = arcs.data(), root, 0
        self.first_arc.fill(nodes - root, NONE)
        self.reached_in.fill(nodes - root, 0)
        self.entered_by.resize(nodes - root)
        self.next_arc.resize(arcs.size())
        for arc in range(first, <int>arcs.size()):
            self.next_arc[arc] = self.first_arc[arcs[arc].source - root]
            self.first_arc[arcs[arc].source - root] = arc
        return 0

    cdef int spell(self, int origin, vector[int]& steps) except -1 nogil:
        cdef int node = origin
        cdef size_t i
        cdef const ProductArc* arcs = self.arcs
        sort(self.waypoints.begin(), self.waypoints.end())  # the search found them in this order, so each is near
        steps.clear()
        for i in range(self.waypoints.size()):
            if i == 0 or self.waypoints[i] != self.waypoints[i - 1]:
                self.connect(node, arcs[self.waypoints[i]].source, steps)
                steps.push_back(arcs[self.waypoints[i]].step)
                node = arcs[self.waypoints[i]].target
        return self.connect(node, origin, steps)

    cdef int connect(self, int origin, int goal, vector[int]& steps) except -1 nogil:
        cdef size_t head = 0, start = steps.size()
        cdef int arc
        self.searches += 1
        self.queue.fill(1, origin)
        self.reached_in[origin - self.root] = self.searches
        while self.reached_in[goal - self.root] != self.searches:
            arc = self.first_arc[self.queue[head] - self.root]
            while arc != NONE:
                if self.reached_in[self.arcs[arc].target - self.root] != self.searches:
                    self.reached_in[self.arcs[arc].target - self.root] = self.searches
                    self.entered_by[self.arcs[arc].target - self.root] = arc
                    self.queue.push_back(self.arcs[arc].target)
                arc = self.next_arc[arc]
                spend(self.meter, 2)
            head += 1
        while goal != origin:
            steps.push_back(self.arcs[self.entered_by[goal - self.root]].step)
            goal = self.arcs[self.entered_by[goal - self.root]].source
        reverse(steps.begin() + start, steps.end())
        return 0
