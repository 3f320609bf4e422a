from libc.stdint cimport uint32_t, uint64_t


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
