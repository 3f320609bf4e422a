"""The packed states whose hashes end alike. In each phase of a round, only one thread touches a shard.

Two states get one number only if all their words are equal: a hash alone never decides.
"""

# From packing.pxi: hash_of_packed

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport Meter, spend
from imc2_plugin.kernel.core.prefetch cimport prefer_huge_pages, prefetch

cpdef enum:
    SHARD_BITS = 4
    SHARD_COUNT = 1 << SHARD_BITS

cdef enum:
    FIRST_SEATS = 64
    LOOK_AHEAD = 16  # so many lookups ahead a seat is asked for, and half as many ahead the state on it


@cython.final
cdef class Shard:
    """The *id* of a state is its number here, followed by the bits that number the shard.

    A *parcel* brings a state to its shard. It has a word with the hash and the id of the sender, and then the state.
    """

    cdef int words  # of a state
    cdef vector[uint64_t] states
    cdef size_t count
    # A seat is 0, or has a number plus 1 in its low bits, and a part of the hash in those that the number leaves.
    cdef vector[uint32_t] seats
    cdef vector[uint32_t] notes  # for each state its parent's id; or later, the arcs that still lead to it
    cdef vector[uint32_t] unblocked  # the states to which no arc leads any more
    cdef size_t done  # of the states, or of those that are unblocked
    cdef vector[uint64_t] outboxes[SHARD_COUNT]
    cdef int64_t work
    cdef bint is_waiting  # for a position or a move of the monitor, before it can go on
    cdef bint is_at_violation, is_partial

    def __cinit__(self):
        self.words = 1
        self.seats.resize(FIRST_SEATS)

    cdef inline size_t memory(self) noexcept nogil:
        return self.states.size() * sizeof(uint64_t) + (self.seats.size() + 2 * self.count) * sizeof(uint32_t)

    cdef inline const uint64_t* state(self, size_t number) noexcept nogil:
        return self.states.data() + number * self.words

    cdef inline void expect(self, uint32_t hash) noexcept nogil:
        prefetch(&self.seats[hash & self.seats.size() - 1])

    cdef inline void expect_state(self, uint32_t hash) noexcept nogil:
        """With no branch, as none could be predicted. Where there is no such state, it asks for the first."""
        cdef uint32_t mask = self.seats.size() - 1, first = self.seats[hash & mask] ^ hash & ~mask
        cdef uint32_t second = self.seats[(hash + 1) & mask] ^ hash & ~mask
        prefetch(self.state((min(first, second) - 1) * (min(first, second) - 1 < mask)))

    cdef inline uint32_t* seat_of(self, const uint64_t* state, uint32_t hash) noexcept nogil:
        """The one that it has, or else the free one that it would get."""
        cdef uint32_t* seats = self.seats.data()
        cdef uint32_t mask = self.seats.size() - 1, at = hash & mask
        while seats[at]:
            if (seats[at] ^ hash) <= mask and is_same_state(self.state((seats[at] & mask) - 1), state, self.words):
                break
            at = (at + 1) & mask
        return &seats[at]

    cdef inline uint32_t number_of(self, const uint64_t* state, uint32_t hash) noexcept nogil:
        """It has to be here."""
        return (self.seat_of(state, hash)[0] & self.seats.size() - 1) - 1

    cdef inline int add(self, const uint64_t* state, uint32_t hash, uint32_t parent) except -1 nogil:
        """Unless it is here. There has to be room."""
        cdef uint32_t* seat = self.seat_of(state, hash)
        cdef int word
        if seat[0] == 0:
            self.count += 1
            seat[0] = hash & ~(self.seats.size() - 1) | self.count
            self.notes.push_back(parent)
            for word in range(self.words):
                self.states.push_back(state[word])
        return 0

    cdef inline int make_room(self, size_t more, Meter meter) except -1 nogil:
        cdef size_t seats = self.seats.size()
        while 4 * (self.count + more) > 3 * seats:
            seats *= 2
        return self.reseat(seats, meter) if seats > self.seats.size() else 0

    cdef int reseat(self, size_t size, Meter meter) except -1 nogil:
        cdef uint32_t hashes[LOOK_AHEAD]
        cdef uint32_t mask = size - 1, hash, at
        cdef size_t number
        self.seats.clear()
        self.seats.reserve(size)
        prefer_huge_pages(self.seats.data(), size * sizeof(uint32_t))
        self.seats.resize(size)
        for number in range(self.count + LOOK_AHEAD):
            if number >= LOOK_AHEAD:
                hash = hashes[number % LOOK_AHEAD]
                at = hash & mask
                while self.seats[at]:
                    at = (at + 1) & mask
                self.seats[at] = hash & ~mask | number - LOOK_AHEAD + 1
            if number < self.count:
                hashes[number % LOOK_AHEAD] = hash_in_shard(hash_of_packed(self.state(number), self.words))
                self.expect(hashes[number % LOOK_AHEAD])
            spend(meter, 1)
        self.work += self.count
        return self.lay_out(self.words)

    cdef int lay_out(self, int words) except -1 nogil:
        """Gives each state so many words, with room for as many states as the seats allow."""
        cdef vector[uint64_t] states
        cdef size_t number, room = self.seats.size() * 3 // 4 * words
        states.reserve(room)
        prefer_huge_pages(states.data(), room * sizeof(uint64_t))
        if words == self.words:
            states.insert(states.end(), self.states.begin(), self.states.end())
        for number in range(0 if words == self.words else self.count):
            states.insert(states.end(), self.state(number), self.state(number + 1))
            states.resize((number + 1) * words)
        self.states.swap(states)
        self.words = words
        self.work += self.states.size() // 2
        return 0


cdef inline int shard_of(uint64_t hash_or_id) noexcept nogil:
    return hash_or_id & SHARD_COUNT - 1


cdef inline uint32_t hash_in_shard(uint64_t hash) noexcept nogil:
    return hash >> 32


cdef inline bint is_same_state(const uint64_t* one, const uint64_t* other, int words) noexcept nogil:
    cdef uint64_t differences = 0
    cdef int word
    for word in range(words):
        differences |= one[word] ^ other[word]
    return differences == 0
