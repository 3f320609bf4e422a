"""Lists the states and edges of a tableau. Any part of that work is an automaton too, for some of its words."""

# From tableau.pxi: Tableau, TableauMove

cimport cython
from libc.stdint cimport int64_t
from libcpp.algorithm cimport sort

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport (
    Meter, NodeQueue, SequenceTable, afford, checked_number, column, listed, require, spend,
)

cdef enum:
    BYTES_OF_A_USED_EDGE = 100  # with its copies in Python and in a graph


cdef struct TableauEdge:
    int label
    int target
    int marks


cdef bint comes_before(const TableauMove& one, const TableauMove& other) noexcept nogil:
    if one.target != other.target:
        return one.target < other.target
    if one.unmarked != other.unmarked:
        return one.unmarked < other.unmarked
    return one.guard < other.guard


@cython.final
cdef class TableauAutomaton:
    """An edge stands for all moves that have the same target and marks. Its label is the list of their guards."""

    cdef Tableau tableau
    cdef Meter meter
    cdef int any_letter  # the guard that asks for nothing
    cdef SequenceTable guard_lists
    cdef NodeQueue queue
    cdef vector[TableauEdge] edges
    cdef vector[int] begin, end  # for each state, where its edges are. It has none before its turn
    cdef vector[TableauMove] moves
    cdef vector[int] record

    def __cinit__(self, Tableau tableau not None, int root):
        require(0 <= root < tableau.table.size and tableau.states.size() == 0, "formula")
        self.tableau, self.meter, self.guard_lists = tableau, tableau.meter, SequenceTable()
        self.any_letter = tableau.guards.intern(self.record)
        self.queue = NodeQueue()
        tableau.start(root)
        self.queue_new_states()

    @property
    def finished(self):
        return not self.queue.waiting

    def run(self, int64_t work):
        """Go on for about this much work, or until finished."""
        cdef int64_t limit = self.meter.work + work
        with nogil:
            while self.queue.waiting and self.meter.work < limit:
                self.add_edges(self.queue.pop())

    def columns(self):
        """Those of an `EdgeTable`."""
        cdef vector[int] first, labels, targets, marks
        cdef size_t state
        cdef int at
        first.push_back(0)
        for state in range(self.begin.size()):
            for at in range(self.begin[state], self.end[state]):
                labels.push_back(self.edges[at].label)
                targets.push_back(self.edges[at].target)
                marks.push_back(self.edges[at].marks)
            first.push_back(targets.size())
        return column(first), column(labels), column(targets), column(marks)

    @property
    def counts(self):
        """Of the states, the labels and the sets of marks."""
        return self.tableau.states.size(), self.guard_lists.size(), self.tableau.set_lists.size()

    def guards_of(self, size_t label):
        """Each as a list of plain formulas."""
        cdef vector[int] formulas
        require(label < self.guard_lists.size(), "label")
        self.guard_lists.read(label, self.record)
        guards = []
        for guard in self.record:
            self.tableau.guards.read(guard, formulas)
            guards.append(listed(formulas))
        return guards

    def missing_from(self, size_t marks):
        """The sets of the untils and the options that an edge with these marks is not in."""
        require(marks < self.tableau.set_lists.size(), "marks")
        self.tableau.set_lists.read(marks, self.record)
        return listed(self.record)

    cdef int queue_new_states(self) except -1 nogil:
        while self.begin.size() < self.tableau.states.size():
            self.tableau.states.read(self.begin.size(), self.record)
            self.queue.push(self.record.size())
            self.begin.push_back(0)
            self.end.push_back(0)
        return 0

    cdef int add_edges(self, int state) except -1 nogil:
        cdef size_t at = 0
        cdef TableauMove move
        self.tableau.add_moves(state, self.any_letter)
        self.moves.swap(self.tableau.moves)  # each state is expanded once, so the tableau need not keep them
        self.tableau.moves.clear()
        sort(self.moves.begin(), self.moves.end(), &comes_before)
        self.begin[state] = self.edges.size()
        while at < self.moves.size():
            move = self.moves[at]
            self.record.clear()
            while at < self.moves.size() and self.is_on_one_edge(move, self.moves[at]):
                self.record.push_back(self.moves[at].guard)
                at += 1
            self.edges.push_back(TableauEdge(self.guard_lists.intern(self.record), move.target, move.unmarked))
        self.end[state] = checked_number(self.edges.size())
        self.queue_new_states()
        spend(self.meter, 8 + 16 * self.moves.size())
        return afford(
            self.meter, self.tableau.memory() + self.guard_lists.memory() + BYTES_OF_A_USED_EDGE * self.edges.size()
        )

    cdef inline bint is_on_one_edge(self, TableauMove one, TableauMove other) noexcept nogil:
        return one.target == other.target and one.unmarked == other.unmarked
