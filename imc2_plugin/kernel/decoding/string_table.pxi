"""Numbers the distinct names of a file without making a Python object for each occurrence."""

# From scanning.pxi: PyUnicode_AsUTF8AndSize

cimport cython
from libc.stdint cimport uint64_t
from libc.string cimport memcmp, memcpy

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport IntMap, column, entry, scramble


cdef inline uint64_t hash_text(const char* start, const char* end) noexcept nogil:
    cdef uint64_t digest = end - start, chunk
    while end - start >= 8:
        memcpy(&chunk, start, 8)
        digest = scramble(digest ^ chunk)
        start += 8
    chunk = 0
    while start < end:
        chunk = chunk << 8 | <unsigned char>start[0]
        start += 1
    return scramble(scramble(digest) ^ chunk)


@cython.final
cdef class StringTable:
    """UTF-8 strings, numbered in the order of their first appearance."""

    cdef vector[char] text
    cdef vector[int] bounds
    cdef IntMap numbers

    def __cinit__(self):
        self.numbers = IntMap()
        self.text.reserve(64)
        self.bounds.push_back(0)

    cdef int intern(self, const char* start, const char* end) except -1 nogil:
        cdef uint64_t key = hash_text(start, end)
        cdef int* number = entry(self.numbers, key)
        cdef size_t length = end - start, used = self.text.size()
        cdef int begin
        while number[0] >= 0:
            begin = self.bounds[number[0]]
            if <size_t>(self.bounds[number[0] + 1] - begin) == length:
                if memcmp(self.text.data() + begin, start, length) == 0:
                    return number[0]
            key += 1
            number = entry(self.numbers, key)
        if used + length > 0x7FFFFFFF:
            raise MemoryError()
        self.text.resize(used + length)
        memcpy(self.text.data() + used, start, length)
        self.bounds.push_back(self.text.size())
        number[0] = self.size() - 1
        return number[0]

    cdef int add(self, str string) except -1:
        cdef Py_ssize_t length
        cdef const char* start = PyUnicode_AsUTF8AndSize(string, &length)
        return self.intern(start, start + length)

    cdef int size(self) noexcept nogil:
        return self.bounds.size() - 1

    cdef const char* start(self, int number) noexcept nogil:
        """A string ends where the next one starts, and with no NUL."""
        return self.text.data() + self.bounds[number]

    cdef list strings(self):
        cdef const char* text = self.text.data()
        cdef int i
        return [text[self.bounds[i]:self.bounds[i + 1]].decode("utf-8") for i in range(self.size())]

    cdef tuple packed(self):
        """All the text, and the offsets at which each string starts and the last one ends."""
        cdef vector[int] bounds
        bounds.copy(self.bounds)
        return self.text.data()[:self.text.size()], column(bounds)
