"""Collects the lines of a BA file, and decodes in bulk those that the grammar calls PLAIN_LINES."""

# From edge_list.pxi: EdgeList, append_edge
# From scanning.pxi: PyUnicode_AsUTF8AndSize, is_in_word, is_space, poll_now_and_then, skip_space, starts_with
# From string_table.pxi: StringTable

cimport cython

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport listed


cdef inline const char* skip_name(const char* at, bint may_have_tip) noexcept nogil:
    """To the comma, the line's end or the > that ends it, though a letter may have a >. NULL if it is not plain."""
    cdef bint in_brackets = False
    while True:
        if is_in_word(at[0]):
            pass
        elif at[0] == b"[" or at[0] == b"(":
            if in_brackets:
                return NULL
            in_brackets = True
        elif at[0] == b"]" or at[0] == b")":
            in_brackets = False
        elif at[0] == b"\n" or at[0] == 0 or (at[0] == b">" and not may_have_tip):
            return at if not in_brackets else NULL
        elif at[0] == b"," and not in_brackets:
            return at
        at += 1


cdef inline int trimmed(StringTable table, const char* start, const char* end) except -1 nogil:
    while start < end and is_space(start[0]):
        start += 1
    while start < end and is_space((end - 1)[0]):
        end -= 1
    return table.intern(start, end)


@cython.final
cdef class BaLines:
    cdef StringTable letters, states
    cdef EdgeList edges
    cdef vector[int] before, after  # the states named alone on a line, before and after the first transition

    def __cinit__(self):
        self.letters, self.states, self.edges = StringTable(), StringTable(), EdgeList()

    def add_state(self, str name not None):
        self.lone_state(self.states.add(name))

    def add_transition(self, str letter not None, str source not None, str target not None):
        cdef int source_number = self.states.add(source)
        append_edge(self.edges, source_number, self.letters.add(letter), self.states.add(target), 0)

    def add_plain(self, str lines not None):
        """Each line ends in a line feed. At the first that is not plain, it stops and returns False."""
        cdef Py_ssize_t length
        cdef const char* at = PyUnicode_AsUTF8AndSize(lines, &length)
        cdef const char* end = at + length
        cdef size_t count = 0
        self.edges.expect(length)
        at = skip_space(at)
        while at < end:
            count += 1
            poll_now_and_then(count)
            at = self.read_line(at)
            if at == NULL:
                return False
            at = skip_space(at)
        return True

    cdef const char* read_line(self, const char* start) except? NULL:
        """Returns where it ends, or NULL if it is not plain."""
        cdef const char* comma = skip_name(start, True)
        if comma == NULL or start[0] == b"%" or starts_with(start, b"//"):
            return NULL
        if comma[0] == b",":
            return self.read_transition(start, comma)
        if comma[0] != b"\n" or skip_name(start, False) != comma:
            return NULL
        self.lone_state(trimmed(self.states, start, comma))
        return comma

    cdef const char* read_transition(self, const char* start, const char* comma) except? NULL:
        cdef const char* tip = skip_name(comma + 1, False)
        if tip == NULL or not starts_with(tip - 1, b"->") or skip_space(comma + 1) == tip - 1:
            return NULL
        cdef const char* end = skip_name(tip + 1, False)
        if end == NULL or end[0] != b"\n" or skip_space(tip + 1) >= end:
            return NULL
        cdef int source = trimmed(self.states, comma + 1, tip - 1)
        cdef int letter = trimmed(self.letters, start, comma)
        append_edge(self.edges, source, letter, trimmed(self.states, tip + 1, end), 0)
        return end

    cdef int lone_state(self, int state) except -1:
        if self.edges.sources.empty():
            self.before.push_back(state)
        else:
            self.after.push_back(state)
        return 0

    def isolated_states(self):
        """The states that have a line of their own, but are in no transition. Call this before `finish`."""
        cdef vector[char] used
        cdef int state
        cdef size_t i
        used.resize(self.states.size())
        for i in range(self.edges.sources.size()):
            used[self.edges.sources[i]] = used[self.edges.targets[i]] = True
        return [state for state in self.before if not used[state]] + [state for state in self.after if not used[state]]

    def accepting_ends(self):
        """The accepting states that have no edge to carry their mark. Call this before `finish`."""
        cdef vector[char] has_edge
        cdef int state
        cdef size_t i
        has_edge.resize(self.states.size())
        for i in range(self.edges.sources.size()):
            has_edge[self.edges.sources[i]] = True
        if self.after.empty():
            return [state for state in range(<int>has_edge.size()) if not has_edge[state]]
        return [state for state in self.after if not has_edge[state]]

    def finish(self):
        """(initial states, whether any accepting state is named, letters, packed state names, edge columns)"""
        cdef vector[char] accepting
        cdef int state
        cdef size_t i
        accepting.fill(self.states.size(), self.after.empty())
        for state in self.after:
            accepting[state] = True
        for i in range(self.edges.sources.size()):
            self.edges.marks[i] = accepting[self.edges.sources[i]]
        if self.before.empty() and not self.edges.sources.empty():
            self.before.push_back(self.edges.sources[0])
        columns = self.edges.columns(self.states.size())
        return listed(self.before), not self.after.empty(), self.letters.strings(), self.states.packed(), columns
