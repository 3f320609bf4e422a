"""The interface between the kinds of system and the sweep: from a packed state to the bits that each step flips.

Unlike `Steps`, it can jump to any state. Each thread has its own. What it has remembered may differ from thread to
thread, so neither its steps nor its `work` may depend on that.
"""

# From agenda.pxi: NONE
# From packing.pxi: MONITOR_BITS, MONITOR_MASK, MOST_PACKED_WORDS, Packing, PartBit
# From promela_code.pxi: ANY_INT
# From step_memo.pxi: StepMemo
# From steps.pxi: Change

from libc.stdint cimport int64_t, uint32_t, uint64_t

from imc2_plugin.kernel.core.bit_sets cimport lowest_bit
from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport Meter, afford, checked_number, require

cpdef enum:
    MOST_SWEPT_ATOMS = 64 - MONITOR_BITS

cdef enum:
    # An answer begins with its work and the number of its steps. These two have no steps.
    NO_STEPS = 0
    HOLDS = 1
    # A step has the atoms that it makes true and the number of its flips. Each flip has a word and a mask.
    STEP_ATOMS = 0
    STEP_FLIPS = 1
    STEP_HEADER = 2
    MOST_STEPS_OF_AN_ANSWER = 1 << 16
    SAVING_OF_THE_MEMO = 8  # an answer counts as this many times less work than it first took


cdef class Expander:
    cdef Meter meter
    cdef Packing packing
    cdef int atoms
    cdef int* values  # of the parts, in the state in hand
    cdef uint64_t packed[MOST_PACKED_WORDS]  # that state
    # What `expand` has found.
    cdef vector[int] steps  # where each begins in `answers`
    cdef uint64_t valuation  # of the atoms that speak of the state
    cdef int64_t work
    cdef bint lacks_position
    cdef bint is_partial  # whether it has ever met a state whose steps it cannot list
    # What it remembers.
    cdef StepMemo memo
    cdef vector[uint64_t] answers
    cdef size_t answers_kept, most_bytes
    # What `work_out` has read, and room for what it changes.
    cdef const int* parts_read
    cdef int count_read
    cdef vector[Change] changes
    cdef vector[uint32_t] bits_flipped
    cdef uint64_t masks[MOST_PACKED_WORDS]

    cdef int set_up(self, int atoms, Meter meter) except -1:
        require(atoms <= MOST_SWEPT_ATOMS, "atom")
        self.atoms, self.meter, self.memo, self.answers_kept = atoms, meter, StepMemo(), HOLDS + 1
        return 0

    # What each kind of system says for itself.

    cdef int make_room(self, int parts) except -1 nogil:
        """So that `values` has so many."""
        return 0

    cdef int look_around(self) except -1 nogil:
        """Lists the steps, and sets the valuation."""
        return 0

    cdef int work_out(self, int subject, int index) except -1 nogil:
        """One of the questions of `ask`. Returns the number of steps that it has added; or of an atom, its truth."""
        return 0

    # What they all share.

    cdef inline bint expand(self, const uint64_t* state, int words) except -1 nogil:
        """False if a step flips a bit that has no position yet."""
        cdef uint64_t differences
        cdef PartBit owner
        cdef int word
        self.make_room(self.packing.parts)
        for word in range(words):
            differences = state[word] ^ self.packed[word]
            differences &= ~(<uint64_t>MONITOR_MASK if word == 0 else 0)
            self.packed[word] = state[word]
            while differences:
                owner = self.packing.owners[64 * word + lowest_bit(differences)]
                self.values[owner.part] ^= owner.bit
                differences &= differences - 1
        self.answers.resize(self.answers_kept)
        self.steps.clear()
        self.valuation, self.work, self.lacks_position = 0, 0, False
        self.look_around()
        afford(self.meter, <double>self.steps.size() * (words + 2) * 2 * sizeof(uint64_t))  # for their parcels
        return not self.lacks_position

    cdef inline int ask(self, uint64_t key, int subject, int count) except -1 nogil:
        """Lists the steps of so many questions. The key says all that their answers depend on without reading it."""
        cdef int index, answer, at, roots = self.memo.roots(key, count, self.has_room())
        for index in range(count):
            answer = NONE if roots == NONE else self.memo.find(roots + index, self.values)
            if answer == NONE:
                answer = self.learn(roots, subject, index, False)
            if answer != NO_STEPS:
                self.work += self.answers[answer] >> 32
                at = answer + 1
                for _ in range(<uint32_t>self.answers[answer]):
                    self.steps.push_back(at)
                    at += STEP_HEADER + 2 * self.answers[at + STEP_FLIPS]
        self.work += 1 + count
        return 0

    cdef inline int ask_atoms(self, uint64_t key, int subject) except -1 nogil:
        cdef int atom, answer, roots = self.memo.roots(key, self.atoms, self.has_room())
        for atom in range(self.atoms):
            answer = NONE if roots == NONE else self.memo.find(roots + atom, self.values)
            if answer == NONE:
                answer = self.learn(roots, subject, atom, True)
            self.valuation |= <uint64_t>(answer == HOLDS) << atom
        self.work += 2 * self.atoms
        return 0

    cdef inline int add_stutter(self) except -1 nogil:
        self.steps.push_back(self.answers.size())
        self.answers.resize(self.answers.size() + STEP_HEADER)
        return 0

    cdef inline bint has_room(self) noexcept nogil:
        return self.memo.memory() + self.answers.size() * sizeof(uint64_t) < self.most_bytes

    cdef int learn(self, int roots, int subject, int index, bint is_of_atom) except -1 nogil:
        cdef int64_t work, before = self.meter.work
        cdef int answer = checked_number(self.answers.size())
        self.answers.push_back(0)
        cdef int count = self.work_out(subject, index)
        if is_of_atom or count == 0:
            self.answers.pop_back()
            answer = HOLDS if count else NO_STEPS
        else:
            work = min((self.meter.work - before) // SAVING_OF_THE_MEMO, ANY_INT)
            self.answers[answer] = <uint64_t>work << 32 | count
        if roots != NONE and self.has_room() and not self.lacks_position:
            self.memo.add(roots + index, self.values, self.parts_read, self.count_read, answer)
            self.answers_kept = self.answers.size()
        return answer

    cdef int add_step(self, uint64_t atoms) except -1 nogil:
        """The one that makes the `changes`, which it clears. They may undo each other."""
        cdef size_t i, step = self.answers.size()
        cdef int word
        for i in range(self.changes.size()):
            if <size_t>self.changes[i].part >= self.bits_flipped.size():
                self.bits_flipped.resize(self.changes[i].part + 1)
            self.bits_flipped[self.changes[i].part] ^= self.changes[i].bits
        for i in range(self.changes.size()):
            self.move_into_masks(self.changes[i].part)
        self.changes.clear()
        afford(self.meter, 2.0 * (self.answers.size() - self.answers_kept) * sizeof(uint64_t))
        self.answers.push_back(atoms)
        self.answers.push_back(0)
        for word in range(self.packing.words()):
            if self.masks[word]:
                self.answers.push_back(word)
                self.answers.push_back(self.masks[word])
                self.answers[step + STEP_FLIPS] += 1
                self.masks[word] = 0
        return 0

    cdef inline int move_into_masks(self, int part) except -1 nogil:
        cdef uint32_t bits = self.bits_flipped[part]
        cdef int position
        self.bits_flipped[part] = 0
        while bits:
            position = self.packing.position(part, 1U << lowest_bit(bits))
            if position == NONE:
                self.lacks_position = True
            else:
                self.masks[position // 64] |= 1ULL << position % 64
            bits &= bits - 1
        return 0
