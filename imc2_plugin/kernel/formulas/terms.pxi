"""The ways to meet a set of formulas in one step. This is the twin of `logic.tableau`, and has to give the same terms.

A term is a row of bits: the literals and wide formulas that hold now, the formulas that hold from the next step on, and
the untils that are put off. A list of terms keeps only the minimal ones.
"""

# From plain_solver.pxi: PlainSolver
# From subformulas.pxi: AND, ATOM, FAIR, NEVER, NEXT, PAST, Subformulas, UNTIL

cimport cython
from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport Meter, afford, has_bit, set_bit, spend


cdef struct Span:
    size_t start  # in terms
    size_t end
    int64_t assumption  # under which it was worked out


@cython.final
cdef class Terms:
    cdef Subformulas table
    cdef PlainSolver solver
    cdef Meter meter
    cdef int words, next_bit, put_off_bit
    cdef vector[uint64_t] even  # the first bit of each formula that has its negation beside it
    cdef vector[uint64_t] wanted, everything  # the bits that a result is compared by, and all bits
    cdef vector[uint64_t] fair  # those have to stay in a state, where the acceptance condition sees them
    cdef vector[uint64_t] assumed
    cdef vector[uint64_t] remembered  # the formulas of the past that are in the state
    cdef int64_t assumption
    cdef vector[uint64_t] store  # the lists of the formulas, under this assumption
    cdef vector[Span] spans
    cdef vector[uint64_t] result, counted, draft, implied, masks, product
    cdef vector[int] literals, pending, goals

    def __cinit__(self, Subformulas table not None, wanted, PlainSolver solver not None):
        """`wanted` has the plain formulas whose values matter beyond this step."""
        cdef int bit
        self.table, self.solver, self.meter, self.assumption = table, solver, solver.meter, 1
        self.next_bit, self.put_off_bit = table.size, 2 * table.size
        self.words = (self.put_off_bit + table.size // 2) // 64 + 1
        self.meter.weigh(self.words)
        self.everything.fill(self.words, ~0ULL)
        self.even.resize(self.words)
        self.wanted.resize(self.words)
        self.assumed.resize(self.words)
        self.remembered.resize(self.words)
        self.draft.resize(self.words)
        self.spans.resize(table.size)
        for bit in range(0, self.put_off_bit, 2):
            set_bit(self.even.data(), bit)
        for bit in range(self.next_bit, 64 * self.words):
            set_bit(self.wanted.data(), bit)
        self.fair.resize(self.words)
        for bit in range(table.size):
            if table.sorts[bit >> 1] == FAIR:
                set_bit(self.fair.data(), self.next_bit + bit)
        for bit in wanted:
            table.require_plain(bit)
            set_bit(self.wanted.data(), bit)
            set_bit(self.wanted.data(), bit ^ 1)

    cdef size_t memory(self) noexcept nogil:
        return (self.store.capacity() + self.result.capacity() + self.product.capacity()) * sizeof(uint64_t)

    cdef inline size_t count(self, vector[uint64_t]& terms) noexcept nogil:
        return terms.size() // self.words

    cdef inline const uint64_t* stored(self, size_t index) noexcept nogil:
        return &self.store[index * self.words]

    cdef int assume(self, vector[int]& literals) except -1 nogil:
        """Speak from now on only of the letters that have these literals."""
        cdef size_t i = 0
        while i < literals.size() == self.literals.size() and literals[i] == self.literals[i]:
            i += 1
        if i == literals.size() == self.literals.size():
            return 0
        self.literals.copy(literals)
        self.assumed.fill(self.words, 0)
        for i in range(literals.size()):
            set_bit(self.assumed.data(), literals[i])
        self.store.clear()
        self.assumption += 1
        return 0

    cdef int remember(self, vector[int]& state) except -1 nogil:
        """The stored lists hold only as long as the past is the same."""
        cdef size_t i
        cdef uint64_t changed = 0
        self.draft.fill(self.words, 0)
        for i in range(state.size()):
            if self.table.kinds[state[i] >> 1] == PAST:
                set_bit(self.draft.data(), state[i])
        for i in range(self.draft.size()):
            changed |= self.draft[i] ^ self.remembered[i]
        if changed:
            self.remembered.swap(self.draft)
            self.store.clear()
            self.assumption += 1
        return 0

    cdef int expand(self, vector[int]& state) except -1 nogil:
        """Fill `result`. A term may have literals that are not wanted, but only as one way to choose its letter."""
        cdef size_t i, at
        cdef int word
        cdef uint64_t bits
        cdef Span span
        afford(self.meter, state.size() * self.words * sizeof(uint64_t))
        if self.table.has_past:
            self.remember(state)
        self.masks.resize(state.size() * self.words)
        for i in range(state.size()):
            self.prepare(state[i])
        # A literal stops counting as soon as no later factor can contradict it, which keeps the products small.
        self.counted.copy(self.wanted)
        for i in range(state.size(), 0, -1):
            span = self.spans[state[i - 1]]
            for word in range(self.words):
                self.masks[(i - 1) * self.words + word], bits = self.counted[word], 0
                for at in range(span.start, span.end):
                    bits |= self.stored(at)[word]
                self.counted[word] |= (bits & self.even[word]) << 1 | (bits >> 1) & self.even[word]
            spend(self.meter, 1 + span.end - span.start)
        self.result.fill(self.words, 0)
        for i in range(state.size()):
            self.times_formula(state[i], &self.masks[i * self.words], NULL)
        return 0

    cdef int prepare(self, int root) except -1 nogil:
        """Store the list of a formula, after those of its operands."""
        cdef int formula, index
        cdef size_t before
        self.pending.fill(1, root)
        while not self.pending.empty():
            formula, before = self.pending.back(), self.pending.size()
            if self.spans[formula].assumption != self.assumption:
                if self.needs_operands(formula):
                    for index in range(self.table.degree(formula)):
                        if self.spans[self.table.operand(formula, index)].assumption != self.assumption:
                            self.pending.push_back(self.table.operand(formula, index))
                if self.pending.size() > before:
                    continue
                self.work_out(formula)
                before = self.count(self.store)
                self.spans[formula] = Span(before, before + self.count(self.result), self.assumption)
                self.store.insert(self.store.end(), self.result.begin(), self.result.end())
                afford(self.meter, 2 * self.store.size() * sizeof(uint64_t))
            self.pending.pop_back()
            spend(self.meter, 4)
        return 0

    cdef inline bint needs_operands(self, int formula) noexcept nogil:
        if self.table.is_wide[formula] or self.table.kinds[formula >> 1] == PAST:
            return False
        return self.table.kinds[formula >> 1] != NEXT and self.table.sorts[formula >> 1] != FAIR

    cdef inline bint can_hold(self, int formula) except -1 nogil:
        self.goals.fill(1, formula)
        return self.solver.solve(self.literals, self.goals)

    cdef int work_out(self, int formula) except -1 nogil:
        """Fill `result` from the stored lists of the operands."""
        cdef int kind = self.table.kinds[formula >> 1], index
        self.result.fill(self.words, 0)
        if self.table.sorts[formula >> 1] == FAIR:  # it is left to the acceptance condition
            self.ask_next(self.result.data(), formula)
        elif self.table.is_wide[formula]:
            if not self.can_hold(formula):
                self.result.clear()
            elif self.can_hold(formula ^ 1):
                set_bit(self.result.data(), formula)
        elif formula == NEVER or (kind == ATOM and has_bit(self.assumed.data(), formula ^ 1)):
            self.result.clear()
        elif kind == ATOM and not has_bit(self.assumed.data(), formula):
            set_bit(self.result.data(), formula)
        elif kind == PAST:
            if has_bit(self.remembered.data(), formula & ~1) == formula & 1:
                self.result.clear()
        elif kind == NEXT:
            self.ask_next(self.result.data(), self.table.operand(formula, 0))
        elif kind == AND and formula & 1 == 0:
            for index in range(self.table.degree(formula)):
                self.times_formula(self.table.operand(formula, index), self.everything.data(), NULL)
        elif kind == AND:
            self.result.clear()
            for index in range(self.table.degree(formula)):
                self.plus_formula(self.table.operand(formula, index))
        elif kind == UNTIL and formula & 1 == 0:  # a U b is b, or else a and X(a U b)
            self.ask_next(self.result.data(), formula)
            set_bit(self.result.data(), self.put_off_bit + (formula >> 1))
            self.times_formula(self.table.operand(formula, 0), self.everything.data(), NULL)
            self.plus_formula(self.table.operand(formula, 1))
        elif kind == UNTIL:  # a R b is b, and also a or X(a R b)
            self.ask_next(self.result.data(), formula)
            self.plus_formula(self.table.operand(formula, 0))
            self.implied.fill(self.words, 0)
            if self.table.operand(formula, 0) == NEVER:  # G b asks for b anyway
                self.ask_next(self.implied.data(), self.table.operand(formula, 1))
                for index in range(self.words):
                    self.implied[index] &= ~self.fair[index]
            self.times_formula(self.table.operand(formula, 1), self.everything.data(), self.implied.data())
        return 0

    cdef void ask_next(self, uint64_t* term, int formula) noexcept nogil:
        cdef int index
        if not self.table.is_conjunction(formula):
            set_bit(term, self.next_bit + formula)
            return
        for index in range(self.table.degree(formula)):
            set_bit(term, self.next_bit + self.table.operand(formula, index))

    cdef int plus_formula(self, int formula) except -1 nogil:
        cdef size_t at
        for at in range(self.spans[formula].start, self.spans[formula].end):
            self.offer(self.result, self.stored(at), self.everything.data())
        return 0

    cdef int times_formula(self, int formula, const uint64_t* counted, const uint64_t* dropped) except -1 nogil:
        """Join each term of `result` with each of a formula, unless that has some formula and its negation."""
        cdef size_t left, right
        cdef int word
        cdef uint64_t bits, clash
        self.product.clear()
        for left in range(self.count(self.result)):
            for right in range(self.spans[formula].start, self.spans[formula].end):
                clash = 0
                for word in range(self.words):
                    bits = self.result[left * self.words + word] | self.stored(right)[word]
                    clash |= bits & bits >> 1 & self.even[word]
                    self.draft[word] = bits if dropped == NULL else bits & ~dropped[word]
                spend(self.meter, 1)
                if not clash:
                    self.offer(self.product, self.draft.data(), counted)
        self.result.swap(self.product)
        return 0

    cdef int offer(self, vector[uint64_t]& terms, const uint64_t* term, const uint64_t* counted) except -1 nogil:
        """Add a term unless one asks for no more, and remove those that ask for more. Only some bits count."""
        cdef size_t at, kept = 0, index
        cdef int word
        cdef uint64_t only_old, only_new
        spend(self.meter, 1 + self.count(terms))
        for index in range(self.count(terms)):
            at, only_old, only_new = index * self.words, 0, 0
            for word in range(self.words):
                only_old |= terms[at + word] & ~term[word] & counted[word]
                only_new |= term[word] & ~terms[at + word] & counted[word]
            if not only_old:  # then none has been removed, as no term of the list asks for more than another
                return 0
            if only_new:
                for word in range(self.words if kept < at else 0):
                    terms[kept + word] = terms[at + word]
                kept += self.words
        terms.resize(kept)
        terms.insert(terms.end(), term, term + self.words)
        return afford(self.meter, 2 * terms.size() * sizeof(uint64_t))
