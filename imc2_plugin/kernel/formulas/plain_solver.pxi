"""Finds a letter that satisfies some plain formulas, by trying one proposition at a time."""

# From subformulas.pxi: Subformulas

cimport cython
from libc.stdint cimport uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport Meter, set_bit, spend

cdef enum:
    FAILS = 0
    HOLDS = 1
    OPEN = 2


@cython.final
cdef class PlainSolver:
    cdef Subformulas table
    cdef Meter meter
    cdef vector[char] values, is_listed  # for each even formula
    cdef vector[int] order
    cdef vector[int] chosen  # the literals that are true, in the order in which they were set
    cdef vector[size_t] untried  # the places in `chosen` at which the opposite has yet to be tried

    def __cinit__(self, Subformulas table not None, Meter meter not None):
        self.table, self.meter = table, meter
        self.values.fill(table.kinds.size(), OPEN)
        self.values[0] = HOLDS

    cdef bint solve(self, vector[int]& literals, vector[int]& goals) except -1 nogil:
        """Whether some letter has the literals and satisfies the goals. If so, any letter that has `chosen` does."""
        cdef size_t i
        cdef int goal
        self.undo(0)
        self.untried.clear()
        for i in range(literals.size()):
            self.choose(literals[i])
        self.table.list_below(goals, self.is_listed, self.order)
        spend(self.meter, 4 + literals.size() // 4)
        while True:
            goal = self.unmet(goals)
            if goal < 0:
                return True
            if self.value(goal) == OPEN:
                self.untried.push_back(self.chosen.size())
                self.choose(self.open_literal(goal))
            elif self.untried.empty():
                return False
            else:
                goal = self.chosen[self.untried.back()]
                self.undo(self.untried.back())
                self.untried.pop_back()
                self.choose(goal ^ 1)

    cdef void write(self, uint64_t* valuation) noexcept nogil:
        """Set the bits of the propositions that the last solution makes true."""
        cdef size_t i
        for i in range(self.chosen.size()):
            if self.chosen[i] & 1 == 0:
                set_bit(valuation, self.table.bit_of[(self.chosen[i] >> 1) - 1])

    cdef inline int value(self, int formula) noexcept nogil:
        return OPEN if self.values[formula >> 1] == OPEN else self.values[formula >> 1] ^ (formula & 1)

    cdef int unmet(self, vector[int]& goals) except -2 nogil:
        """A goal that is false, or else the first that is open, or else -1."""
        cdef size_t i
        cdef int index, value, formula, found = -1
        for i in range(self.order.size()):
            formula = self.order[i]
            if formula >= self.table.literals:
                self.values[formula >> 1] = HOLDS
                for index in range(self.table.degree(formula)):
                    value = self.value(self.table.operand(formula, index))
                    if value != HOLDS:
                        self.values[formula >> 1] = value
                    if value == FAILS:
                        break
            spend(self.meter, 1 + self.table.degree(formula) // 2)
        for i in range(goals.size()):
            value = self.value(goals[i])
            if value == FAILS:
                return goals[i]
            if value == OPEN and found < 0:
                found = goals[i]
        return found

    cdef int open_literal(self, int formula) noexcept nogil:
        """One that brings an open formula nearer to being true."""
        cdef int index
        while formula >= self.table.literals:
            index = 0
            while self.value(self.table.operand(formula, index)) != OPEN:
                index += 1
            formula = self.table.operand(formula, index)
        return formula

    cdef inline int choose(self, int literal) except -1 nogil:
        self.chosen.push_back(literal)
        self.values[literal >> 1] = 1 - (literal & 1)
        return 0

    cdef void undo(self, size_t kept) noexcept nogil:
        while self.chosen.size() > kept:
            self.values[self.chosen.back() >> 1] = OPEN
            self.chosen.pop_back()
