"""Numbers sequences of integers. Two get one number only if they are equal: a hash alone never decides."""

# From int_map.pxd: IntMap, bytes_of, entry
# From randomness.pxd: scramble

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t, uint8_t
from libc.string cimport memcmp, memcpy

from imc2_plugin.kernel.core.containers cimport vector


@cython.final
cdef class SequenceTable:
    """The integers must not be negative. Small ones take one byte each."""

    def __cinit__(self):
        self.numbers = IntMap()
        self.bounds.push_back(0)

    cdef int intern(self, vector[int]& values) except -1 nogil:
        cdef size_t length = 0, i
        cdef uint32_t value
        cdef uint64_t key = 0, chunk
        if self.draft.size() < 5 * values.size() + 8:
            self.draft.resize(5 * values.size() + 8)
        cdef uint8_t* draft = self.draft.data()
        for i in range(values.size()):
            value = values[i]
            while value > 127:
                draft[length] = value & 127 | 128
                length += 1
                value >>= 7
            draft[length] = value
            length += 1
        memcpy(draft + length, &key, 8)
        key = length
        for i in range(0, length, 8):
            memcpy(&chunk, draft + i, 8)
            key = scramble(key ^ chunk)
        cdef int* number = entry(self.numbers, key)
        while number[0] >= 0:
            if self.bounds[number[0] + 1] - self.bounds[number[0]] == length:
                if length == 0 or memcmp(&self.data[self.bounds[number[0]]], draft, length) == 0:
                    return number[0]
            key += 1
            number = entry(self.numbers, key)
        number[0] = checked_number(self.size())
        self.data.insert(self.data.end(), self.draft.begin(), self.draft.begin() + length)
        self.bounds.push_back(self.data.size())
        return number[0]

    cdef int read(self, int number, vector[int]& values) except -1 nogil:
        cdef size_t at, count = 0
        cdef int value = 0, shift = 0
        values.resize(self.bounds[number + 1] - self.bounds[number])
        for at in range(self.bounds[number], self.bounds[number + 1]):
            value |= (self.data[at] & 127) << shift
            shift += 7
            if self.data[at] < 128:
                values[count] = value
                count += 1
                value = shift = 0
        values.resize(count)
        return 0

    cdef size_t size(self) noexcept nogil:
        return self.bounds.size() - 1

    cdef int64_t memory(self) noexcept nogil:
        return self.data.capacity() + self.bounds.capacity() * sizeof(size_t) + bytes_of(self.numbers)
