"""Numbers states exactly, and in few bytes. Two get one number only if they are equal: a hash alone never decides."""

# From agenda.pxi: NONE
# From steps.pxi: Change

cimport cython
from libc.stdint cimport UINT32_MAX, int64_t, uint32_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport Meter, checked_number, scramble, spend

cdef enum:
    BLOCK_WORDS = 8
    FIRST_BERTHS = 64
    RECORD_HEADER = 2  # its number and its length


cdef struct Berth:
    uint32_t hash
    uint32_t at  # where the words of a record start, or 0


@cython.final
cdef class WordTable:
    """Numbers strings of words, from 0. Zeros at the end do not count."""

    cdef Meter meter
    cdef vector[uint32_t] records
    cdef vector[Berth] berths
    cdef size_t count

    def __cinit__(self, Meter meter not None):
        self.meter = meter
        self.clear()

    cdef inline int clear(self) except -1 nogil:
        self.records.clear()
        self.berths.fill(FIRST_BERTHS, Berth(0, 0))
        self.count = 0
        return 0

    cdef inline int intern(self, const uint32_t* words, size_t length) except -1 nogil:
        cdef uint64_t mixed = 0
        cdef size_t i, mask = self.berths.size() - 1
        while length and words[length - 1] == 0:
            length -= 1
        for i in range(length):
            mixed = (mixed ^ words[i]) * 0x9E3779B97F4A7C15ULL
            mixed ^= mixed >> 29
        cdef uint32_t hash = scramble(mixed)
        i = hash & mask
        while self.berths[i].at:
            if self.berths[i].hash == hash and self.is_at(self.berths[i].at, words, length):
                return self.records[self.berths[i].at - RECORD_HEADER]
            i = (i + 1) & mask
        if self.records.size() + length + RECORD_HEADER >= UINT32_MAX:
            raise MemoryError()
        self.records.push_back(checked_number(self.count))
        self.records.push_back(length)
        self.berths[i] = Berth(hash, self.records.size())
        self.records.insert(self.records.end(), words, words + length)
        self.count += 1
        if 8 * self.count > 5 * mask:
            self.grow()
        return self.count - 1

    cdef inline bint is_at(self, size_t at, const uint32_t* words, size_t length) noexcept nogil:
        cdef size_t i
        if self.records[at - 1] != length:
            return False
        for i in range(length):
            if self.records[at + i] != words[i]:
                return False
        return True

    cdef int grow(self) except -1 nogil:
        cdef vector[Berth] grown
        cdef size_t mask = 2 * self.berths.size() - 1, i, at
        grown.reserve(mask + 1)
        while grown.size() <= mask:  # in portions, to look at the clock
            grown.resize(min(mask + 1, grown.size() + (1 << 20)))
            spend(self.meter, min(mask, <size_t>1 << 20) // 2)
        for i in range(self.berths.size()):
            if self.berths[i].at:
                at = self.berths[i].hash & mask
                while grown[at].at:
                    at = (at + 1) & mask
                grown[at] = self.berths[i]
                spend(self.meter, 1)
        self.berths.swap(grown)
        return 0

    cdef inline size_t memory(self) noexcept nogil:
        return self.records.size() * sizeof(uint32_t) + self.berths.size() * sizeof(Berth) * 3 // 2


@cython.final
cdef class StateStore:
    """It follows a system by the bits that flip in its parts, such as places or components.

    A bit gets a position when it first flips, so what has never changed takes no room. A record has the state of the
    monitor, the first block of bits, and a number for each further block, which most states share with others.
    """

    cdef WordTable records, blocks
    cdef vector[uint32_t] record, words
    cdef vector[int] lowest_position, next_position  # of each part, and after each position
    cdef vector[int] stale  # blocks whose numbers in `record` are out of date
    cdef vector[char] is_stale

    def __cinit__(self, Meter meter not None):
        self.records, self.blocks = WordTable(meter), WordTable(meter)
        self.blocks.intern(NULL, 0)
        self.record.resize(1)

    cdef inline int flip(self, const Change* changes, size_t count) except -1 nogil:
        """Doing it again undoes it."""
        cdef size_t i
        cdef uint64_t bits
        cdef int position
        for i in range(count):
            if <size_t>changes[i].part >= self.lowest_position.size():
                self.lowest_position.resize(changes[i].part + 1, NONE)
            if self.lowest_position[changes[i].part] == NONE:
                self.lowest_position[changes[i].part] = self.new_position()
            position, bits = self.lowest_position[changes[i].part], changes[i].bits
            while True:
                if bits & 1:
                    self.flip_bit(position)
                bits >>= 1
                if not bits:
                    break
                if self.next_position[position] == NONE:
                    self.new_position()
                    self.next_position[position] = self.next_position.size() - 1
                position = self.next_position[position]
        return 0

    cdef inline int flip_bit(self, int position) except -1 nogil:
        cdef int word = position >> 5, block = word // BLOCK_WORDS - 1
        if block < 0:
            self.record[1 + word] ^= 1U << (position & 31)
            return 0
        self.words[word - BLOCK_WORDS] ^= 1U << (position & 31)
        if not self.is_stale[block]:
            self.is_stale[block] = True
            self.stale.push_back(block)
        return 0

    cdef int new_position(self) except -1 nogil:
        cdef int position = checked_number(self.next_position.size())
        self.next_position.push_back(NONE)
        if position < 32 * BLOCK_WORDS:
            self.record.resize(2 + position // 32)
        elif position % (32 * BLOCK_WORDS) == 0:
            self.record.push_back(0)
            self.is_stale.push_back(False)
            self.words.resize(self.words.size() + BLOCK_WORDS)
        return position

    cdef inline int number(self, int monitor_state) except -1 nogil:
        cdef int block
        self.records.meter.work += 12 + self.record.size() // 2 + 4 * self.stale.size()
        while not self.stale.empty():
            block = self.stale.back()
            self.stale.pop_back()
            self.is_stale[block] = False
            self.record[1 + BLOCK_WORDS + block] = self.blocks.intern(&self.words[block * BLOCK_WORDS], BLOCK_WORDS)
        self.record[0] = monitor_state
        return self.records.intern(self.record.data(), self.record.size())

    cdef inline size_t memory(self) noexcept nogil:
        return self.records.memory() + self.blocks.memory() + self.next_position.size() * sizeof(int)
