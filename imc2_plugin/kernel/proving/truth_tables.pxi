"""Finds the cover of a label where there are so few propositions that a set of letters fits in a few words.

Here a letter is its valuation, read as a number, and a *table* has a bit for each letter. A letter is *harder*
than another if the labels of B that it enables are a proper subset of the other one's.
"""

cimport cython
from libc.stdint cimport uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport Branch, Meter, Stepper, has_bit, lowest_bit, require, spend

cdef enum:
    MOST_TABULATED_PROPOSITIONS = 8
    NO_LETTER = -1
    TRUE_NODE = 1  # of the branches of labels. Node 0 is false

# The tables of the first six propositions, in which each word is like the next.
cdef uint64_t[6] LETTERS_WITH_BIT = [
    0xAAAAAAAAAAAAAAAA, 0xCCCCCCCCCCCCCCCC, 0xF0F0F0F0F0F0F0F0,
    0xFF00FF00FF00FF00, 0xFFFF0000FFFF0000, 0xFFFFFFFF00000000,
]


@cython.final
cdef class TruthTables:
    cdef Stepper a, b
    cdef Meter meter
    cdef int letter_count, words
    cdef vector[uint64_t] of_a, of_b  # a table for each label
    # For each letter that has been compared: those that enable at most its labels of B, and those that enable at least.
    cdef vector[uint64_t] at_most, at_least
    cdef vector[char] is_compared
    cdef vector[uint64_t] uncovered

    def __cinit__(self, Stepper a not None, Stepper b not None):
        require(a.letters.propositions <= MOST_TABULATED_PROPOSITIONS, "alphabet")
        self.a, self.b, self.meter = a, b, a.meter
        self.letter_count = 1 << a.letters.propositions
        self.words = (self.letter_count + 63) // 64

    cdef int cover(self, int label, vector[int]& letters) except -1 nogil:
        """Fill `letters` with the hardest ones of a label of A, as `Letters` numbers them."""
        cdef int word, letter, other_word
        if self.is_compared.empty():
            self.set_up()
        cdef const uint64_t* table = &self.of_a[<size_t>label * self.words]
        self.uncovered.assign(table, table + self.words)
        letters.clear()
        for word in range(self.words):
            while self.uncovered[word]:
                letter = self.hardest_from(64 * word + lowest_bit(self.uncovered[word]), table)
                for other_word in range(self.words):
                    self.uncovered[other_word] &= ~self.at_least[letter * self.words + other_word]
                self.a.letters.draft[0] = letter
                letters.push_back(self.a.letters.intern_draft())
        return spend(self.meter, 4 + 8 * letters.size())

    cdef int hardest_from(self, int letter, const uint64_t* table) except -1 nogil:
        """Go on to harder letters of the table for as long as there are any."""
        cdef int harder = letter
        while harder != NO_LETTER:
            letter = harder
            if not self.is_compared[letter]:
                self.compare(letter)
            harder = self.harder_than(letter, table)
        return letter

    cdef int harder_than(self, int letter, const uint64_t* table) noexcept nogil:
        cdef int row = letter * self.words, word
        cdef uint64_t harder
        for word in range(self.words):
            harder = table[word] & self.at_most[row + word] & ~self.at_least[row + word]
            if harder:
                return 64 * word + lowest_bit(harder)
        return NO_LETTER

    cdef int compare(self, int letter) except -1 nogil:
        """Fill the letter's rows of `at_most` and `at_least`."""
        cdef int labels = self.b.graph.labels.count, label, word
        cdef uint64_t at_most, at_least
        cdef const uint64_t* table
        for word in range(self.words):
            at_most = at_least = ~0ULL
            for label in range(labels):
                table = &self.of_b[<size_t>label * self.words]
                if has_bit(table, letter):
                    at_least &= table[word]
                else:
                    at_most &= ~table[word]
            self.at_most[letter * self.words + word], self.at_least[letter * self.words + word] = at_most, at_least
        self.is_compared[letter] = True
        return spend(self.meter, 2 + <size_t>labels * self.words // 4)

    cdef int set_up(self) except -1 nogil:
        self.tabulate(self.a, self.of_a)
        self.tabulate(self.b, self.of_b)
        self.at_most.resize(self.letter_count * self.words)
        self.at_least.resize(self.letter_count * self.words)
        self.is_compared.resize(self.letter_count)
        return 0

    cdef int tabulate(self, Stepper side, vector[uint64_t]& tables) except -1 nogil:
        """Fill the tables of a side's labels, a word at a time. A branch comes after the two that it leads to."""
        cdef vector[uint64_t] of_branch, of_proposition
        cdef int word, proposition, node, label, term
        cdef uint64_t holds
        cdef Branch branch
        tables.resize(<size_t>side.graph.labels.count * self.words)
        of_branch.resize(side.graph.labels.branches.size())
        of_proposition.resize(side.graph.labels.propositions)
        of_branch[TRUE_NODE] = ~0ULL if self.letter_count >= 64 else (1ULL << self.letter_count) - 1
        for word in range(self.words):
            for proposition in range(side.graph.labels.propositions):
                of_proposition[proposition] = letters_with(side.bit_of[proposition], word)
            for node in range(TRUE_NODE + 1, <int>of_branch.size()):
                branch = side.graph.labels.branches[node]
                holds = of_proposition[branch.variable]
                of_branch[node] = (holds & of_branch[branch.high]) | (~holds & of_branch[branch.low])
            for label in range(side.graph.labels.count):
                for term in range(side.graph.labels.first_term[label], side.graph.labels.first_term[label + 1]):
                    tables[<size_t>label * self.words + word] |= of_branch[side.graph.labels.terms[term]]
            spend(self.meter, 4 + of_branch.size() // 2)
        return 0


cdef inline uint64_t letters_with(int bit, int word) noexcept nogil:
    """One word of the table of a proposition. From bit 6 on, the 64 letters of a word all agree."""
    if bit < 6:
        return LETTERS_WITH_BIT[bit]
    cdef uint64_t first_letter = 64 * word
    return ~0ULL if has_bit(&first_letter, bit) else 0
