"""Direct simulation on the Büchi form of B, by which the determinization drops states that add nothing.

A state simulates another if it can answer each of its edges, an accepting one with an accepting one, and
get to a state that simulates the other's target.
"""

# From letter_cover.pxi: LetterCover, NO_COVER
# From method.pxi: Method

cimport cython
from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport (
    Edge, GAINS, IntMap, Stepper, clear_bit, entry, gather, has_bit, lowest_bit, overlap, ready, require, set_bit,
    spend, within,
)

cdef enum:
    MOST_WORDS_FOR_MATRICES = 8  # of a set of states. Beyond that, a list of edges is mostly shorter
    MOST_WORDS_OF_MATRICES = 1 << 19


@cython.final
cdef class DirectSimulation(Method):
    """Starts from all pairs, and sweeps over the states until it finds none to remove."""

    cdef int words
    cdef vector[uint64_t] simulators  # a row of bits for each state
    cdef vector[int64_t] changed_at, checked_at  # for each state, by the count of `steps`
    cdef int64_t steps
    cdef int quiet  # steps since the last change
    cdef vector[int] taken
    cdef IntMap letter_numbers
    cdef vector[uint64_t] readers  # for each of those letters, a row with the states that have an edge on it
    # For the first letters, and for each state, two rows: its successors, and those by an accepting edge.
    cdef vector[uint64_t] matrices
    cdef vector[char] has_other  # whether another state simulates this one

    def __cinit__(self, Stepper b not None):
        cdef int state
        require(b.graph.states > 0, "graph")
        self.prepare(LetterCover(b, b, None), b, None)
        self.words, self.letter_numbers = b.words, IntMap()
        self.simulators.fill(<size_t>b.graph.states * self.words, ~0ULL)
        self.changed_at.fill(b.graph.states, 1)
        self.checked_at.fill(b.graph.states, 0)
        self.has_other.resize(b.graph.states)
        self.steps = 1
        for state in range(b.graph.states):
            if b.graph.first[state] == b.graph.first[state + 1]:
                self.isolate(state)

    @property
    def memory(self):
        return (self.simulators.capacity() + self.readers.capacity() + self.matrices.capacity()) * sizeof(uint64_t)

    @property
    def is_trivial(self):
        cdef char has_other
        for has_other in self.has_other:
            if has_other:
                return False
        return True

    cdef inline uint64_t* row(self, int state) noexcept nogil:
        return &self.simulators[<size_t>state * self.words]

    cdef int advance(self) except -1 nogil:
        cdef int state = self.a.states - 1 - self.steps % self.a.states, edge
        cdef int64_t last_check = self.checked_at[state]
        self.steps += 1
        self.quiet += 1
        self.checked_at[state] = self.steps
        for edge in range(self.a.first[state], self.a.first[state + 1]):
            if last_check == 0 and self.refine(state, edge, True):
                self.changed_at[state], self.quiet = self.steps, 0
        for edge in range(self.a.first[state], self.a.first[state + 1]):
            if self.changed_at[self.a.edges[edge].target] >= last_check and self.refine(state, edge, False):
                self.changed_at[state], self.quiet = self.steps, 0
        if self.quiet >= self.a.states:
            self.conclude()
        return spend(self.meter, 4 + self.a.first[state + 1] - self.a.first[state])

    cdef bint refine(self, int state, int edge, bint roughly) except -1 nogil:
        """Remove the simulators that cannot answer an edge; `roughly`, those that cannot even read its letters."""
        cdef int cover = self.cover.globally(self.a.edges[edge].label), letter, number, i
        cdef bint changed = False
        if cover == NO_COVER:
            return self.isolate(state)
        ready(self.b)
        for i in range(self.cover.lists[cover]):
            letter = self.cover.lists[cover + 1 + i]
            number = self.number_of(letter)
            if roughly:
                changed |= self.keep_readers(self.row(state), number)
            elif number * self.matrix_size() < self.matrices.size():
                changed |= self.keep_by_matrix(self.row(state), number, self.a.edges[edge])
            else:
                changed |= self.keep_by_edges(self.row(state), letter, self.a.edges[edge])
            spend(self.meter, 2 + self.words // 2)
        return changed

    cdef bint keep_readers(self, uint64_t* row, int letter_number) noexcept nogil:
        """Like the next two, it returns whether it has removed a state from the row."""
        cdef const uint64_t* readers = &self.readers[<size_t>letter_number * self.words]
        cdef bint changed = not within(row, readers, self.words)
        cdef int word
        for word in range(self.words):
            row[word] &= readers[word]
        return changed

    cdef bint keep_by_matrix(self, uint64_t* row, int letter_number, Edge edge) noexcept nogil:
        cdef const uint64_t* matrix = &self.matrices[letter_number * self.matrix_size()]
        cdef const uint64_t* good_targets = self.row(edge.target)
        cdef int accepting = edge.flags & GAINS != 0, words = self.words, tried = 0, word, other
        cdef uint64_t bits
        cdef bint changed = False
        for word in range(words):
            bits = row[word]
            while bits:
                other = 64 * word + lowest_bit(bits)
                bits &= bits - 1
                tried += 1
                if not overlap(matrix + (2 * other + accepting) * words, good_targets, words):
                    clear_bit(row, other)
                    changed = True
        self.meter.work += tried * (1 + words // 2) // 2
        return changed

    cdef bint keep_by_edges(self, uint64_t* row, int letter, Edge edge) except -1 nogil:
        cdef int word, other
        cdef uint64_t bits
        cdef bint changed = False
        for word in range(self.words):
            bits = row[word]
            while bits:
                other = 64 * word + lowest_bit(bits)
                bits &= bits - 1
                if not self.answers(other, letter, edge.target, edge.flags & GAINS):
                    clear_bit(row, other)
                    changed = True
        return changed

    cdef bint answers(self, int state, int letter, int target, bint accepting) except -1 nogil:
        cdef size_t i
        self.taken.clear()
        gather(self.b, state, letter, self.taken)
        for i in range(self.taken.size()):
            if has_bit(self.row(target), self.a.edges[self.taken[i]].target):
                if not accepting or self.a.edges[self.taken[i]].flags & GAINS:
                    return True
        return False

    cdef inline size_t matrix_size(self) noexcept nogil:
        return 2 * <size_t>self.a.states * self.words

    cdef int number_of(self, int letter) except -1 nogil:
        cdef int* number = entry(self.letter_numbers, letter)
        if number[0] < 0:
            number[0] = self.readers.size() // self.words
            self.add_letter(letter)
        return number[0]

    cdef int add_letter(self, int letter) except -1 nogil:
        cdef size_t readers = self.readers.size(), matrix = self.matrices.size(), i
        cdef bint has_matrix = self.words <= MOST_WORDS_FOR_MATRICES and matrix < MOST_WORDS_OF_MATRICES
        cdef uint64_t* successors
        cdef int state
        self.readers.resize(readers + self.words)
        if has_matrix:
            self.matrices.resize(matrix + self.matrix_size())
        for state in range(self.a.states):
            self.taken.clear()
            gather(self.b, state, letter, self.taken)
            if not self.taken.empty():
                set_bit(&self.readers[readers], state)
            for i in range(self.taken.size() if has_matrix else 0):
                successors = &self.matrices[matrix + 2 * state * self.words]
                set_bit(successors, self.a.edges[self.taken[i]].target)
                if self.a.edges[self.taken[i]].flags & GAINS:
                    set_bit(successors + self.words, self.a.edges[self.taken[i]].target)
        return 0

    cdef bint isolate(self, int state) noexcept nogil:
        """Leave a state no simulator but itself, and return whether it had one."""
        cdef uint64_t* row = self.row(state)
        cdef bint had_other = self.is_simulated(state)
        cdef int word
        for word in range(self.words):
            row[word] = 0
        set_bit(row, state)
        return had_other

    cdef bint is_simulated(self, int state) noexcept nogil:
        cdef int word
        for word in range(self.words):
            if self.row(state)[word] & ~(1ULL << (state & 63) if word == state >> 6 else 0):
                return True
        return False

    cdef void conclude(self) noexcept nogil:
        cdef int state
        for state in range(self.a.states):
            self.has_other[state] = self.is_simulated(state)
        self.finished = True
