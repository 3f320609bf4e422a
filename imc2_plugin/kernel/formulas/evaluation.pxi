"""Whether a lasso satisfies a formula, worked out for each subformula at each letter."""

# From subformulas.pxi: ATOM, NEVER, NEXT, PAST, Subformulas, UNTIL

cimport cython
from libc.stdint cimport int64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport (
    Judge, Letters, Meter, Word, afford, checked_number, has_bit, require, spend, valuation_of,
)


@cython.final
cdef class Evaluation(Judge):
    cdef Subformulas table
    cdef int root
    cdef size_t length
    cdef vector[int] order, row_of
    cdef vector[char] values  # a row for each formula of `order`
    cdef int64_t late_steps, late_loops  # formulas of the past start to repeat at most so much later than the word
    cdef vector[int] unrolled

    def __cinit__(self, Subformulas table not None, int root, Letters letters not None, Meter meter not None):
        cdef vector[int] roots
        cdef vector[char] scratch
        cdef int bit, row
        require(0 <= root < table.size and not letters.explicit, "formula")
        for bit in table.bit_of:
            require(bit < letters.propositions, "alphabet")
        self.table, self.root, self.letters, self.meter = table, root, letters, meter
        roots.push_back(root)
        table.list_below(roots, scratch, self.order)
        self.row_of.resize(table.kinds.size())
        for row in range(<int>self.order.size()):
            self.row_of[self.order[row] >> 1] = row
        if table.has_past:
            self.measure_delay()

    cdef int measure_delay(self) except -1:
        """Y delays its operand by a step, and S by a loop at most."""
        cdef vector[int] steps, loops
        cdef int formula, index, row, below
        steps.resize(self.order.size())
        loops.resize(self.order.size())
        for row in range(<int>self.order.size()):
            formula = self.order[row]
            for index in range(self.table.degree(formula)):
                below = self.row_of[self.table.operand(formula, index) >> 1]
                steps[row], loops[row] = max(steps[row], steps[below]), max(loops[row], loops[below])
            if self.table.kinds[formula >> 1] == PAST and self.table.operand(formula, 0) == NEVER:
                steps[row] += 1
            elif self.table.kinds[formula >> 1] == PAST:
                loops[row] += 1
        self.late_steps, self.late_loops = steps.back(), loops.back()
        return 0

    cdef int unroll(self, Word* word) except -1 nogil:
        """Spell the same word with a stem that is longer by the delay."""
        cdef int period = word.length - word.loop_start, now
        cdef int64_t delay = self.late_steps + self.late_loops * period
        afford(self.meter, (word.length + delay) * sizeof(int))
        self.unrolled.resize(checked_number(word.length + delay))
        for now in range(<int>self.unrolled.size()):
            self.unrolled[now] = word.letters[now] if now < word.length else self.unrolled[now - period]
        word.letters, word.length = self.unrolled.data(), self.unrolled.size()
        word.loop_start += delay
        return 0

    cdef inline char* row(self, int formula) noexcept nogil:
        return &self.values[self.row_of[formula >> 1] * self.length]

    cdef int accepts_word(self, Word word) except -1 nogil:
        cdef size_t i
        if self.late_steps or self.late_loops:
            self.unroll(&word)
        self.length = word.length
        afford(self.meter, self.order.size() * self.length)
        self.values.resize(self.order.size() * self.length)
        for i in range(self.order.size()):
            self.evaluate(self.order[i], word)
            spend(self.meter, 1 + self.length * (1 + self.table.degree(self.order[i])) // 8)
        return self.row(self.root)[0] ^ (self.root & 1)

    cdef void evaluate(self, int formula, Word word) noexcept nogil:
        cdef int kind = self.table.kinds[formula >> 1], now, index, operand, sign, other_sign
        cdef char* values = self.row(formula)
        cdef const char* left
        cdef const char* right
        cdef char later = False
        if kind == ATOM:
            index = self.table.bit_of[(formula >> 1) - 1]
            for now in range(word.length):
                values[now] = has_bit(valuation_of(self.letters, word.letters[now]), index)
        elif kind == NEXT:
            left, sign = self.row(self.table.operand(formula, 0)), self.table.operand(formula, 0) & 1
            for now in range(word.length):
                values[now] = left[now + 1 if now + 1 < word.length else word.loop_start] ^ sign
        elif kind == PAST:
            left, sign = self.row(self.table.operand(formula, 0)), self.table.operand(formula, 0) & 1
            right, other_sign = self.row(self.table.operand(formula, 1)), self.table.operand(formula, 1) & 1
            values[0] = False
            for now in range(word.length - 1):
                values[now + 1] = (right[now] ^ other_sign) | ((left[now] ^ sign) & values[now])
        elif kind == UNTIL:
            left, sign = self.row(self.table.operand(formula, 0)), self.table.operand(formula, 0) & 1
            right, other_sign = self.row(self.table.operand(formula, 1)), self.table.operand(formula, 1) & 1
            for now in range(word.length - 1, word.loop_start - 1, -1):  # to learn what holds after the loop's end
                later = (right[now] ^ other_sign) | ((left[now] ^ sign) & later)
            for now in range(word.length - 1, -1, -1):
                later = values[now] = (right[now] ^ other_sign) | ((left[now] ^ sign) & later)
        else:
            for now in range(word.length):
                values[now] = True
            for index in range(self.table.degree(formula)):
                operand = self.table.operand(formula, index)
                left = self.row(operand)
                for now in range(word.length):
                    values[now] &= left[now] ^ (operand & 1)
