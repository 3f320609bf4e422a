"""The automaton of a formula, built as far as it is asked for, and only for the letters that it is asked about.

A state is a set of formulas. A *guard* is a set of letters: those that satisfy some plain formulas.
"""

# From plain_solver.pxi: PlainSolver
# From subformulas.pxi: ATOM, Subformulas
# From terms.pxi: Terms

cimport cython
from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport (
    IntMap, Meter, SequenceTable, afford, bytes_of, checked_number, entry, has_bit, listed, lookup, lowest_bit,
    pair_key, read_indices, require, spend,
)


cdef struct TableauMove:
    int guard
    int target
    int weight  # the number of formulas in the target
    int unmarked  # a list of the sets of `untils` and `options` that it is not in


@cython.final
cdef class Tableau:
    """The acceptance sets are those of `logic.acceptance`."""

    cdef Subformulas table
    cdef Meter meter
    cdef Terms terms
    cdef PlainSolver solver
    cdef vector[int] unmarking  # for each until and each option, the bit of a term that keeps it out of that set
    cdef vector[int] conditions
    cdef SequenceTable states, guards, set_lists
    cdef vector[TableauMove] moves
    cdef vector[int] first_move
    cdef IntMap expansions  # for a state and a guard, an index into `first_move`
    cdef vector[int] literals, goals  # of the loaded guard, for the solver
    cdef vector[int] known, record, formulas
    cdef vector[int] first_in  # scratch: for each window, the first of its formulas that a state has

    def __cinit__(self, Subformulas table not None, untils, options, conditions, wanted, Meter meter not None):
        cdef int formula
        self.table, self.meter, self.solver = table, meter, PlainSolver(table, meter)
        self.terms = Terms(table, wanted, self.solver)
        self.states, self.guards, self.set_lists = SequenceTable(), SequenceTable(), SequenceTable()
        self.expansions = IntMap()
        self.first_move.push_back(0)
        self.first_in.resize(table.windows)
        read_indices(untils, 0, table.size, self.record)
        for formula in self.record:
            self.unmarking.push_back(self.terms.put_off_bit + (formula >> 1))
        read_indices(options, 0, table.size, self.record)
        for formula in self.record:
            self.unmarking.push_back(self.terms.next_bit + formula)
        read_indices(conditions, 0, table.size, self.conditions)
        for formula in self.conditions:
            table.require_plain(formula)

    def state_of(self, int formula):
        require(0 <= formula < self.table.size, "formula")
        return self.start(formula)

    def formulas_of(self, size_t state):
        require(state < self.states.size(), "state")
        self.states.read(state, self.record)
        return listed(self.record)

    def moves_on(self, size_t state, literals):
        """For a letter that fixes every atom: each target, its number of formulas, and the untils that are put off."""
        cdef int expansion, at
        require(state < self.states.size(), "state")
        read_indices(literals, 2, self.table.literals, self.record)
        expansion, moves = self.expansion(state, self.guards.intern(self.record)), []
        for at in range(self.first_move[expansion], self.first_move[expansion + 1]):
            self.set_lists.read(self.moves[at].unmarked, self.record)
            moves.append((self.moves[at].target, self.moves[at].weight, listed(self.record)))
        afford(self.meter, 2 * self.memory())
        return moves

    cdef int64_t memory(self) noexcept nogil:
        return (
            self.terms.memory() + self.states.memory() + self.guards.memory() + self.set_lists.memory()
            + self.moves.capacity() * sizeof(TableauMove) + bytes_of(self.expansions)
        )

    cdef int start(self, int root) except -1 nogil:
        cdef int index
        self.formulas.fill(not self.table.is_conjunction(root), root)
        for index in range(self.table.degree(root) if self.formulas.empty() else 0):
            self.formulas.push_back(self.table.operand(root, index))
        return self.states.intern(self.formulas)

    cdef int load(self, int guard) except -1 nogil:
        self.guards.read(guard, self.record)
        return self.load_record()

    cdef int load_record(self) except -1 nogil:
        cdef size_t i
        self.literals.clear()
        self.goals.clear()
        for i in range(self.record.size()):
            if self.table.kinds[self.record[i] >> 1] == ATOM:
                self.literals.push_back(self.record[i])
            else:
                self.goals.push_back(self.record[i])
        return 0

    cdef int expansion(self, int state, int guard) except -1 nogil:
        """The moves of a state on the letters of a guard are first_move[expansion] up to first_move[expansion + 1]."""
        cdef int number = lookup(self.expansions, pair_key(state, guard))
        if number < 0:
            self.add_moves(state, guard)
            number = checked_number(self.first_move.size() - 1)
            self.first_move.push_back(checked_number(self.moves.size()))
            entry(self.expansions, pair_key(state, guard))[0] = number
        return number

    cdef int add_moves(self, int state, int guard) except -1 nogil:
        cdef size_t at
        self.guards.read(guard, self.known)
        self.states.read(state, self.formulas)
        for at in range(self.formulas.size()):
            if self.formulas[at] < self.table.literals:
                self.known.push_back(self.formulas[at])
        self.record.copy(self.known)
        self.load_record()
        self.terms.assume(self.literals)
        self.terms.expand(self.formulas)
        for at in range(self.terms.count(self.terms.result)):
            self.add_move(&self.terms.result[at * self.terms.words])
        return 0

    cdef int add_move(self, const uint64_t* term) except -1 nogil:
        cdef TableauMove move
        cdef int word, bit
        cdef uint64_t bits
        cdef size_t i
        self.record.copy(self.known)
        self.formulas.clear()
        for word in range(self.terms.words):
            bits = term[word]
            while bits:
                bit = 64 * word + lowest_bit(bits)
                bits &= bits - 1
                if bit < self.terms.next_bit:
                    self.record.push_back(bit)
                elif bit < self.terms.put_off_bit:
                    self.formulas.push_back(bit - self.terms.next_bit)
        spend(self.meter, 40 + self.record.size() + self.formulas.size() + self.unmarking.size() // 4)
        self.load_record()
        if not self.goals.empty() and not self.solver.solve(self.literals, self.goals):
            return 0
        if self.table.windows:
            self.drop_implied()
        move.guard = self.guards.intern(self.record)
        move.target, move.weight = self.states.intern(self.formulas), self.formulas.size()
        self.record.clear()
        for i in range(self.unmarking.size()):
            if has_bit(term, self.unmarking[i]):
                self.record.push_back(i)
        move.unmarked = self.set_lists.intern(self.record)
        self.moves.push_back(move)
        return 0

    cdef int drop_implied(self) except -1 nogil:
        """Keep in `formulas` only the first of each window."""
        cdef size_t i, kept = 0
        cdef int formula, window
        for i in range(self.formulas.size()):
            if self.table.window_of[self.formulas[i]] >= 0:
                self.first_in[self.table.window_of[self.formulas[i]]] = self.formulas[i]
        for i in range(self.formulas.size()):
            formula = self.formulas[i]
            window = self.table.window_of[formula]
            if window >= 0 and self.table.rank[formula] < self.table.rank[self.first_in[window]]:
                self.first_in[window] = formula
        for i in range(self.formulas.size()):
            formula = self.formulas[i]
            window = self.table.window_of[formula]
            if window < 0 or self.first_in[window] == formula:
                self.formulas[kept] = formula
                kept += 1
        self.formulas.resize(kept)
        return 0
