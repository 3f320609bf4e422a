"""Steps through UTF-8 text. Where no end is given, it relies on the NUL that ends every Python string."""

cimport cython
from libc.string cimport strlen, strncmp

from imc2_plugin.support.clock import checkpoint

cdef enum:
    ITEMS_BETWEEN_POLLS = 1 << 15


cdef extern from "Python.h":
    const char* PyUnicode_AsUTF8AndSize(object text, Py_ssize_t* size) except NULL


cdef inline int poll_now_and_then(size_t items_done) except -1:
    if items_done % ITEMS_BETWEEN_POLLS == ITEMS_BETWEEN_POLLS - 1:
        checkpoint()
    return 0


cdef inline bint is_space(char c) noexcept nogil:
    return c == b" " or c == b"\n" or c == b"\t" or c == b"\r"


cdef inline bint is_digit(char c) noexcept nogil:
    return b"0" <= c <= b"9"


cdef inline bint is_letter(char c) noexcept nogil:
    return b"a" <= c <= b"z" or b"A" <= c <= b"Z"


cdef inline bint is_in_word(char c) noexcept nogil:
    return is_letter(c) or is_digit(c) or c == b"_"


cdef inline bint starts_with(const char* at, const char* prefix) noexcept nogil:
    return at[0] == prefix[0] and strncmp(at, prefix, strlen(prefix)) == 0


cdef inline const char* skip_space(const char* at) noexcept nogil:
    while is_space(at[0]):
        at += 1
    return at


cdef inline const char* read_plain_number(const char* at, int* number) noexcept nogil:
    """Up to nine digits, which always fit, with no leading zero. Returns where the next token starts, or NULL."""
    cdef int value = 0, digits = 0
    while digits < 9 and is_digit(at[digits]):
        value = 10 * value + (at[digits] - <char>b"0")
        digits += 1
    number[0] = value
    if digits == 0 or is_digit(at[digits]) or (digits > 1 and at[0] == b"0"):
        return NULL
    return skip_space(at + digits)


cdef inline const char* closing_quote(const char* at, const char* end) noexcept nogil:
    """Of the string that starts here. NULL if none does, or if it is never closed."""
    if at[0] != b'"':
        return NULL
    at += 1
    while at < end and at[0] != b'"':
        at += 2 if at[0] == b"\\" else 1
    return at if at < end else NULL


cdef class Scanner:
    """Each method that reads moves the cursor `at` on to the next token, or returns False."""

    cdef const char* at

    @cython.final
    cdef bint take(self, const char* token) noexcept:
        if not starts_with(self.at, token):
            return False
        self.at = skip_space(self.at + strlen(token))
        return True
