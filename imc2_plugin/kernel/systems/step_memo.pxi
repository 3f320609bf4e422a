"""Remembers answers by the values that were read on the way to them, in decision trees.

A step reads few parts of a state, so most states ask what has been answered before. The first part that an answer reads
is fixed, and each further one follows from the values so far. That makes a tree, whose leaves are answers.
"""

# From agenda.pxi: NONE

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport IntMap, bytes_of, entry, lookup, require

cdef enum:
    UNANSWERED = 0  # in a slot. A positive number is where a test begins, and a negative one is ~answer
    # The numbers of a test. It has a slot for each value of a block, and two for the values of other blocks.
    TESTED_PART = 0
    TESTED_BLOCK = 1
    SLOTS_OF_THE_BLOCK = 2
    SLOTS_OF_OTHERS = 6
    TEST_SIZE = 8
    BLOCK_SHIFT = 2


@cython.final
cdef class StepMemo:
    cdef vector[int] slots
    cdef IntMap first_roots

    def __cinit__(self):
        self.first_roots = IntMap()
        self.slots.resize(TEST_SIZE)

    cdef inline size_t memory(self) noexcept nogil:
        return self.slots.size() * sizeof(int) + bytes_of(self.first_roots)

    cdef inline int roots(self, uint64_t key, int count, bint may_grow) except -2 nogil:
        """The first of so many slots in a row, each for one tree. NONE if there is no room."""
        cdef int first = lookup(self.first_roots, key)
        if first == NONE and may_grow:
            first = entry(self.first_roots, key)[0] = self.slots.size()
            self.slots.resize(first + count)
        return first

    cdef inline int find(self, int root, const int* values) noexcept nogil:
        """The answer, or NONE."""
        cdef const int* slots = self.slots.data()
        cdef int slot = slots[root], shift = BLOCK_SHIFT
        cdef uint32_t value
        while slot > 0:
            value = values[slots[slot + TESTED_PART]]
            if value >> BLOCK_SHIFT == <uint32_t>slots[slot + TESTED_BLOCK]:
                slot, shift = slots[slot + slot_in_block(value)], BLOCK_SHIFT
            else:
                slot, shift = slots[slot + slot_of_others(value, shift)], shift + 1
        return ~slot

    cdef int add(self, int root, const int* values, const int* parts_read, int count, int answer) except -1 nogil:
        cdef int i, at = root
        for i in range(count):
            at = self.slot_after(at, parts_read[i], values[parts_read[i]])
        self.slots[at] = ~answer
        return 0

    cdef inline int slot_after(self, int at, int part, uint32_t value) except -1 nogil:
        """The one to which the value leads from this one. Tests are added where they lack."""
        cdef int test, shift = BLOCK_SHIFT
        while True:
            if self.slots[at] == UNANSWERED:
                test = self.slots[at] = self.slots.size()
                self.slots.resize(test + TEST_SIZE)
                self.slots[test + TESTED_PART], self.slots[test + TESTED_BLOCK] = part, value >> BLOCK_SHIFT
            test = self.slots[at]
            if test < 0 or self.slots[test + TESTED_PART] != part:  # then something was read in secret
                with gil:
                    require(False, "order of reads")
            if value >> BLOCK_SHIFT == <uint32_t>self.slots[test + TESTED_BLOCK]:
                return test + slot_in_block(value)
            at, shift = test + slot_of_others(value, shift), shift + 1


cdef inline int slot_in_block(uint32_t value) noexcept nogil:
    return SLOTS_OF_THE_BLOCK + (value & (1 << BLOCK_SHIFT) - 1)


cdef inline int slot_of_others(uint32_t value, int shift) noexcept nogil:
    """Each test of one part looks at the next bit, so the right block is at most 30 tests away."""
    return SLOTS_OF_OTHERS + (value >> shift & 1)
