from libc.stdint cimport int64_t, uint32_t, uint64_t
from libcpp.vector cimport vector

cdef extern from * nogil:
    """
    #ifdef _MSC_VER
    #include <intrin.h>
    static inline int lowest_bit(unsigned long long x) { unsigned long i; _BitScanForward64(&i, x); return i; }
    #else
    #define lowest_bit __builtin_ctzll
    #endif
    """
    int lowest_bit(uint64_t word)


cdef class Meter:
    cdef readonly int64_t work
    cdef int64_t next_poll
    cdef object poll

    cdef int ring(self) except -1 nogil


cdef inline int spend(Meter meter, int64_t work) except -1 nogil:
    meter.work += work
    return meter.ring() if meter.work >= meter.next_poll else 0


cdef struct Slot:
    uint64_t key
    int value
    uint32_t epoch


cdef class IntMap:
    cdef vector[Slot] slots
    cdef size_t count
    cdef size_t mask
    cdef uint32_t epoch

    cdef int grow(self) except -1 nogil
    cdef void clear(self) noexcept nogil


cdef inline Slot* probe(IntMap table, uint64_t key) noexcept nogil:
    cdef size_t at = (key * 0x9E3779B97F4A7C15ULL >> 32) & table.mask
    while table.slots[at].epoch == table.epoch and table.slots[at].key != key:
        at = (at + 1) & table.mask
    return &table.slots[at]


cdef inline int lookup(IntMap table, uint64_t key) noexcept nogil:
    """The value of a key, or -1."""
    cdef Slot* slot = probe(table, key)
    return slot.value if slot.epoch == table.epoch else -1


cdef inline int* entry(IntMap table, uint64_t key) except NULL nogil:
    """Where the value of a key is kept, until the next new key. A new key starts at -1."""
    if 2 * table.count > table.mask:
        table.grow()
    cdef Slot* slot = probe(table, key)
    if slot.epoch != table.epoch:
        slot.key, slot.value, slot.epoch = key, -1, table.epoch
        table.count += 1
    return &slot.value


cdef inline uint64_t pair_key(uint32_t high, uint32_t low) noexcept nogil:
    return <uint64_t>high << 32 | low


cdef inline uint64_t scramble(uint64_t x) noexcept nogil:
    """SplitMix64 (Steele, Lea and Flood, 2014), which serves as hash function and as generator."""
    x += 0x9E3779B97F4A7C15ULL
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9ULL
    x = (x ^ x >> 27) * 0x94D049BB133111EBULL
    return x ^ x >> 31


cdef inline uint64_t random_bits(uint64_t* generator) noexcept nogil:
    generator[0] += 0x9E3779B97F4A7C15ULL
    return scramble(generator[0])


cdef inline int random_below(uint64_t* generator, uint32_t bound) noexcept nogil:
    return (random_bits(generator) >> 32) * bound >> 32


cdef inline double random_unit(uint64_t* generator) noexcept nogil:
    return (random_bits(generator) >> 11) / 9007199254740992.0


cdef inline bint has_bit(const uint64_t* words, int bit) noexcept nogil:
    return words[bit >> 6] >> (bit & 63) & 1


cdef inline void set_bit(uint64_t* words, int bit) noexcept nogil:
    words[bit >> 6] |= 1ULL << (bit & 63)


cdef inline void clear_bit(uint64_t* words, int bit) noexcept nogil:
    words[bit >> 6] &= ~(1ULL << (bit & 63))


cdef inline void unite(uint64_t* words, const uint64_t* others, int count) noexcept nogil:
    cdef int i
    for i in range(count):
        words[i] |= others[i]


cdef inline bint overlap(const uint64_t* words, const uint64_t* others, int count) noexcept nogil:
    cdef int i
    for i in range(count):
        if words[i] & others[i]:
            return True
    return False


cdef inline bint within(const uint64_t* words, const uint64_t* others, int count) noexcept nogil:
    cdef int i
    for i in range(count):
        if words[i] & ~others[i]:
            return False
    return True


# A node of a branching program. Nodes 0 and 1 stand for false and true.
cdef struct Branch:
    int variable
    int low
    int high


cdef int require(bint condition, str what) except -1
cdef int read_branches(object triples, int variables, vector[Branch]& branches) except -1
cdef int read_indices(object values, int low, int bound, vector[int]& indices) except -1
cdef bytes column(vector[int]& values)
