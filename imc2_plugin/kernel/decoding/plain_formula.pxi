"""Decodes a formula of LTL that can be read in only one way, with no parser.

Its names start in lower case, and its operators are those that Spot and Spin print. It gives the parts in the order
in which the parser would, since certificates rest on that order. On anything else it gives up, and reports no error.
"""

# From scanning.pxi: PyUnicode_AsUTF8AndSize, Scanner, is_in_word, is_letter, read_plain_number, skip_space, starts_with

cimport cython
from libc.string cimport strlen

from imc2_plugin.kernel.core.containers cimport vector

from imc2_plugin.support import limits

cdef enum Binding:  # from the loosest to the tightest
    PARENTHESIS
    IMPLICATION
    DISJUNCTION
    EXCLUSION
    CONJUNCTION
    TEMPORAL
    PREFIX

cdef object new_tuple = tuple.__new__  # a named tuple's own constructor is written in Python


cdef struct Pending:  # an operator whose last operand is still being read
    Binding binding
    int operands


def plain_formula(str text not None, reserved, type part_type not None):
    """Its parts and its names, or None. The `reserved` words are no plain names, in any mixture of cases."""
    cdef Py_ssize_t length
    cdef PlainFormula formula = PlainFormula(reserved, part_type)
    cdef const char* start = PyUnicode_AsUTF8AndSize(text, &length)
    return (tuple(formula.parts), tuple(formula.names)) if formula.read(start, start + length) else None


cdef inline bint is_prefix_letter(char c) noexcept:
    return c == b"X" or c == b"F" or c == b"G"


@cython.final
cdef class PlainFormula(Scanner):
    cdef object reserved, part_type
    cdef list parts
    cdef dict names
    cdef list operands  # the parts that no operator has taken yet
    cdef vector[Pending] pending
    cdef list operators  # for each of the pending: its name, with the first and the last step that it looks at

    def __cinit__(self, reserved, part_type):
        self.reserved, self.part_type = reserved, part_type
        self.parts, self.names, self.operands, self.operators = [], {}, [], []

    cdef bint read(self, const char* start, const char* end) except -1:
        self.at = skip_space(start)
        while True:
            while self.read_opening():
                pass
            if not self.read_atom():
                return False
            while self.take(b")"):
                self.apply_tighter_than(PARENTHESIS)
                if self.pending.empty():
                    return False
                self.pending.pop_back()
                self.operators.pop()
            if self.at == end:
                self.apply_tighter_than(PARENTHESIS)
                return self.pending.empty()
            if not self.read_infix():
                return False

    cdef bint take_word(self, const char* word) noexcept:
        """Directly before a parenthesis it could be the name of a function."""
        if not starts_with(self.at, word) or is_in_word(self.at[strlen(word)]) or self.at[strlen(word)] == b"(":
            return False
        return self.take(word)

    cdef bint read_opening(self) except -1:
        """A parenthesis, or what stands before its only operand."""
        if self.take(b"("):
            return self.push(PARENTHESIS, 0, None)
        if self.take(b"!"):
            return self.push(PREFIX, 1, ("!", 0, None))
        if self.take(b"[]"):
            return self.push(PREFIX, 1, ("G", 0, None))
        if self.take(b"<>"):
            return self.push(PREFIX, 1, ("F", 0, None))
        if not is_prefix_letter(self.at[0]):
            return False
        return self.read_bounded() if self.at[1] == b"[" else self.read_prefix_letters()

    cdef bint read_prefix_letters(self) except -1:
        """As in GF a, or GFp1. In Grant or in F1 they may belong to a name."""
        cdef const char* rest = self.at
        while is_prefix_letter(rest[0]):
            rest += 1
        cdef bint is_short_name = b"a" <= rest[0] <= b"z" and not is_letter(rest[1])
        if is_in_word(rest[0]) and not is_short_name:
            return False
        while self.at < rest:
            self.push(PREFIX, 1, ("X", 1, 1) if self.at[0] == b"X" else (chr(self.at[0]), 0, None))
            self.at += 1
        self.at = skip_space(rest)
        return True

    cdef bint read_bounded(self) except -1:
        """X[3], F[1:3] or G[1:3]."""
        cdef int first, last
        cdef const char* at = read_plain_number(self.at + 2, &first)
        last = first
        if at != NULL and self.at[0] != b"X":
            at = read_plain_number(at + 1, &last) if at[0] == b":" else NULL
        if at == NULL or at[0] != b"]" or not first <= last <= limits.BOUNDED_STEPS:
            return False
        self.push(PREFIX, 1, (chr(self.at[0]), first, last))
        self.at = skip_space(at + 1)
        return True

    cdef bint read_atom(self) except -1:
        cdef const char* last = self.at
        if self.take_word(b"1") or self.take_word(b"true"):
            return self.add_part("true", (), "", 0, None)
        if self.take_word(b"0") or self.take_word(b"false"):
            return self.add_part("false", (), "", 0, None)
        if not b"a" <= self.at[0] <= b"z":
            return False
        while is_in_word(last[0]):
            last += 1
        name = self.at[:last - self.at].decode("ascii")
        if name not in self.names and name.lower() in self.reserved:
            return False
        self.at = skip_space(last)
        return self.add_part("atom", (), self.names.setdefault(name, name), 0, None)

    cdef bint read_infix(self) except -1:
        cdef char letter = self.at[0]
        if self.take(b"&&") or self.take(b"&"):
            return self.join(CONJUNCTION, "&")
        if self.take(b"||") or self.take(b"|"):
            return self.join(DISJUNCTION, "|")
        if self.take(b"->"):
            return self.group_to_the_right(IMPLICATION, "->")
        if self.take(b"<->"):
            return self.group_to_the_right(IMPLICATION, "<->")
        if self.take_word(b"U") or self.take_word(b"R") or self.take_word(b"W") or self.take_word(b"M"):
            return self.group_to_the_right(TEMPORAL, chr(letter))
        if self.take_word(b"xor"):  # it groups to the left, so an earlier one is applied too
            self.apply_tighter_than(DISJUNCTION)
            return self.push(EXCLUSION, 2, ("xor", 0, None))
        return False

    cdef bint join(self, Binding binding, str operator) except -1:
        """For those that take any number of operands."""
        self.apply_tighter_than(binding)
        if self.pending.empty() or self.pending.back().binding != binding:
            return self.push(binding, 2, (operator, 0, None))
        self.pending[self.pending.size() - 1].operands += 1
        return True

    cdef bint group_to_the_right(self, Binding binding, str operator) except -1:
        self.apply_tighter_than(binding)
        return self.push(binding, 2, (operator, 0, None))

    cdef bint push(self, Binding binding, int operands, tuple operator) except -1:
        self.pending.push_back(Pending(binding, operands))
        self.operators.append(operator)
        return True

    cdef int apply_tighter_than(self, Binding binding) except -1:
        cdef Py_ssize_t kept
        while not self.pending.empty() and self.pending.back().binding > binding:
            kept = len(self.operands) - self.pending.back().operands
            self.pending.pop_back()
            operator, first, last = self.operators.pop()
            operands = tuple(self.operands[kept:])
            del self.operands[kept:]
            self.add_part(operator, operands, "", first, last)
        return 0

    cdef bint add_part(self, str operator, tuple operands, str name, first, last) except -1:
        self.operands.append(len(self.parts))
        self.parts.append(new_tuple(self.part_type, (operator, operands, name, first, last)))
        return True
