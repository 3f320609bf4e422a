"""Collects the states and edges of a HOA body, and decodes the grammar's PLAIN_ITEMS in bulk.

Labels and marks are only numbered here. The caller parses each distinct text once.
"""

# From edge_list.pxi: EdgeList, append_edge
# From scanning.pxi: PyUnicode_AsUTF8AndSize, closing_quote, is_digit, poll_now_and_then, read_plain_number, skip_space,
#     starts_with
# From string_table.pxi: StringTable

cimport cython
from libc.string cimport memchr, strlen
from libcpp.algorithm cimport lower_bound, sort, unique

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport IntMap, column, entry, listed, pair_key

cdef enum:
    ABSENT = -1
    SPARE_STATES = 1 << 16  # so many states may go unmentioned before they are left out


class BodyError(Exception):
    """Its arguments are the cause and the offset in the text."""


cdef struct Block:
    int state
    int label
    int name
    int marks
    size_t first_edge
    Py_ssize_t offset


@cython.final
cdef class Snippets:
    """The distinct texts of one kind, each with the offset at which it first appears."""

    cdef StringTable table
    cdef vector[Py_ssize_t] offsets

    def __cinit__(self):
        self.table = StringTable()

    cdef int seen(self, int number, Py_ssize_t offset) except -1:
        if <size_t>number == self.offsets.size():
            self.offsets.push_back(offset)
        return number

    cdef int add(self, snippet) except -2:
        return ABSENT if snippet is None else self.seen(self.table.add(snippet[0]), snippet[1])

    cdef list with_offsets(self):
        return [(text, self.offsets[number]) for number, text in enumerate(self.table.strings())]


