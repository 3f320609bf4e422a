"""The table of `logic.normal_form`. A formula is a number, and its negation has the lowest bit flipped."""

cimport cython
from libcpp.algorithm cimport sort

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport read_indices, require

cdef enum:  # the kinds
    CONSTANT = 0
    ATOM = 1
    AND = 2
    NEXT = 3
    UNTIL = 4
    PAST = 5

cdef enum:  # the sorts
    PLAIN = 0
    FAIR = 2

cdef enum:
    ALWAYS = 0
    NEVER = 1


@cython.final
cdef class Subformulas:
    """Its vectors have an entry for each even formula, at half its number. The atoms follow the one constant."""

    cdef int size, literals  # the number of formulas, and the number of the first that is neither constant nor literal
    cdef bint has_past
    cdef vector[int] kinds, sorts, first, arguments
    cdef vector[char] is_wide  # for every formula: whether it is plain, and is not to be multiplied out
    cdef vector[int] bit_of  # for each atom from the first on, its place in a valuation
    cdef int windows  # the number of those of `logic.windows`
    cdef vector[int] window_of, rank  # for every formula, if there are any: its window or -1, and its place there

    def __cinit__(self, kinds, sorts, arguments, wide, bits, windows=()):
        cdef int index, kind, operand, count
        read_indices(kinds, CONSTANT, PAST + 1, self.kinds)
        read_indices(sorts, PLAIN, FAIR + 1, self.sorts)
        read_indices(bits, 0, 0x7FFFFFFF, self.bit_of)
        require(self.bit_of.size() < self.kinds.size() == self.sorts.size() < 1 << 28, "formula")
        self.size, self.literals = 2 * self.kinds.size(), 2 + 2 * self.bit_of.size()
        self.first.push_back(0)
        for index in range(<int>self.kinds.size()):
            kind, count = self.kinds[index], len(arguments[index])
            require((kind == CONSTANT) == (index == 0) and (kind <= ATOM) == (2 * index < self.literals), "formula")
            require(count >= 2 if kind == AND else count == (2 if kind >= UNTIL else kind == NEXT), "formula")
            require(kind <= AND or self.sorts[index] != PLAIN, "formula")
            self.has_past |= kind == PAST
            for operand in arguments[index]:
                require(0 <= operand < 2 * index, "operand")
                require(self.sorts[index] != PLAIN or self.sorts[operand >> 1] == PLAIN, "operand")
                self.arguments.push_back(operand)
            self.first.push_back(self.arguments.size())
        self.is_wide.resize(self.size)
        for operand in wide:
            self.require_plain(operand)
            self.is_wide[operand] = True
        self.windows = len(windows)
        self.window_of.fill(self.size if self.windows else 0, -1)
        self.rank.resize(self.window_of.size())
        for index in range(self.windows):
            for count, operand in enumerate(windows[index]):
                require(0 <= operand < self.size, "formula")
                self.window_of[operand], self.rank[operand] = index, count

    cdef inline int degree(self, int formula) noexcept nogil:
        return self.first[(formula >> 1) + 1] - self.first[formula >> 1]

    cdef inline int operand(self, int formula, int index) noexcept nogil:
        return self.arguments[self.first[formula >> 1] + index] ^ (formula & 1)

    cdef inline bint is_conjunction(self, int formula) noexcept nogil:
        return formula & 1 == 0 and (self.kinds[formula >> 1] == AND or formula == ALWAYS)

    cdef int require_plain(self, int formula) except -1:
        return require(0 <= formula < self.size and self.sorts[formula >> 1] == PLAIN, "formula")

    cdef int list_below(self, vector[int]& roots, vector[char]& is_listed, vector[int]& order) except -1 nogil:
        """Fill `order` with the even formulas that the roots are made of, operands first. `is_listed` is scratch."""
        cdef size_t i, done = 0
        cdef int formula, index
        is_listed.resize(self.kinds.size())
        order.clear()
        for i in range(roots.size()):
            if not is_listed[roots[i] >> 1]:
                is_listed[roots[i] >> 1] = True
                order.push_back(roots[i] & ~1)
        while done < order.size():
            for index in range(self.degree(order[done])):
                formula = self.operand(order[done], index)
                if not is_listed[formula >> 1]:
                    is_listed[formula >> 1] = True
                    order.push_back(formula & ~1)
            done += 1
        for i in range(order.size()):
            is_listed[order[i] >> 1] = False
        sort(order.begin(), order.end())
        return 0
