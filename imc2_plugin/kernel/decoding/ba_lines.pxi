"""Collects the lines of a BA file, and decodes the grammar's PLAIN_LINES in bulk."""

cimport cython
from libc.string cimport memchr

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport listed


cdef inline const char* outside_brackets(const char* at, const char* end, char wanted) noexcept nogil:
    cdef bint inside = False
    while at < end and (inside or at[0] != wanted):
        if at[0] == b"[" or at[0] == b"(":
            inside = True
        elif at[0] == b"]" or at[0] == b")":
            inside = False
        at += 1
    return at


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
        cdef Py_ssize_t length
        cdef const char* at = PyUnicode_AsUTF8AndSize(lines, &length)
        cdef const char* end = at + length
        cdef const char* line_end
        self.edges.expect(length)
        at = skip_space(at)
        while at < end:
            line_end = <const char*>memchr(at, b"\n", end - at)
            if line_end == NULL:
                line_end = end
            self.plain_line(at, line_end)
            at = skip_space(line_end)

    cdef int plain_line(self, const char* start, const char* end) except -1:
        cdef const char* comma = outside_brackets(start, end, b",")
        if comma == end:
            return self.lone_state(trimmed(self.states, start, end))
        cdef const char* tip = <const char*>memchr(comma, b">", end - comma)
        if tip == NULL or tip - comma < 2:
            raise ValueError("not a plain BA line")
        cdef int source = trimmed(self.states, comma + 1, tip - 1)
        cdef int letter = trimmed(self.letters, start, comma)
        return append_edge(self.edges, source, letter, trimmed(self.states, tip + 1, end), 0)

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
