"""A best-first queue of (state of A, set) pairs that refuses a pair if it has one with a subset.

Each kept set is filed under one of its members, its pivot, so that the subsets of a new set are found
by looking under that set's members instead of scanning all.
"""

# From bit_sets.pxd: has_bit, set_bit
# From int_map.pxd: IntMap, entry, lookup
# From meter.pxd: Meter, scaled, spend
# From randomness.pxd: scramble

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport reverse
from libcpp.utility cimport pair

from imc2_plugin.kernel.core.containers cimport vector

cdef enum:
    MOST_NODES = 1 << 21
    MOST_ELEMENTS = 1 << 24
    INDEXABLE = 1 << 30
    OLDEST_EVERY = 4  # so that an endless supply of small sets cannot starve the others


@cython.final
cdef class Antichain:
    def __cinit__(self, int universe, Meter meter not None, bint exhaustive=False):
        """An exhaustive antichain takes every node, and pops strictly by cost. Any other stops growing at a cap."""
        self.exhaustive = exhaustive
        self.most_nodes, self.most_elements = scaled(meter, MOST_NODES), scaled(meter, MOST_ELEMENTS)
        self.meter, self.by_key, self.by_pivot, self.by_content = meter, IntMap(), IntMap(), IntMap()
        self.pivot_uses.resize(universe)
        self.bits.resize(universe // 64 + 1)

    cdef void clear(self) noexcept nogil:
        self.queue.clear()
        self.nodes.clear()
        self.elements.clear()
        self.by_key.clear()
        self.by_pivot.clear()
        self.by_content.clear()
        self.stored_at = -1
        self.oldest = self.pops = 0

    cdef int load(self, const int* members, int size) except -1 nogil:
        """Choose the set, not empty, that `covering` and `offer` speak of."""
        cdef int i
        for i in range(<int>self.loaded.size()):
            self.bits[self.loaded[i] >> 6] = 0
        self.loaded.assign(members, members + size)
        self.signature, self.stored_at = 0, -1
        for i in range(size):
            set_bit(self.bits.data(), members[i])
            self.signature |= 1ULL << (<unsigned int>members[i] * 0x9E3779B1U >> 26)
        return spend(self.meter, 1 + size // 2)

    cdef int load_stored(self, int start) except -1 nogil:
        if self.stored_at != start:
            self.load(&self.elements[start], self.elements[start - 1])
            self.stored_at = start
        return 0

    cdef int store(self) except -2 nogil:
        """Where the loaded set is kept, or -1 if there is no room for it."""
        cdef uint64_t digest = 0
        cdef int size = self.loaded.size(), i = 0
        if self.stored_at >= 0 or (self.elements.size() > self.most_elements and not self.exhaustive):
            return self.stored_at
        if self.elements.size() + self.nodes.size() > INDEXABLE:
            raise MemoryError()
        for i in range(size):
            digest += scramble(self.loaded[i])
        cdef int* start = entry(self.by_content, digest)
        i = 0
        if start[0] >= 0 and self.elements[start[0] - 1] == size:
            while i < size and has_bit(self.bits.data(), self.elements[start[0] + i]):
                i += 1
        if i < size:
            self.elements.push_back(size)
            start[0] = self.elements.size()
            self.elements.insert(self.elements.end(), self.loaded.begin(), self.loaded.end())
        self.stored_at = start[0]
        self.meter.work += 4 + size // 2
        return self.stored_at

    cdef int covering(self, uint64_t key, int largest) noexcept nogil:
        """A node with this key and a subset with at most `largest` members, or -1."""
        cdef int node = lookup(self.by_key, key)
        cdef size_t i
        self.meter.work += 2
        if node < 0 or self.nodes[node].rank <= 2 * <int>self.loaded.size():
            while node >= 0 and not self.covers(node, key, largest):
                node = self.nodes[node].next_by_key
            return node
        for i in range(self.loaded.size()):
            self.meter.work += 2
            node = lookup(self.by_pivot, scramble(key) + self.loaded[i])
            while node >= 0:
                if self.covers(node, key, largest):
                    return node
                node = self.nodes[node].next_by_pivot
        return -1

    cdef bint covers(self, int node, uint64_t key, int largest) noexcept nogil:
        cdef Node* kept = &self.nodes[node]
        cdef int i = 0
        self.meter.work += 1
        if kept.signature & ~self.signature or kept.size > largest or kept.key != key:
            return False
        while i < kept.size and has_bit(self.bits.data(), self.elements[kept.start + i]):
            i += 1
        self.meter.work += 1 + i // 4
        return i == kept.size

    cdef int offer(self, uint64_t key, int state, int parent, int edge, int letter, int64_t cost) except -1 nogil:
        """Keep the loaded set as a node unless it is covered. Lower costs leave first."""
        cdef int size = self.loaded.size(), number = self.nodes.size(), pivot = self.loaded[0], i
        cdef bint is_full = self.nodes.size() >= self.most_nodes and not self.exhaustive
        if is_full or self.covering(key, size) >= 0 or self.store() < 0:
            return spend(self.meter, 1)
        for i in range(size):
            if self.pivot_uses[self.loaded[i]] < self.pivot_uses[pivot]:
                pivot = self.loaded[i]
        self.pivot_uses[pivot] += 1
        cdef int* last_by_key = entry(self.by_key, key)
        cdef int* last_by_pivot = entry(self.by_pivot, scramble(key) + pivot)
        self.nodes.push_back(Node(
            key, self.signature, self.stored_at, size, state, parent, edge, letter, last_by_key[0], last_by_pivot[0],
            1 if last_by_key[0] < 0 else self.nodes[last_by_key[0]].rank + 1, False,
        ))
        last_by_key[0] = last_by_pivot[0] = number
        self.queue.push(pair[int64_t, int](-cost, -number))
        return spend(self.meter, 24 + size // 2)

    cdef int pop(self) noexcept nogil:
        """The next node to expand, or -1."""
        cdef int node
        while self.oldest < self.nodes.size() and self.nodes[self.oldest].expanded:
            self.oldest += 1
        if self.oldest == self.nodes.size():
            return -1
        self.pops += 1
        node = self.oldest if self.pops % OLDEST_EVERY == 0 and not self.exhaustive else -1
        while node < 0 or self.nodes[node].expanded:
            node = -self.queue.top().second
            self.queue.pop()
        self.nodes[node].expanded = True
        return node

    cdef int append_word(self, int node, vector[int]& word) except -1 nogil:
        """Append the letters that lead to a node."""
        cdef size_t start = word.size()
        while self.nodes[node].parent >= 0:
            word.push_back(self.nodes[node].letter)
            node = self.nodes[node].parent
        reverse(word.begin() + start, word.end())
        return spend(self.meter, word.size() - start)
