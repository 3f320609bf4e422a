"""The letters that a search has met, numbered.

Explicit letters are their own numbers. A valuation gets one on first use, so the alphabet is never
listed. Python sees a letter as an integer: its number if explicit, otherwise one bit a proposition.
"""

# From int_map.pxd: IntMap, entry
# From randomness.pxd: scramble
# From validation.pxd: read_indices, require

cimport cython
from libc.stdint cimport uint64_t
from libc.string cimport memcmp

from imc2_plugin.kernel.core.containers cimport vector

cdef enum:
    ROOMY_WORDS = 1 << 21
    ROOMY_LETTERS = 1 << 15


@cython.final
cdef class Letters:
    def __cinit__(self, bint explicit, int size):
        """`size` counts the letters if they are explicit, and the propositions otherwise."""
        require(size >= 0, "alphabet")
        self.explicit = explicit
        self.count = size if explicit else 0
        self.propositions = 0 if explicit else size
        self.words = self.propositions // 64 + 1
        self.draft.resize(self.words)
        self.numbers = IntMap()

    cdef int intern_draft(self) except -1 nogil:
        cdef uint64_t key = 0
        cdef int i
        self.draft[self.words - 1] &= (1ULL << (self.propositions & 63)) - 1
        for i in range(self.words):  # a single word is its own key
            key = self.draft[i] ^ (scramble(key) if i else 0)
        cdef int* number = entry(self.numbers, key)
        if number[0] < 0 or (self.words > 1 and memcmp(valuation_of(self, number[0]), &self.draft[0], 8 * self.words)):
            self.valuations.insert(self.valuations.end(), self.draft.begin(), self.draft.end())
            number[0] = self.count
            self.count += 1
        return number[0]

    cdef bint is_crowded(self) noexcept nogil:
        return not self.explicit and (self.count > ROOMY_LETTERS or self.valuations.size() > ROOMY_WORDS)

    cdef void forget(self) noexcept nogil:
        """Bound the memory between two words. Whoever keeps numbers must watch `generation`."""
        if self.is_crowded():
            self.count = 0
            self.valuations.clear()
            self.numbers.clear()
            self.generation += 1

    cdef int read_word(self, object word, vector[int]& letters) except -1:
        cdef bytes bits
        cdef int i
        if self.explicit:
            return read_indices(word, 0, self.count, letters)
        letters.clear()
        for letter in word:
            if self.words == 1:
                self.draft[0] = letter
            else:
                bits = int.to_bytes(letter, 8 * self.words, "little")
                self.draft.fill(self.words, 0)
                for i in range(8 * self.words):
                    self.draft[i >> 3] |= <uint64_t><unsigned char>bits[i] << 8 * (i & 7)
            letters.push_back(self.intern_draft())
        return 0

    cdef tuple written_word(self, const int* letters, size_t length):
        cdef size_t at
        cdef int i
        if self.explicit:
            return tuple([letters[at] for at in range(length)])
        if self.words == 1:
            return tuple([valuation_of(self, letters[at])[0] for at in range(length)])
        cdef bytearray bits = bytearray(8 * self.words)
        known = {}
        for at in range(length):
            if letters[at] not in known:
                for i in range(8 * self.words):
                    bits[i] = valuation_of(self, letters[at])[i >> 3] >> 8 * (i & 7) & 255
                known[letters[at]] = int.from_bytes(bits, "little")
        return tuple([known[letters[at]] for at in range(length)])