@cython.final
cdef class HoaBody:
    cdef int propositions, state_bound, highest
    cdef str bound_reason
    cdef Snippets labels, marks
    cdef StringTable names
    cdef IntMap mark_pair_numbers
    cdef list mark_pairs
    cdef vector[Block] blocks
    cdef vector[int] implicit_labels
    cdef size_t unlabelled  # edges of the current state that wait for their implicit label
    cdef EdgeList edges
    cdef bint finished
    # The cursor of read_items. A byte's offset in characters is its distance from `start` plus `shift`.
    cdef const char* at
    cdef const char* start
    cdef const char* end
    cdef Py_ssize_t shift

    def __cinit__(self, int propositions, int state_bound, str bound_reason not None):
        self.propositions, self.state_bound, self.bound_reason = propositions, state_bound, bound_reason
        self.highest = -1
        self.labels, self.marks, self.names = Snippets(), Snippets(), StringTable()
        self.mark_pair_numbers, self.mark_pairs, self.edges = IntMap(), [], EdgeList()

    def add_state(self, long long state, label, name, marks, Py_ssize_t offset):
        """`label` and `marks` are (text, offset) or None; `name` is the text between the quotes or None."""
        cdef int name_number = ABSENT if name is None else self.names.add(name)
        self.open_block(state, self.labels.add(label), name_number, self.marks.add(marks), offset)

    def add_edge(self, long long target, label, marks, Py_ssize_t offset):
        self.edge(target, self.labels.add(label), self.marks.add(marks), offset)

    def add_plain(self, str items not None, Py_ssize_t offset):
        cdef Py_ssize_t length
        cdef const char* start = PyUnicode_AsUTF8AndSize(items, &length)
        if self.read_items(start, start + length, offset) != start + length:
            raise ValueError("not a plain HOA item")

    cdef const char* read_items(self, const char* start, const char* end, Py_ssize_t offset) except? NULL:
        """Returns where the items end, or NULL if one of them is not plain."""
        cdef int label, state, name
        cdef size_t count = 0
        cdef bint is_state
        self.start, self.at, self.end, self.shift = start, skip_space(start), end, offset
        self.edges.expect(end - start)
        while self.at[0] == b"[" or is_digit(self.at[0]) or starts_with(self.at, b"State:"):
            count += 1
            poll_now_and_then(count)
            offset = self.at - self.start + self.shift
            is_state = self.at[0] == b"S"
            if is_state:
                self.at = skip_space(self.at + strlen(b"State:"))
            label = self.enclosed(self.labels, b"[", b"]")
            self.at = read_plain_number(self.at, &state)
            if self.at == NULL:
                return NULL
            if is_state:
                name = self.name()
                self.open_block(state, label, name, self.enclosed(self.marks, b"{", b"}"), offset)
            else:
                self.edge(state, label, self.enclosed(self.marks, b"{", b"}"), offset)
        return self.at

    cdef inline int enclosed(self, Snippets snippets, char opening, char closing) except -2:
        """If it is never closed, the cursor stays."""
        if self.at[0] != opening:
            return ABSENT
        cdef const char* begin = self.at
        cdef const char* last = <const char*>memchr(begin, closing, self.end - begin)
        if last == NULL:
            return ABSENT
        self.at = skip_space(last + 1)
        return snippets.seen(snippets.table.intern(begin, last + 1), begin - self.start + self.shift)

    cdef int name(self) except -2:
        cdef const char* begin = self.at + 1
        cdef const char* last = closing_quote(self.at, self.end)
        if last == NULL:
            return ABSENT
        while self.at < last:
            self.shift -= (self.at[0] & 0xC0) == 0x80  # such a byte goes on with a character
            self.at += 1
        self.at = skip_space(last + 1)
        return self.names.intern(begin, last)

    cdef inline int mention(self, long long state, Py_ssize_t offset) except -1:
        if self.finished:
            raise ValueError("the body is finished")
        if not 0 <= state < self.state_bound:
            raise BodyError(f"state {state} is out of range: {self.bound_reason}", offset)
        self.highest = max(self.highest, <int>state)
        return 0

    cdef int open_block(self, long long state, int label, int name, int marks, Py_ssize_t offset) except -1:
        self.close_block()
        self.mention(state, offset)
        self.blocks.push_back(Block(<int>state, label, name, marks, self.edges.sources.size(), offset))
        return 0

    cdef int edge(self, long long target, int label, int marks, Py_ssize_t offset) except -1:
        if self.blocks.empty():
            raise BodyError("an edge comes before the first State:", offset)
        self.mention(target, offset)
        cdef Block* block = &self.blocks.back()
        if block.label != ABSENT:
            if label != ABSENT:
                raise BodyError(f"state {block.state} has a label, so its edges may not have one", offset)
            label = block.label
        self.unlabelled += label == ABSENT
        if self.unlabelled and self.unlabelled != self.edges.sources.size() + 1 - block.first_edge:
            raise BodyError(f"state {block.state} has edges with a label and edges without", offset)
        cdef int* pair = entry(self.mark_pair_numbers, pair_key(block.marks, marks))
        if pair[0] < 0:
            pair[0] = len(self.mark_pairs)
            self.mark_pairs.append((block.marks, marks))
        return append_edge(self.edges, block.state, label, <int>target, pair[0])

    cdef int close_block(self) except -1:
        if not self.unlabelled:
            return 0
        cdef Block block = self.blocks.back()
        cdef size_t i
        if not 0 <= self.propositions <= 30 or self.unlabelled != <size_t>1 << self.propositions:
            raise BodyError(
                f"state {block.state} has {self.unlabelled} edges without a label, "
                f"but implicit labels need one for each of the 2^{self.propositions} valuations",
                block.offset,
            )
        for i in range(self.implicit_labels.size(), self.unlabelled):
            self.implicit_labels.push_back(self.labels.add((str(i), block.offset)))
        for i in range(self.unlabelled):
            self.edges.labels[block.first_edge + i] = self.implicit_labels[i]
        self.unlabelled = 0
        return 0

    cdef int renumber(self, vector[int]& initial, vector[int]& numbers) except -1:
        """Keep only the states that are mentioned, so that a huge state number allocates nothing."""
        cdef size_t i
        numbers.insert(numbers.end(), initial.begin(), initial.end())
        numbers.insert(numbers.end(), self.edges.targets.begin(), self.edges.targets.end())
        for i in range(self.blocks.size()):
            numbers.push_back(self.blocks[i].state)
        sort(numbers.begin(), numbers.end())
        numbers.erase(unique(numbers.begin(), numbers.end()), numbers.end())
        for i in range(initial.size()):
            initial[i] = rank(numbers, initial[i])
        for i in range(self.blocks.size()):
            self.blocks[i].state = rank(numbers, self.blocks[i].state)
        for i in range(self.edges.sources.size()):
            self.edges.sources[i] = rank(numbers, self.edges.sources[i])
            self.edges.targets[i] = rank(numbers, self.edges.targets[i])
        return numbers.size()

    def finish(self, starts, int declared):
        """See `Body` in the stub. `starts` holds (state, offset) pairs."""
        cdef vector[int] initial, numbers, name_of
        cdef vector[char] defined
        cdef Block block
        for state, offset in starts:
            self.mention(state, offset)
            initial.push_back(state)
        self.close_block()
        self.finished = True
        cdef int states = max(declared, self.highest + 1)
        cdef int undefined = states - self.blocks.size()
        if <size_t>states > initial.size() + self.blocks.size() + self.edges.targets.size() + SPARE_STATES:
            states = self.renumber(initial, numbers)
        defined.resize(states)
        name_of.fill(states if self.names.size() else 0, ABSENT)
        for block in self.blocks:
            if defined[block.state]:
                raise BodyError("this state is defined twice", block.offset)
            defined[block.state] = True
            if block.name != ABSENT:
                name_of[block.state] = block.name
        return {
            "initial": tuple(dict.fromkeys(listed(initial))),
            "marked_ends": self.marked_ends(),
            "columns": self.edges.columns(states),
            "names": self.names.packed(),
            "name_of": column(name_of),
            "numbers": column(numbers),
            "states": states,
            "undefined": undefined,
        }

    def snippets(self):
        """See the stub. Call this after `finish`."""
        return self.labels.with_offsets(), self.marks.with_offsets(), self.mark_pairs

    cdef list marked_ends(self):
        cdef size_t i, end
        found = []
        for i in range(self.blocks.size()):
            end = self.blocks[i + 1].first_edge if i + 1 < self.blocks.size() else self.edges.sources.size()
            if self.blocks[i].marks != ABSENT and self.blocks[i].first_edge == end:
                found.append((self.blocks[i].state, self.blocks[i].marks))
        return found


cdef inline int rank(vector[int]& numbers, int number) noexcept:
    return lower_bound(numbers.begin(), numbers.end(), number) - numbers.begin()
