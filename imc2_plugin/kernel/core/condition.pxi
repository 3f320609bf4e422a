"""An acceptance condition as a branching program, whose variable 2c is Inf(c) and 2c + 1 is Fin(c)."""

# From bit_sets.pxd: set_bit
# From validation.pxd: read_branches, read_indices, require

cimport cython


@cython.final
cdef class Condition:
    def __cinit__(self, int colours, branches, disjuncts, colours_of_each_mark_set):
        cdef size_t node
        cdef int variable, colour
        require(0 <= colours < 1 << 20, "number of colours")
        self.colours = colours
        self.words = colours // 64 + 1
        read_branches(branches, 2 * colours, self.branches)
        read_indices(disjuncts, 0, self.branches.size(), self.disjuncts)
        self.nothing.resize(self.words)
        self.in_fin.resize(self.words)
        self.in_inf.resize(self.words)
        for node in range(2, self.branches.size()):
            variable = self.branches[node].variable
            self.has_fin |= variable & 1
            set_bit(self.in_fin.data() if variable & 1 else self.in_inf.data(), variable >> 1)
        for present in colours_of_each_mark_set:
            self.table.resize(self.table.size() + self.words)
            for colour in present:
                require(0 <= colour < colours, "colour")
                set_bit(&self.table[self.table.size() - self.words], colour)
            self.mark_sets += 1
