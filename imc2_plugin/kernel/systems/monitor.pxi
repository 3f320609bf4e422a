"""An automaton for the violations of the property. It remembers what Python has said about its states.

Its states count from 0, the initial one. A move *owes* some things, such as the untils that it puts off, and a loop is
a violation if nothing is owed by all of its moves. Sets of them go by numbers, of which 0 is the empty one.
"""

# From steps.pxi: Steps

cimport cython

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport IntMap, bytes_of, checked_number, entry, lookup, pair_key, require

cdef enum:
    NOTHING_OWED = 0
    EVERYTHING_OWED = -1


cdef struct MonitorMove:
    int target
    int owed


cdef struct Expansion:
    int first, count  # in `moves`, with the most promising first
    bint is_certain  # whether every way to go on is a violation


cdef struct Span:
    int first, count


@cython.final
cdef class Monitor:
    """`engines.systems.monitors.Violations` says what `source` has to answer."""

    cdef object source
    cdef list letters
    cdef int atoms
    cdef IntMap expansion_numbers, meets, wish_numbers
    cdef vector[Expansion] expansions
    cdef vector[MonitorMove] moves
    cdef vector[Span] wish_spans
    cdef vector[int] wishes

    def __cinit__(self, source, Steps steps not None):
        self.source, self.letters, self.atoms = source, steps.letters, steps.atoms
        self.expansion_numbers, self.meets, self.wish_numbers = IntMap(), IntMap(), IntMap()

    cdef inline size_t memory(self) noexcept nogil:
        return bytes_of(self.expansion_numbers) + bytes_of(self.meets) + self.moves.size() * sizeof(MonitorMove)

    cdef inline int expand(self, int state, int letter, Expansion* found) except -1 nogil:
        cdef int number = lookup(self.expansion_numbers, pair_key(state, letter))
        if number < 0:
            with gil:
                number = self.learn(state, letter)
        found[0] = self.expansions[number]
        return 0

    cdef int learn(self, int state, int letter) except -1:
        moves, is_certain = self.source.moves(state, self.letters[letter])
        self.expansions.push_back(Expansion(checked_number(self.moves.size()), len(moves), is_certain))
        for target, owed in moves:
            require(target >= 0 and owed >= 0, "move")
            self.moves.push_back(MonitorMove(target, owed))
        entry(self.expansion_numbers, pair_key(state, letter))[0] = checked_number(self.expansions.size() - 1)
        return self.expansions.size() - 1

    cdef inline int meet(self, int one, int other) except -2 nogil:
        """What both owe."""
        if one == other or one == NOTHING_OWED or other == EVERYTHING_OWED:
            return one
        if other == NOTHING_OWED or one == EVERYTHING_OWED:
            return other
        cdef int both = lookup(self.meets, pair_key(one, other))
        if both < 0:
            with gil:
                both = self.source.meet(one, other)
            entry(self.meets, pair_key(one, other))[0] = both
        return both

    cdef int find_wishes(self, int state, Span* found) except -1 nogil:
        """The literals that the state may be waiting for."""
        cdef int number = lookup(self.wish_numbers, state)
        if number < 0:
            with gil:
                number = self.learn_wishes(state)
        found[0] = self.wish_spans[number]
        return 0

    cdef int learn_wishes(self, int state) except -1:
        literals = self.source.wishes(state)
        self.wish_spans.push_back(Span(checked_number(self.wishes.size()), len(literals)))
        for literal in literals:
            require(0 <= literal < 2 * self.atoms, "literal")
            self.wishes.push_back(literal)
        entry(self.wish_numbers, state)[0] = self.wish_spans.size() - 1
        return self.wish_spans.size() - 1
