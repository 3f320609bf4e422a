"""Solves a game between Spoiler and Duplicator with three priorities on its edges.

Spoiler wins a play in which priority 1 recurs and priority 2 does not. He wins a node if he can force that
without any edge of priority 2, which is a Büchi game, or can force the play into a node that he wins. The
solver removes such nodes until there are none. A player with no move loses.
"""

cimport cython
from libc.stdint cimport int64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport Meter, spend

cdef enum:  # priorities
    NEUTRAL = 0
    FOR_SPOILER = 1
    FOR_DUPLICATOR = 2

cdef enum:  # what is known of a node, for Duplicator
    OPEN = 0
    THREATENED = 1  # Spoiler can force an edge of priority 1 between open nodes
    SAFE = 2  # Spoiler loses the current Büchi game
    LOST = 3


@cython.final
cdef class ParityGame:
    """An edge is 4 × its other end + its priority. Nodes get their edges in the order of their numbers."""

    cdef Meter meter
    cdef vector[char] is_spoilers
    cdef vector[int] first, edges, first_incoming, incoming
    cdef vector[char] status
    cdef vector[int] not_lost  # for each node, its edges to nodes that are not lost
    cdef vector[int] hopes  # for a node of Spoiler, his edges below priority 2 to nodes that are not safe
    cdef vector[int] escapes  # for a node of Duplicator, her edges to nodes that are not threatened
    cdef vector[int] strategy  # for a safe node of Duplicator, the node to go to
    cdef vector[int] queue, open_nodes

    def __cinit__(self, Meter meter not None):
        self.meter = meter
        self.first.push_back(0)

    cdef int64_t memory(self) noexcept nogil:
        """With what solving will take."""
        return (
            self.is_spoilers.capacity() * (2 + 8 * sizeof(int))
            + (self.edges.capacity() + self.edges.size()) * sizeof(int)
        )

    cdef bint solve_further(self) except -1 nogil:
        """Do a linear amount of work. Returns whether all is solved: Duplicator then wins the safe nodes."""
        if self.status.empty():
            self.index_incoming()
            self.attract_to_lost()
            self.start_buchi_game()
        elif not self.remove_trap():
            self.queue.swap(self.open_nodes)
            self.attract_to_lost()
            self.start_buchi_game()
        return self.open_nodes.empty()

    cdef int index_incoming(self) except -1 nogil:
        cdef int nodes = self.is_spoilers.size(), node, edge
        self.status.resize(nodes)
        self.hopes.resize(nodes)
        self.escapes.resize(nodes)
        self.strategy.resize(nodes)
        self.not_lost.resize(nodes)
        self.first_incoming.resize(nodes + 1)
        self.incoming.resize(self.edges.size())
        for edge in range(<int>self.edges.size()):
            self.first_incoming[self.edges[edge] >> 2] += 1
        for node in range(nodes):
            self.first_incoming[node + 1] += self.first_incoming[node]
        for node in range(nodes):
            self.not_lost[node] = self.first[node + 1] - self.first[node]
            if self.not_lost[node] == 0:
                self.queue.push_back(node)
            for edge in range(self.first[node], self.first[node + 1]):
                self.first_incoming[self.edges[edge] >> 2] -= 1
                self.incoming[self.first_incoming[self.edges[edge] >> 2]] = 4 * node + (self.edges[edge] & 3)
            spend(self.meter, 2 + 2 * self.not_lost[node])
        return 0

    cdef int attract_to_lost(self) except -1 nogil:
        """Lose the nodes of the queue, and those from which Spoiler can force the play there."""
        cdef size_t i
        cdef int node, edge, source
        for i in range(self.queue.size()):
            self.status[self.queue[i]] = LOST
        while not self.queue.empty():
            node = self.take()
            for edge in range(self.first_incoming[node], self.first_incoming[node + 1]):
                source = self.incoming[edge] >> 2
                self.not_lost[source] -= 1
                if self.status[source] != LOST and (self.is_spoilers[source] or self.not_lost[source] == 0):
                    self.settle(source, LOST)
        return 0

    cdef int start_buchi_game(self) except -1 nogil:
        cdef int node, edge
        self.open_nodes.clear()
        for node in range(<int>self.status.size()):
            if self.status[node] == LOST:
                self.meter.work += node & 1
                continue
            self.status[node], self.hopes[node] = OPEN, 0
            self.open_nodes.push_back(node)
            for edge in range(self.first[node], self.first[node + 1]):
                if self.edges[edge] & 3 != FOR_DUPLICATOR:
                    self.hopes[node] += 1
                elif not self.is_spoilers[node] and self.status[self.edges[edge] >> 2] != LOST:
                    self.strategy[node], self.hopes[node] = self.edges[edge] >> 2, 0
                    break
            if self.hopes[node] == 0:
                self.settle(node, SAFE)
            spend(self.meter, 2 + self.first[node + 1] - self.first[node])
        return self.attract_to_safe()

    cdef int attract_to_safe(self) except -1 nogil:
        cdef int node, edge, source
        cdef size_t kept = 0, i
        while not self.queue.empty():
            node = self.take()
            for edge in range(self.first_incoming[node], self.first_incoming[node + 1]):
                source = self.incoming[edge] >> 2
                if self.status[source] < SAFE and self.incoming[edge] & 3 != FOR_DUPLICATOR:
                    self.hopes[source] -= 1
                    if not self.is_spoilers[source] or self.hopes[source] == 0:
                        self.strategy[source] = node
                        self.settle(source, SAFE)
        for i in range(self.open_nodes.size()):
            if self.status[self.open_nodes[i]] < SAFE:
                self.status[self.open_nodes[i]] = OPEN
                self.open_nodes[kept] = self.open_nodes[i]
                kept += 1
        self.open_nodes.resize(kept)
        return 0

    cdef bint remove_trap(self) except -1 nogil:
        """Make safe the open nodes from which Duplicator can keep off priority 1. Returns whether there were any."""
        cdef int node, edge
        cdef size_t i
        self.find_threats()
        for i in range(self.open_nodes.size()):
            node = self.open_nodes[i]
            if self.status[node] == OPEN:
                self.settle(node, SAFE)
                for edge in range(self.first[node], self.first[node + 1]):
                    if self.status[self.edges[edge] >> 2] == OPEN or self.status[self.edges[edge] >> 2] == SAFE:
                        self.strategy[node] = self.edges[edge] >> 2
                        break
        if self.queue.empty():
            return False
        self.attract_to_safe()
        return True

    cdef int find_threats(self) except -1 nogil:
        cdef int node, edge, source
        cdef size_t i
        for i in range(self.open_nodes.size()):
            node = self.open_nodes[i]
            self.escapes[node] = self.not_lost[node]
            for edge in range(self.first[node], self.first[node + 1]):
                if self.edges[edge] & 3 == FOR_SPOILER and self.status[self.edges[edge] >> 2] < SAFE:
                    self.settle(node, THREATENED)
                    break
            spend(self.meter, 2 + self.first[node + 1] - self.first[node])
        while not self.queue.empty():
            node = self.take()
            for edge in range(self.first_incoming[node], self.first_incoming[node + 1]):
                source = self.incoming[edge] >> 2
                if self.status[source] == OPEN and self.incoming[edge] & 3 != FOR_DUPLICATOR:
                    self.escapes[source] -= 1
                    if self.is_spoilers[source] or self.escapes[source] == 0:
                        self.settle(source, THREATENED)
        return 0

    cdef inline int settle(self, int node, char status) except -1 nogil:
        self.status[node] = status
        self.queue.push_back(node)
        return 0

    cdef inline int take(self) except -1 nogil:
        cdef int node = self.queue.back()
        self.queue.pop_back()
        spend(self.meter, 2 + self.first_incoming[node + 1] - self.first_incoming[node])
        return node
