"""A game in which Duplicator has two or three pebbles on B, and Spoiler plays any letter of A (after Etessami, 2002).

On each letter she puts them on any successors of the states that they are on. A pebble is *good* once it has come by an
accepting edge, and when all are, they start afresh. If she can make that happen again and again, B accepts every word
from those states, by König's lemma. A pebble has the number of its state, plus `good` if it is good.

A set of positions is a symmetric table of bits, with the last pebble for the column, and the one before for the row. A
third pebble gives the layer. With two, there is only the layer 0.
"""

# From bit_matrix.pxi: BitMatrices
# From buchi_form.pxi: BuchiForm
# From letter_cover.pxi: LetterCover, NO_COVER
# From method.pxi: Method

cimport cython
from libc.stdint cimport uint64_t
from libc.string cimport memcmp, memcpy, memset

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport (
    Edge, GAINS, INSIDE, IntMap, Meter, Stepper, checked_number, entry, gather, has_bit, lowest_bit, ready, require,
    set_bit, spend, unite, within,
)

cdef enum:
    PASSES_OF_A_SURVIVOR = 3

cdef enum:  # the stages
    COLLECTING  # the letters
    SURVIVING  # which positions can keep to `winning` for ever, with no regard to acceptance
    GAINING  # which can force all pebbles to be good, on a position of `winning`


