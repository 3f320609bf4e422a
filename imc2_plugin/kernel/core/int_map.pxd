from libc.stdint cimport int64_t, uint32_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector


cdef struct Slot:
    uint64_t key
    int value
    uint32_t epoch


cdef class IntMap:
    cdef vector[Slot] slots
    cdef size_t count
    cdef size_t mask
    cdef size_t room  # the keys that it takes before it grows
    cdef uint32_t epoch

    cdef int grow(self) except -1 nogil
    cdef void clear(self) noexcept nogil


cdef inline size_t home_of(uint64_t key, size_t mask) noexcept nogil:
    return (key * 0x9E3779B97F4A7C15ULL >> 32) & mask


cdef inline Slot* probe(IntMap table, uint64_t key) noexcept nogil:
    cdef size_t at = home_of(key, table.mask)
    while table.slots[at].epoch == table.epoch and table.slots[at].key != key:
        at = (at + 1) & table.mask
    return &table.slots[at]


cdef inline int lookup(IntMap table, uint64_t key) noexcept nogil:
    """The value of a key, or -1."""
    cdef Slot* slot = probe(table, key)
    return slot.value if slot.epoch == table.epoch else -1


cdef inline int* entry(IntMap table, uint64_t key) except NULL nogil:
    """Where the value of a key is kept, until the next new key. A new key starts at -1."""
    if table.count >= table.room:
        table.grow()
    cdef Slot* slot = probe(table, key)
    if slot.epoch != table.epoch:
        slot.key, slot.value, slot.epoch = key, -1, table.epoch
        table.count += 1
    return &slot.value


cdef inline int64_t bytes_of(IntMap table) noexcept nogil:
    """One that is about to grow counts with its new slots too, since it will hold both for a moment."""
    return table.slots.size() * sizeof(Slot) * (3 if 8 * table.count > 7 * table.room else 1)


cdef inline uint64_t pair_key(uint32_t high, uint32_t low) noexcept nogil:
    return <uint64_t>high << 32 | low
