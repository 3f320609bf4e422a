"""Turns the condition of A into the priorities of the simulation game, with a counter as memory.

In each component it finds the colours that every accepting cycle has, and those that none has. That is exact
for generalized Büchi acceptance and for one Rabin pair. Under any other condition it lets Spoiler win with
some runs that A rejects, which can lose a proof but never make one.
"""

cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from imc2_plugin.kernel.core.native cimport (
    Condition, Edge, GAINS, Graph, INSIDE, LOSES, Meter, clear_bit, colours_of, disjunct_holds, has_bit, overlap,
    set_bit, spend,
)


cdef struct Demands:
    bint known
    bint needs_gain  # no single colour is needed, but some colour under Inf is
    int first_needed
    int needed
    size_t forbidden


@cython.final
cdef class SpoilerMemory:
    cdef Graph graph
    cdef Condition condition
    cdef Meter meter
    cdef vector[Demands] demands  # of each component
    cdef vector[int] needed
    cdef vector[uint64_t] forbidden
    cdef ComponentColours present

    def __cinit__(self, Graph graph not None, Meter meter not None):
        self.graph, self.condition, self.meter = graph, graph.condition, meter
        self.demands.resize(graph.first_subgraph.size())
        self.present = ComponentColours(graph)
        spend(meter, graph.edges.size())

    cdef int priority(self, Edge edge, int* counter) except -1 nogil:
        """The priority of an edge. It moves the counter on."""
        if not edge.flags & INSIDE:
            counter[0] = 0
            return NEUTRAL
        cdef Demands* demands = &self.demands[self.graph.component[edge.target]]
        cdef const uint64_t* colours = colours_of(self.condition, edge.marks)
        if not demands.known:
            self.find_demands(self.present.of(self.graph.component[edge.target]), demands)
        if edge.flags & LOSES and overlap(colours, &self.forbidden[demands.forbidden], self.condition.words):
            counter[0] = 0
            return FOR_DUPLICATOR
        while counter[0] < demands.needed and has_bit(colours, self.needed[demands.first_needed + counter[0]]):
            counter[0] += 1
        if counter[0] < demands.needed or (demands.needs_gain and not edge.flags & GAINS):
            return NEUTRAL
        counter[0] = 0
        return FOR_SPOILER

    cdef int find_demands(self, uint64_t* present, Demands* demands) except -1 nogil:
        cdef vector[uint64_t] alone = self.condition.nothing
        cdef int colour
        demands[0] = Demands(True, False, self.needed.size(), 0, self.forbidden.size())
        self.forbidden.resize(self.forbidden.size() + self.condition.words)
        for colour in range(self.condition.colours):
            if has_bit(present, colour):
                set_bit(alone.data(), colour)
                if not self.may_accept(present, alone.data()):
                    set_bit(&self.forbidden[demands.forbidden], colour)
                clear_bit(alone.data(), colour)
                clear_bit(present, colour)
                if not self.may_accept(present, alone.data()):
                    self.needed.push_back(colour)
                    demands.needed += 1
                set_bit(present, colour)
                spend(self.meter, 2 * self.condition.branches.size())
        demands.needs_gain = demands.needed == 0 and not self.may_accept(alone.data(), alone.data())
        return 0

    cdef bint may_accept(self, const uint64_t* at_most, const uint64_t* at_least) noexcept nogil:
        """False only if no cycle accepts whose colours lie between two sets."""
        cdef size_t i
        for i in range(self.condition.disjuncts.size()):
            if disjunct_holds(self.condition, self.condition.disjuncts[i], at_most, at_least):
                return True
        return False
