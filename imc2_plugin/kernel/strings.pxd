from libcpp.vector cimport vector

from imc2_plugin.kernel.base cimport IntMap

cdef extern from "Python.h":
    const char* PyUnicode_AsUTF8AndSize(object text, Py_ssize_t* size) except NULL


cdef class StringTable:
    cdef vector[char] text
    cdef vector[int] bounds
    cdef IntMap numbers

    cdef int intern(self, const char* start, const char* end) except -1 nogil
    cdef int add(self, str string) except -1
    cdef int size(self) noexcept nogil
    cdef list strings(self)
    cdef tuple packed(self)


cdef inline bint is_space(char c) noexcept nogil:
    return c == b" " or c == b"\n" or c == b"\t" or c == b"\r"


cdef inline bint is_digit(char c) noexcept nogil:
    return b"0" <= c <= b"9"


# The scanners below rely on the NUL that ends every Python string.
cdef inline const char* skip_space(const char* at) noexcept nogil:
    while is_space(at[0]):
        at += 1
    return at


cdef inline const char* read_number(const char* at, int* number) noexcept nogil:
    """Read up to nine digits, which always fit."""
    cdef int value = 0, digits = 0
    while digits < 9 and is_digit(at[digits]):
        value = 10 * value + (at[digits] - 48)
        digits += 1
    number[0] = value
    return at + digits
