"""The order in which the nodes of a product are expanded: in turn the oldest and the lightest.

A proof needs them all. But a bad cycle is often either short, or among the nodes at which B has few runs, or
a tableau few formulas.
"""

cimport cython


@cython.final
cdef class NodeQueue:
    """Nodes are numbered in the order of their arrival."""

    cdef int push(self, int weight) except -1 nogil:
        if <size_t>weight >= self.by_weight.size():
            self.by_weight.resize(weight + 1)
            self.taken.resize(weight + 1)
        self.by_weight[weight].push_back(self.is_done.size())
        self.is_done.push_back(False)
        self.waiting += 1
        self.lightest = min(self.lightest, weight)
        return 0

    cdef int pop(self) noexcept nogil:
        """Some node must be waiting."""
        cdef int node = -1
        self.takes_oldest = not self.takes_oldest
        while node < 0 or self.is_done[node]:
            if self.takes_oldest:
                node = self.oldest
                self.oldest += 1
            elif self.taken[self.lightest] < self.by_weight[self.lightest].size():
                node = self.by_weight[self.lightest][self.taken[self.lightest]]
                self.taken[self.lightest] += 1
            else:
                self.lightest += 1
        self.is_done[node] = True
        self.waiting -= 1
        return node
