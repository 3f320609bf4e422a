"""What every part of the kernel uses: a work meter, a hash table, and checked conversions."""

cimport cython

cdef enum:
    WORK_BETWEEN_POLLS = 1 << 21


@cython.final
cdef class Meter:
    """Counts work, and calls `poll` every few milliseconds. An exception from it stops the kernel."""

    def __cinit__(self, poll):
        self.poll = poll
        self.next_poll = WORK_BETWEEN_POLLS

    cdef int ring(self) except -1 nogil:
        self.next_poll = self.work + WORK_BETWEEN_POLLS
        with gil:
            self.poll()
        return 0


@cython.final
cdef class IntMap:
    """A hash table from 64-bit keys to integers that is emptied in constant time."""

    def __cinit__(self):
        self.slots.resize(16)
        self.mask = 15
        self.epoch = 1

    cdef int grow(self) except -1 nogil:
        cdef vector[Slot] old
        cdef size_t i
        old.resize(2 * self.slots.size())
        old.swap(self.slots)
        self.mask = self.slots.size() - 1
        for i in range(old.size()):
            if old[i].epoch == self.epoch:
                probe(self, old[i].key)[0] = old[i]
        return 0

    cdef void clear(self) noexcept nogil:
        cdef size_t i
        self.count = 0
        self.epoch += 1
        if self.epoch == 0:
            for i in range(self.slots.size()):
                self.slots[i].epoch = 0
            self.epoch = 1


cdef int require(bint condition, str what) except -1:
    """The kernel indexes without bounds checks, so everything that enters it passes through here."""
    if not condition:
        raise ValueError(f"malformed automaton or word: bad {what}")
    return 0


cdef int read_branches(object triples, int variables, vector[Branch]& branches) except -1:
    """Read a branching program whose nodes, numbered from 2, lead only to earlier ones."""
    cdef Branch node
    branches.resize(2)
    for node.variable, node.low, node.high in triples:
        require(0 <= node.variable < variables, "variable")
        require(<size_t>node.low < branches.size() and <size_t>node.high < branches.size(), "branch")
        require(node.low != 0 or node.high != 0, "branch")
        branches.push_back(node)
    return 0


cdef int read_indices(object values, int low, int bound, vector[int]& indices) except -1:
    cdef int value
    indices.clear()
    for value in values:
        require(low <= value < bound, "index")
        indices.push_back(value)
    return 0


cdef bytes column(vector[int]& values):
    """Move a vector into bytes."""
    cdef vector[int] taken
    taken.swap(values)
    return (<char*>taken.data())[:taken.size() * sizeof(int)] if taken.size() else b""