@cython.final
cdef class PebbleGame(Method):
    """A *pass* finds the positions from which each letter has an answer that leads into `target`."""

    cdef bint has_three
    cdef int stage, good, words  # `words` of a row without the good pebbles
    cdef int edges_done, passes
    cdef IntMap is_listed
    cdef vector[int] letters
    cdef vector[int] first, successors  # for each letter and state: the pebbles that one which is not good can become
    cdef size_t letter  # the next of this pass
    cdef BitMatrices winning  # with no good pebble. It only shrinks, and is right when the game is finished
    cdef BitMatrices target, answered, stepped, reached
    cdef BitMatrices scratch, mirrored  # of one layer
    cdef vector[uint64_t] alone, enough
    cdef readonly bint has_wins

    def __cinit__(self, LetterCover cover not None, BuchiForm form not None, Stepper b not None, int pebbles):
        self.prepare(cover, b, form)
        self.has_three, self.words, self.is_listed = pebbles == 3, b.graph.states // 64 + 1, IntMap()
        self.good = 64 * self.words
        require(pebbles in (2, 3) and (2.0 * self.good) ** pebbles < 2.0 ** 31, "game")
        self.first.push_back(0)

    @property
    def memory(self):
        cdef size_t words = 0 if self.winning is None else self.winning.bits.size()
        if self.target is not None:
            words += 4 * self.target.bits.size() + 2 * self.scratch.bits.size()
        return words * sizeof(uint64_t) + (self.first.capacity() + self.successors.capacity()) * sizeof(int)

    @property
    def has_survived(self):
        """Whether Duplicator still has a position after a few passes. Few automata get that far."""
        return self.passes >= PASSES_OF_A_SURVIVOR

    cdef int winning_position(self, vector[int]& states, vector[uint64_t]& members, Meter meter) except -2 nogil:
        """One on these states that Duplicator wins, or -1. The scratch space and the meter are the caller's."""
        cdef size_t i, j
        cdef int word, layer
        cdef const uint64_t* row
        members.fill(self.words, 0)
        for i in range(states.size()):
            set_bit(members.data(), states[i])
        for i in range(states.size() if self.has_three else 1):
            layer = states[i] if self.has_three else 0
            spend(meter, 4 + states.size() * (1 + self.words // 4))
            for j in range(i, states.size()):
                row = self.winning.row(layer, states[j])
                for word in range(self.words):
                    if row[word] & members[word]:
                        return self.position(layer, states[j], 64 * word + lowest_bit(row[word] & members[word]))
        return -1

    cdef inline int position(self, int layer, int one, int other) noexcept nogil:
        """The same number for any order of the pebbles."""
        cdef int size = 2 * self.good, low = min(one, other), high = max(one, other)
        if not self.has_three:
            return low * size + high
        return (min(layer, low) * size + max(low, min(layer, high))) * size + max(layer, high)

    cdef int advance(self) except -1 nogil:
        if self.stage == COLLECTING:
            return self.collect_letters()
        if self.first.size() <= (self.letter + 1) * self.b.graph.states:
            self.list_successors(self.letters[self.letter])
        if self.answer_letter():
            self.end_pass()
        if self.finished:
            with gil:
                self.target = self.answered = self.stepped = self.reached = self.scratch = self.mirrored = None
        return 0

    cdef int collect_letters(self) except -1 nogil:
        """A label with no short cover ends the game."""
        cdef int cover, i, letter
        if self.edges_done == <int>self.a.edges.size():
            with gil:
                return self.start()
        cover = self.cover.globally(self.a.edges[self.edges_done].label)
        self.finished = cover == NO_COVER
        if not self.finished and self.is_new(~<uint64_t>cover):
            for i in range(self.cover.lists[cover]):
                letter = self.cover.lists[cover + 1 + i]
                if self.is_new(letter):
                    self.letters.push_back(letter)
        self.edges_done += 1
        return spend(self.meter, 2)

    cdef inline bint is_new(self, uint64_t key) except -1 nogil:
        cdef int* times = entry(self.is_listed, key)
        times[0] = min(times[0] + 1, 1)
        return times[0] == 0

    cdef int start(self) except -1:
        self.finished = self.letters.empty() or self.b.graph.states == 0
        self.winning = BitMatrices(self.good if self.has_three else 1, self.words)
        self.winning.bits.fill(self.winning.bits.size(), ~0ULL)
        cdef int layer, state, beyond = self.b.graph.states
        for layer in range(self.winning.layers):
            for state in range(self.good):
                self.winning.row(layer, state)[self.words - 1] = (1ULL << beyond % 64) - 1
                if max(layer, state) >= beyond:
                    memset(self.winning.row(layer, state), 0, self.words * sizeof(uint64_t))
        return self.enter(SURVIVING)

    cdef int enter(self, int stage) except -1:
        cdef int words = self.words * (2 if stage == GAINING else 1), layers = 64 * words if self.has_three else 1
        self.stage = stage
        self.target, self.answered = BitMatrices(layers, words), BitMatrices(layers, words)
        self.stepped, self.reached = BitMatrices(layers if self.has_three else 0, words), BitMatrices(layers, words)
        self.scratch, self.mirrored = BitMatrices(1, words), BitMatrices(1, words)
        spend(self.meter, 8 * self.target.bits.size())
        self.put_winning(self.target, self.all_good() if stage == GAINING else 0)
        return self.start_pass()

    cdef inline int all_good(self) noexcept nogil:
        """A *corner* of a table has a bit for each pebble that is good there."""
        return 7 if self.has_three else 3

    cdef void put_winning(self, BitMatrices table, int corner) noexcept nogil:
        cdef int layer, state
        cdef uint64_t* row
        for layer in range(self.winning.layers):
            for state in range(self.good):
                row = table.row(layer + self.good * (corner >> 2), state + self.good * (corner >> 1 & 1))
                memcpy(row + self.words * (corner & 1), self.winning.row(layer, state), self.words * sizeof(uint64_t))

    cdef int start_pass(self) except -1 nogil:
        """To be good never wins a game, it only ends a round sooner. So all that can be found is in `winning`."""
        cdef int corner
        self.letter = 0
        self.answered.bits.fill(self.answered.bits.size(), 0)
        for corner in range(self.all_good() if self.stage == GAINING else 1):
            self.put_winning(self.answered, corner)
        return spend(self.meter, 8 + self.answered.bits.size() // 2)

    cdef int list_successors(self, int letter) except -1 nogil:
        cdef int state
        cdef size_t i
        cdef Edge edge
        cdef vector[int] taken
        ready(self.b)
        for state in range(self.b.graph.states):
            taken.clear()
            gather(self.b, state, letter, taken)
            for i in range(taken.size()):
                edge = self.b.graph.edges[taken[i]]
                if edge.flags & INSIDE:
                    self.successors.push_back(edge.target + (self.good if edge.flags & GAINS else 0))
            self.first.push_back(checked_number(self.successors.size()))
        return 0

    cdef inline const int* first_successor(self, size_t letter, int pebble) noexcept nogil:
        return self.first.data() + letter * self.b.graph.states + pebble - self.good * (pebble >= self.good)

    cdef int step_back(self, const uint64_t* source, uint64_t* result, size_t words) except -1 nogil:
        """Each pebble has so many words, a row or a layer. They become the union of those of its successors."""
        cdef const int* first = self.first_successor(self.letter, 0)
        cdef int corners = self.target.words // self.words, states = self.b.graph.states
        if words == 2:  # with a constant, the compiler unrolls the short rows that take most of the time
            self.unite_successors(source, result, 2)
        elif words == 4:
            self.unite_successors(source, result, 4)
        else:
            self.unite_successors(source, result, words)
        return spend(self.meter, corners * (first[states] - first[0] + states) * (1 + words // 8))

    cdef inline void unite_successors(self, const uint64_t* source, uint64_t* result, size_t words) noexcept nogil:
        """What belongs to no pebble is left as it is, and so stays 0."""
        cdef int corner, state, at, successor, good = self.good, states = self.b.graph.states
        cdef int shift = good if self.stage == SURVIVING else 0
        cdef const int* first = self.first_successor(self.letter, 0)
        cdef const int* successors = self.successors.data()
        cdef uint64_t* row
        for corner in range(self.target.words // self.words):
            for state in range(states):
                row = result + (corner * good + state) * words
                memset(row, 0, words * sizeof(uint64_t))
                for at in range(first[state], first[state + 1]):
                    successor = successors[at]
                    successor += -shift if successor >= good else corner * good
                    unite(row, source + successor * words, words)

    cdef int step_each_pebble_back(self) except -1 nogil:
        """`reached` gets the positions from which a step of each pebble leads into `target`."""
        cdef int layer, words = self.target.words
        cdef const uint64_t* source = self.target.row(0, 0)
        if self.has_three:
            self.step_back(source, self.stepped.row(0, 0), self.scratch.bits.size())
            source = self.stepped.row(0, 0)
        for layer in range(self.target.layers):
            if layer % self.good < self.b.graph.states:
                self.step_back(source + layer * self.scratch.bits.size(), self.scratch.row(0, 0), words)
                self.mirrored.transpose(self.scratch)
                self.step_back(self.mirrored.row(0, 0), self.reached.row(layer, 0), words)
                spend(self.meter, 16 + 2 * self.scratch.bits.size())
        return 0

    cdef int find_splits(self) except -1 nogil:
        """Pebbles may also come from fewer: all from one that is `alone`, or three from a pair in `mirrored`."""
        cdef int words = self.target.words, pebble
        self.alone.fill(words, 0)
        for pebble in range(64 * words):
            if has_bit(self.reached.row(pebble * self.has_three, pebble), pebble):
                set_bit(self.alone.data(), pebble)
            if self.has_three:
                memcpy(self.scratch.row(0, pebble), self.reached.row(pebble, pebble), words * sizeof(uint64_t))
        if self.has_three:
            self.mirrored.transpose(self.scratch)
            unite(self.mirrored.row(0, 0), self.scratch.row(0, 0), self.scratch.bits.size())
        else:
            self.mirrored.bits.fill(self.mirrored.bits.size(), 0)
        return 0

    cdef bint answer_letter(self) except -1 nogil:
        """Keep the positions that have an answer to the next letter. Returns whether the pass is over."""
        cdef int words = self.target.words, states = self.b.graph.states, layer, corner, pebble, word
        cdef uint64_t left = 0, anyway
        cdef uint64_t* row
        cdef const uint64_t* enough
        cdef const uint64_t* reached
        cdef const uint64_t* split
        self.step_each_pebble_back()
        self.find_splits()
        for layer in range(self.target.layers):
            if layer % self.good >= states:
                continue
            self.enough.copy(self.alone)  # the pebbles that, with that of the layer, need no other
            unite(self.enough.data(), self.mirrored.row(0, layer), words)
            if self.has_three and has_bit(self.alone.data(), layer):
                self.enough.fill(words, ~0ULL)
            enough = self.enough.data()
            for corner in range(words // self.words):
                for pebble in range(corner * self.good, corner * self.good + states):
                    row, reached = self.answered.row(layer, pebble), self.reached.row(layer, pebble)
                    split, anyway = self.mirrored.row(0, pebble), -<uint64_t>has_bit(enough, pebble)
                    for word in range(words):
                        row[word] &= reached[word] | enough[word] | split[word] | anyway
                        left |= row[word]
        self.letter += 1
        return self.letter == self.letters.size() or not left

    cdef int end_pass(self) except -1 nogil:
        cdef bint is_stable
        self.passes += 1
        if self.stage == GAINING:
            self.put_winning(self.answered, self.all_good())
        is_stable = memcmp(self.answered.bits.data(), self.target.bits.data(), 8 * self.target.bits.size()) == 0
        self.target.bits.swap(self.answered.bits)
        if self.stage == GAINING and self.covers_winning():
            self.finished = self.has_wins = True
        elif self.stage == SURVIVING or is_stable:
            self.finished = not self.shrink_winning()
        if self.finished:
            return 0
        if not is_stable:
            return self.start_pass()
        with gil:
            return self.enter(GAINING if self.stage == SURVIVING else SURVIVING)

    cdef bint covers_winning(self) noexcept nogil:
        cdef int layer, state
        for layer in range(self.winning.layers):
            for state in range(self.b.graph.states):
                if not within(self.winning.row(layer, state), self.target.row(layer, state), self.words):
                    return False
        return True

    cdef bint shrink_winning(self) noexcept nogil:
        """To what is in `target`. Returns whether anything is left."""
        cdef int layer, state, word
        cdef uint64_t left = 0
        for layer in range(self.winning.layers):
            for state in range(self.b.graph.states):
                for word in range(self.words):
                    self.winning.row(layer, state)[word] &= self.target.row(layer, state)[word]
                    left |= self.winning.row(layer, state)[word]
        return left != 0
