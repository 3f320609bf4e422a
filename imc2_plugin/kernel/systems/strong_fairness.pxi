"""Finds a strongly fair violation among arcs that are strongly connected.

Such arcs can hold one even though a loop through all of them is unfair. Whoever can move in there but never does must
not be able to in the loop. So the nodes where they can are removed, and what is left is searched in the same way.
"""

# From monitor.pxi: EVERYTHING_OWED, Monitor, NOTHING_OWED
# From steps.pxi: STUTTER, Steps
# From tour.pxi: ProductArc

cimport cython
from libc.stdint cimport int64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport Edge, IntMap, entry, find_sccs, spend


@cython.final
cdef class StrongFairness:
    cdef Steps steps
    cdef Monitor monitor
    cdef vector[size_t] first_duty  # of each node, in `duties`
    cdef vector[int] duties  # those that are open at each node
    cdef const ProductArc* arcs
    cdef vector[int] pending, pending_ends  # lists of arcs that are still to be split into SCCs
    cdef vector[int] part  # the arcs of the SCC in hand
    cdef vector[int] waypoints  # places in `part`, which the loop has to pass
    cdef vector[int64_t] moved_in, open_in  # for each duty, the last round in which it was served, or was met
    cdef int64_t round
    cdef vector[int] movers
    cdef IntMap numbers

    def __cinit__(self, Steps steps not None, Monitor monitor not None):
        self.steps, self.monitor, self.numbers = steps, monitor, IntMap()

    cdef size_t memory(self) noexcept nogil:
        """With the room that a search takes for the nodes. That for the arcs is counted with them."""
        return self.duties.size() * sizeof(int) + self.first_duty.size() * 8 * sizeof(size_t)

    cdef int note(self, size_t node) except -1 nogil:
        """The system is in the state of a new node. A search that starts afresh has numbered from 0 again."""
        self.first_duty.resize(node + 1)
        self.duties.resize(self.first_duty[node])
        self.duties.insert(self.duties.end(), self.steps.duties.members.begin(), self.steps.duties.members.end())
        self.first_duty.push_back(self.duties.size())
        return spend(self.steps.meter, self.steps.duties.members.size() // 2)

    cdef bint search(self, vector[ProductArc]& arcs, int first) except -1 nogil:
        """Among the arcs from `first` on. If it succeeds, `part` and `waypoints` have the loop."""
        cdef vector[int] chosen, ends
        cdef size_t i
        cdef int arc
        self.arcs = arcs.data()
        self.moved_in.resize(self.steps.duties.seats.size())
        self.open_in.resize(self.steps.duties.seats.size())
        self.pending.clear()
        for arc in range(first, <int>arcs.size()):
            self.pending.push_back(arc)
        self.pending_ends.fill(1, 0)
        self.pending_ends.push_back(self.pending.size())
        while self.pending_ends.size() > 1:
            self.pending_ends.pop_back()
            self.split(self.pending_ends.back(), chosen, ends)
            self.pending.resize(self.pending_ends.back())
            for i in range(1, ends.size()):
                self.part.assign(chosen.begin() + ends[i - 1], chosen.begin() + ends[i])
                if not self.part.empty() and self.pays_and_accepts() and self.is_fair_or_cut():
                    return True
        return False

    cdef int split(self, size_t start, vector[int]& chosen, vector[int]& ends) except -1 nogil:
        """Sort the last list of `pending` by SCCs, without the arcs between them."""
        cdef vector[int] sources, first, roots, scc, order
        cdef vector[Edge] unsorted, edges
        cdef size_t i
        cdef int node
        self.numbers.clear()
        for i in range(start, self.pending.size()):
            sources.push_back(self.number(self.arcs[self.pending[i]].source))
            unsorted.push_back(Edge(self.number(self.arcs[self.pending[i]].target), self.pending[i], 0, 0))
            spend(self.steps.meter, 12)
        starts_of_groups(sources, self.numbers.count, first)
        edges.resize(unsorted.size())
        order.copy(first)
        for i in range(unsorted.size()):
            edges[order[sources[i]]] = unsorted[i]
            order[sources[i]] += 1
        for node in range(<int>self.numbers.count):
            roots.push_back(node)
        find_sccs(first, edges, roots, scc, order, self.steps.meter)
        chosen.clear()
        ends.clear()
        for i in range(order.size()):
            node = order[i]
            if i == 0 or scc[node] != scc[order[i - 1]]:
                ends.push_back(chosen.size())
            self.choose_inner(edges, first[node], first[node + 1], scc, scc[node], chosen)
        ends.push_back(chosen.size())
        return 0

    cdef int choose_inner(self, vector[Edge]& edges, int start, int end, vector[int]& scc, int own,
                          vector[int]& chosen) except -1 nogil:
        cdef int at
        for at in range(start, end):
            if scc[edges[at].target] == own:
                chosen.push_back(edges[at].label)
        return 0

    cdef inline int number(self, int node) except -1 nogil:
        cdef int* found = entry(self.numbers, node)
        if found[0] < 0:
            found[0] = self.numbers.count - 1
        return found[0]

    cdef bint pays_and_accepts(self) except -1 nogil:
        """Whether no debt is owed on all arcs of the part, and no component rejects at all of its nodes."""
        cdef vector[int] rejecting
        cdef int owed = EVERYTHING_OWED, node = self.arcs[self.part[0]].source
        cdef size_t i, at, before
        for at in range(self.first_duty[node], self.first_duty[node + 1]):
            if not self.steps.is_duty_to_move(self.duties[at]):
                rejecting.push_back(self.duties[at])
        self.waypoints.clear()
        for i in range(self.part.size()):
            before = rejecting.size()
            self.keep_open(rejecting, self.arcs[self.part[i]].source)
            if rejecting.size() < before or self.monitor.meet(owed, self.arcs[self.part[i]].owed) != owed:
                self.waypoints.push_back(i)
            owed = self.monitor.meet(owed, self.arcs[self.part[i]].owed)
            spend(self.steps.meter, 4)
        return owed == NOTHING_OWED and rejecting.empty()

    cdef int keep_open(self, vector[int]& duties, int node) except -1 nogil:
        cdef size_t at, kept = 0
        if duties.empty():
            return 0
        self.round += 1
        for at in range(self.first_duty[node], self.first_duty[node + 1]):
            self.open_in[self.duties[at]] = self.round
        for at in range(duties.size()):
            duties[kept] = duties[at]
            kept += self.open_in[duties[at]] == self.round
        duties.resize(kept)
        return spend(self.steps.meter, self.first_duty[node + 1] - self.first_duty[node])

    cdef bint is_fair_or_cut(self) except -1 nogil:
        """If somebody is neglected, the arcs from the other nodes become a new list of `pending`."""
        cdef size_t i, at, start = self.pending.size()
        self.round += 1
        for i in range(self.part.size()):
            self.movers.clear()
            if self.arcs[self.part[i]].step != STUTTER:
                self.steps.list_movers(self.arcs[self.part[i]].step, self.movers)
            for at in range(self.movers.size()):
                if self.moved_in[self.movers[at]] != self.round:
                    self.moved_in[self.movers[at]] = self.round
                    self.waypoints.push_back(i)
        for i in range(self.part.size()):
            if not self.neglects(self.arcs[self.part[i]].source):
                self.pending.push_back(self.part[i])
        if self.pending.size() - start == self.part.size():
            return True
        self.pending_ends.push_back(self.pending.size())
        return False

    cdef bint neglects(self, int node) except -1 nogil:
        cdef size_t at
        spend(self.steps.meter, 4 + self.first_duty[node + 1] - self.first_duty[node])
        for at in range(self.first_duty[node], self.first_duty[node + 1]):
            if self.moved_in[self.duties[at]] != self.round and self.steps.is_duty_to_move(self.duties[at]):
                return True
        return False


cdef int starts_of_groups(vector[int]& groups, size_t count, vector[int]& starts) except -1 nogil:
    """Where each group would start if the items were sorted by their groups. One more entry has the end."""
    cdef size_t i
    starts.fill(count + 1, 0)
    for i in range(groups.size()):
        starts[groups[i] + 1] += 1
    for i in range(count):
        starts[i + 1] += starts[i]
    return 0
