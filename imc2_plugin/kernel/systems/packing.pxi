"""How a sweep packs a state into words: by the bits in which it differs from the first state.

A bit gets a position when it first flips, so what never changes takes no room. Threads share the positions. Those are
given out only between two rounds, in a fixed order, so that a state is packed alike on any number of threads.
"""

# From agenda.pxi: NONE

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport IntMap, entry, lookup, pair_key

cdef enum:
    MONITOR_BITS = 16  # the lowest of the first word have the state of the monitor
    MONITOR_MASK = (1 << MONITOR_BITS) - 1
    MOST_PACKED_WORDS = 128


cdef struct PartBit:
    int part
    uint32_t bit


@cython.final
cdef class Packing:
    cdef IntMap positions
    cdef vector[PartBit] owners  # of each position
    cdef int parts  # more than the highest that has a position
    cdef bint is_open  # whether positions may be given out
    cdef bint is_full

    def __cinit__(self):
        self.positions = IntMap()
        self.owners.resize(MONITOR_BITS)

    cdef inline int words(self) noexcept nogil:
        return (self.owners.size() + 63) // 64

    cdef inline int position(self, int part, uint32_t bit) except -2 nogil:
        """NONE if it has none, and cannot get one now."""
        cdef int position = lookup(self.positions, pair_key(part, bit))
        if position != NONE or not self.is_open:
            return position
        if self.owners.size() == 64 * MOST_PACKED_WORDS:
            self.is_full = True
            return NONE
        entry(self.positions, pair_key(part, bit))[0] = self.owners.size()
        self.owners.push_back(PartBit(part, bit))
        self.parts = max(self.parts, part + 1)
        return self.owners.size() - 1


cdef inline uint64_t hash_of_packed(const uint64_t* words, int count) noexcept nogil:
    """Zeros at the end do not count, so a state keeps its hash when states grow longer."""
    cdef uint64_t mixed = 0
    cdef int i
    for i in range(count - 1, -1, -1):
        mixed = (mixed ^ words[i]) * 0x9E3779B97F4A7C15ULL
        mixed ^= mixed >> 32
    mixed *= 0xBF58476D1CE4E5B9ULL
    return mixed ^ mixed >> 29
