from libc.stdint cimport uint64_t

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
