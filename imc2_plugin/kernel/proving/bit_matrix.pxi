"""Square matrices of bits, by rows."""

cimport cython
from libc.stdint cimport uint64_t

from imc2_plugin.kernel.core.containers cimport vector


@cython.final
cdef class BitMatrices:
    """A stack of them, whose members are called layers."""

    cdef int layers, words  # of a row. A layer has 64 times as many rows
    cdef vector[uint64_t] bits

    def __cinit__(self, int layers, int words):
        self.layers, self.words = layers, words
        self.bits.resize(<size_t>layers * 64 * words * words)

    cdef inline uint64_t* row(self, int layer, int index) noexcept nogil:
        return self.bits.data() + (<size_t>layer * 64 * self.words + index) * self.words

    cdef void transpose(self, BitMatrices source) noexcept nogil:
        """Make the first layer the mirror image of another's, 64 by 64 bits at a time."""
        cdef uint64_t block[64]
        cdef int down, across, i
        for down in range(self.words):
            for across in range(self.words):
                for i in range(64):
                    block[i] = source.row(0, 64 * down + i)[across]
                transpose_block(block)
                for i in range(64):
                    self.row(0, 64 * across + i)[down] = block[i]


cdef inline void transpose_block(uint64_t* block) noexcept nogil:
    swap_corners(block, 32, 0x00000000FFFFFFFFULL)
    swap_corners(block, 16, 0x0000FFFF0000FFFFULL)
    swap_corners(block, 8, 0x00FF00FF00FF00FFULL)
    swap_corners(block, 4, 0x0F0F0F0F0F0F0F0FULL)
    swap_corners(block, 2, 0x3333333333333333ULL)
    swap_corners(block, 1, 0x5555555555555555ULL)


cdef inline void swap_corners(uint64_t* block, int half, uint64_t low_halves) noexcept nogil:
    """In each square of twice that size, the upper right quarter changes places with the lower left."""
    cdef int square, i
    cdef uint64_t differing
    for square in range(32 // half):
        for i in range(2 * half * square, 2 * half * square + half):
            differing = ((block[i] >> half) ^ block[i + half]) & low_halves
            block[i] ^= differing << half
            block[i + half] ^= differing
