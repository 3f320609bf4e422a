"""Decodes the labels that tools write nearly always: sums of cubes, each perhaps in parentheses."""

from libcpp.algorithm cimport sort, unique

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport listed

from imc2_plugin.support.clock import checkpoint

cdef enum:
    CUBES_BETWEEN_POLLS = 1 << 12


cdef const char* read_cube(const char* at, int propositions, vector[int]& literals, bint* false) except? NULL:
    cdef bint positive
    cdef int proposition
    while True:
        positive = at[0] != b"!"
        if not positive:
            at = skip_space(at + 1)
        if at[0] == b"t" or at[0] == b"f":
            false[0] |= (at[0] == b"f") == positive
            at += 1
        elif is_digit(at[0]) and not (at[0] == b"0" and is_digit(at[1])):
            at = read_number(at, &proposition)
            if proposition >= propositions:
                return NULL
            literals.push_back(2 * proposition + positive)
        else:
            return NULL
        at = skip_space(at)
        if at[0] != b"&":
            return at
        at = skip_space(at + 1)


cdef bint normalize(vector[int]& literals) noexcept:
    """Sort the literals and drop repeats. Returns whether they are consistent."""
    cdef size_t i
    sort(literals.begin(), literals.end())
    literals.erase(unique(literals.begin(), literals.end()), literals.end())
    for i in range(1, literals.size()):
        if literals[i] >> 1 == literals[i - 1] >> 1:
            return False
    return True


def plain_cubes(str text not None, int propositions):
    """The cubes of a text in brackets or parentheses; None leaves it, and any error in it, to the grammar."""
    cdef Py_ssize_t length
    cdef const char* start = PyUnicode_AsUTF8AndSize(text, &length)
    cdef const char* at = start
    cdef vector[int] literals
    cdef bint false, enclosed
    cdef size_t count = 0
    if length < 3:
        return None
    cubes = {}
    while True:
        count += 1
        if count % CUBES_BETWEEN_POLLS == 0:
            checkpoint()
        at = skip_space(at + 1)
        enclosed = at[0] == b"("
        literals.clear()
        false = False
        at = read_cube(skip_space(at + enclosed), propositions, literals, &false)
        if at == NULL or (enclosed and at[0] != b")"):
            return None
        at = skip_space(at + enclosed)
        if not false and normalize(literals):
            cubes[tuple(listed(literals))] = None
        if at[0] != b"|":
            return tuple(cubes) if at == start + length - 1 else None
