"""Accepting cycles where colours depend on the letter, and an arc stands for many letters.

An arc has the colour of each condition that one of its letters satisfies, since a cycle can take the arc again and
again. To ban a colour is to keep only the letters without it. So 2^26 letters for 13 fairness pairs are never listed.
"""

# From tableau.pxi: Tableau, TableauMove

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport sort

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport (
    BadCycles, Condition, SequenceTable, clear_bit, colours_of, has_bit, require, set_bit, spend, unite,
)

cdef enum:  # the fields of a mark set's record
    MARKS_OF_A = 0
    UNMARKED = 1
    GUARD = 2
    FIRST_AVOIDED = 3  # from here on, the conditions that its letters must not satisfy


@cython.final
cdef class SymbolicCycles(BadCycles):
    """The condition has the colours of A, then one for each set of the tableau. Its mark sets are made here."""

    cdef Condition of_a
    cdef Tableau tableau
    cdef int first_condition  # its colour
    cdef SequenceTable records
    cdef vector[char] is_empty  # for each mark set, whether no letter is left
    cdef vector[int] record, sets

    cdef int prepare(self, Condition of_a, Tableau tableau) except -1:
        self.of_a, self.tableau, self.records = of_a, tableau, SequenceTable()
        self.first_condition = of_a.colours + tableau.unmarking.size()
        require(self.condition.colours == self.first_condition + <int>tableau.conditions.size(), "condition")
        return require(not self.condition.mark_sets, "condition")

    cdef int64_t memory(self) noexcept nogil:
        return self.records.memory() + self.condition.table.capacity() * sizeof(uint64_t)

    cdef int marks_of(self, int marks_of_a, TableauMove move) except -1 nogil:
        self.record.resize(FIRST_AVOIDED)
        self.record[MARKS_OF_A], self.record[UNMARKED] = marks_of_a, move.unmarked
        self.record[GUARD] = 0 if self.tableau.conditions.empty() else move.guard
        return self.number_of_record()

    cdef int without_banned(self, int marks) except -2 nogil:
        cdef int colour
        self.records.read(marks, self.record)
        spend(self.meter, 16 + self.condition.colours // 2)
        for colour in range(self.condition.colours):
            if has_bit(self.banned.data(), colour) and has_bit(colours_of(self.condition, marks), colour):
                if colour < self.first_condition:
                    return -1
                self.record.push_back(colour - self.first_condition)
        sort(self.record.begin() + FIRST_AVOIDED, self.record.end())
        marks = self.number_of_record()
        return -1 if self.is_empty[marks] else marks

    cdef int number_of_record(self) except -1 nogil:
        cdef int marks = self.records.intern(self.record), colour
        cdef size_t i
        if marks < self.condition.mark_sets:
            return marks
        self.condition.table.resize(self.condition.table.size() + self.condition.words)
        self.condition.mark_sets += 1
        cdef uint64_t* colours = &self.condition.table[self.condition.table.size() - self.condition.words]
        unite(colours, colours_of(self.of_a, self.record[MARKS_OF_A]), self.of_a.words)
        for colour in range(self.of_a.colours, self.first_condition):
            set_bit(colours, colour)
        self.tableau.set_lists.read(self.record[UNMARKED], self.sets)
        for i in range(self.sets.size()):
            clear_bit(colours, self.of_a.colours + self.sets[i])
        spend(self.meter, 16 + self.condition.colours)
        self.is_empty.push_back(False)
        if not self.tableau.conditions.empty():
            self.load(self.record[GUARD])
            self.is_empty[marks] = not self.tableau.solver.solve(self.tableau.literals, self.tableau.goals)
            for i in range(0 if self.is_empty[marks] else self.tableau.conditions.size()):
                if self.also_satisfy(i):
                    set_bit(colours, self.first_condition + i)
                    self.tableau.goals.erase(self.tableau.goals.begin())
        return marks

    cdef int load(self, int guard) except -1 nogil:
        """Give the tableau's solver a guard, without the letters that `record` avoids."""
        cdef size_t i
        self.tableau.load(guard)
        for i in range(FIRST_AVOIDED, self.record.size()):
            self.tableau.goals.push_back(self.tableau.conditions[self.record[i]] ^ 1)
        return 0

    cdef bint also_satisfy(self, size_t condition) except -1 nogil:
        """Put a condition in front of the goals, unless no letter is then left."""
        cdef vector[int]* goals = &self.tableau.goals
        cdef const int* formula = &self.tableau.conditions[condition]
        goals.insert(goals.begin(), formula, formula + 1)
        if self.tableau.solver.solve(self.tableau.literals, goals[0]):
            return True
        goals.erase(goals.begin())
        return False

    cdef int aim(self, int marks, int guard, vector[uint64_t]& wanted) except -1 nogil:
        """Prepare the choice of a letter for an arc, and take from `wanted` the colours that it will have."""
        cdef int colour
        self.records.read(marks, self.record)
        self.load(guard)
        for colour in range(self.first_condition, self.condition.colours):
            if has_bit(wanted.data(), colour) and self.also_satisfy(colour - self.first_condition):
                clear_bit(wanted.data(), colour)
        return 0
