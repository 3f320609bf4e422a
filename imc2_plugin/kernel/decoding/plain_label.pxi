"""Decodes the labels that tools write nearly always: sums of cubes, each perhaps in parentheses."""

# From scanning.pxi: PyUnicode_AsUTF8AndSize, poll_now_and_then, read_plain_number, skip_space

from libcpp.algorithm cimport sort, unique

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport listed


cdef const char* read_cube(const char* at, int propositions, vector[int]& literals, bint* false) except? NULL:
    cdef bint positive
    cdef int proposition
    while True:
        positive = at[0] != b"!"
        if not positive:
            at = skip_space(at + 1)
        if at[0] == b"t" or at[0] == b"f":
            false[0] |= (at[0] == b"f") == positive
            at = skip_space(at + 1)
        else:
            at = read_plain_number(at, &proposition)
            if at == NULL or proposition >= propositions:
                return NULL
            literals.push_back(2 * proposition + positive)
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
    return None if length < 3 else cubes_between(start, start + length, propositions)


cdef tuple cubes_between(const char* start, const char* end, int propositions):
    """The last character is a closing bracket, at which every step stops."""
    cdef const char* at = start
    cdef vector[int] literals
    cdef bint false, enclosed
    cdef size_t count = 0
    literals.reserve(min(propositions, end - start))
    cubes = {}
    while True:
        count += 1
        poll_now_and_then(count)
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
            return tuple(cubes) if at == end - 1 else None
