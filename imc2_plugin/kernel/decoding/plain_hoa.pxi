"""Decodes a whole HOA automaton of the kind that tools write, with no parser.

It takes only what the grammar takes, and reads it the same way. It reports no error: on anything unusual it gives up,
and the grammar then reads the text or says what is wrong with it.
"""

# From hoa_body.pxi: ABSENT, BodyError, HoaBody
# From plain_label.pxi: cubes_between
# From scanning.pxi: PyUnicode_AsUTF8AndSize, Scanner, closing_quote, is_digit, is_in_word, is_letter,
#     poll_now_and_then, read_plain_number, skip_space, starts_with
# From string_table.pxi: StringTable

cimport cython
from libc.string cimport memchr, strlen

from imc2_plugin.support import limits

cdef enum:
    UNDECLARED = -1


def plain_hoa(str text not None):
    """`Plain` of the stub, or None."""
    cdef Py_ssize_t length
    cdef const char* start = PyUnicode_AsUTF8AndSize(text, &length)
    cdef PlainHeader header = PlainHeader()
    if not header.read(start, start + length):
        return None
    cdef int bound = limits.STATES if header.states == UNDECLARED else header.states
    cdef HoaBody items = HoaBody(len(header.propositions), bound, "")
    try:
        if not is_the_end(items.read_items(header.at, header.end, 0), header.end):
            return None
        body = items.finish(header.starts, max(header.states, 0))
    except BodyError:
        return None
    labels = plain_labels(items.labels.table, len(header.propositions))
    marks = plain_marks(items.marks.table, header.sets)
    if labels is None or marks is None:
        return None
    mark_sets = []
    for of_state, of_edge in items.mark_pairs:
        if of_state != ABSENT and of_edge != ABSENT:  # their unions could outgrow the text
            return None
        mark_sets.append(marks[max(of_state, of_edge)])
    accepting_ends = frozenset([state for state, index in body["marked_ends"] if 0 in marks[index]])
    return body, header.propositions, header.sets, header.condition, labels, tuple(mark_sets), accepting_ends


cdef bint is_the_end(const char* at, const char* end) noexcept:
    return at != NULL and starts_with(at, b"--END--") and skip_space(at + strlen(b"--END--")) == end


cdef inline const char* skip_identifier(const char* at) noexcept:
    if is_letter(at[0]) or at[0] == b"_":
        while is_in_word(at[0]) or at[0] == b"." or at[0] == b"-":
            at += 1
    return at


@cython.final
cdef class PlainHeader(Scanner):
    cdef const char* end
    cdef int states, sets
    cdef list starts
    cdef tuple propositions
    cdef list condition

    cdef bint read(self, const char* start, const char* end) except -1:
        cdef int headers = 0
        self.at, self.end, self.states, self.starts = skip_space(start), end, UNDECLARED, []
        if not self.take(b"HOA:") or skip_identifier(self.at) != self.at + 2 or not self.take(b"v1"):
            return False
        while not self.take(b"--BODY--"):
            headers += 1
            poll_now_and_then(headers)
            if not self.read_header():
                return False
        self.propositions = self.propositions or ()
        return self.condition is not None

    cdef bint read_header(self) except -1:
        cdef int state
        if self.take(b"States:"):
            return self.states == UNDECLARED and self.read_count(&self.states, limits.STATES)
        if self.take(b"Start:"):
            if not self.read_count(&state, limits.STATES):
                return False
            self.starts.append((state, 0))
            return True
        if self.take(b"AP:"):
            return self.propositions is None and self.read_propositions()
        if self.take(b"Acceptance:"):
            return self.condition is None and self.read_acceptance()
        return self.skip_hint()

    cdef bint read_count(self, int* count, long long limit) noexcept:
        self.at = read_plain_number(self.at, count)
        return self.at != NULL and count[0] <= limit

    cdef bint read_propositions(self) except -1:
        cdef int count, _
        cdef const char* closing
        if not self.read_count(&count, limits.PROPOSITIONS):
            return False
        names = {}
        for _ in range(count):
            closing = closing_quote(self.at, self.end)
            if closing == NULL or memchr(self.at, b"\\", closing - self.at):
                return False
            names[self.at[1:closing - self.at].decode("utf-8")] = None
            self.at = skip_space(closing + 1)
        self.propositions = tuple(names)
        return len(names) == count

    cdef bint read_acceptance(self) except -1:
        """The condition is only cut into pieces. Whether their order makes sense is left to the caller."""
        if not self.read_count(&self.sets, limits.ACCEPTANCE_SETS):
            return False
        self.condition = []
        while True:
            poll_now_and_then(len(self.condition))
            if self.at[0] in b"()&|" or self.is_at_a_constant():
                self.condition.append(chr(self.at[0]))
                self.at = skip_space(self.at + 1)
            elif not starts_with(self.at, b"Fin(") and not starts_with(self.at, b"Inf("):
                return True
            elif not self.read_atom():
                return False

    cdef bint is_at_a_constant(self) noexcept:
        """A longer word, or one with a colon, starts the next header."""
        return self.at[0] in b"tf" and skip_identifier(self.at) == self.at + 1 and self.at[1] != b":"

    cdef bint read_atom(self) except -1:
        cdef int number
        cdef bint is_fin = self.at[0] == b"F"
        self.take(b"Fin(" if is_fin else b"Inf(")
        cdef bint is_complemented = self.take(b"!")
        if not self.read_count(&number, self.sets - 1) or not self.take(b")"):
            return False
        self.condition.append((is_fin, number, is_complemented))
        return True

    cdef bint skip_hint(self) noexcept:
        """A header whose name starts in lower case does not change the meaning."""
        cdef const char* last = skip_identifier(self.at)
        cdef int number
        if not b"a" <= self.at[0] <= b"z" or last[0] != b":":
            return False
        self.at = skip_space(last + 1)
        while self.at != NULL:
            last = skip_identifier(self.at)
            if is_digit(self.at[0]):
                self.at = read_plain_number(self.at, &number)
            elif self.at[0] == b'"':
                last = closing_quote(self.at, self.end)
                if last == NULL:
                    return False
                self.at = skip_space(last + 1)
            elif last == self.at or last[0] == b":":
                return True
            else:
                self.at = skip_space(last)
        return False


cdef tuple plain_labels(StringTable texts, int propositions):
    cdef int label
    labels = []
    for label in range(texts.size()):
        poll_now_and_then(label)
        if texts.start(label)[0] != b"[":  # it is implicit
            return None
        labels.append(cubes_between(texts.start(label), texts.start(label + 1), propositions))
        if labels[label] is None:
            return None
    return tuple(labels)


cdef list plain_marks(StringTable texts, int sets):
    """The last is the empty set, which ABSENT thus stands for as an index."""
    cdef const char* at
    cdef int index, number
    marks = []
    for index in range(texts.size()):
        poll_now_and_then(index)
        at, numbers = skip_space(texts.start(index) + 1), set()
        while at[0] != b"}":
            at = read_plain_number(at, &number)
            if at == NULL or number >= sets:
                return None
            numbers.add(number)
        marks.append(frozenset(numbers))
    marks.append(frozenset())
    return marks
