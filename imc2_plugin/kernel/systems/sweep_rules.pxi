"""The moves of the monitor that a sweep has met. Threads share them, and they grow only between two rounds."""

# From agenda.pxi: NONE
# From expander.pxi: MOST_SWEPT_ATOMS
# From monitor.pxi: Expansion
# From packing.pxi: MONITOR_BITS, MONITOR_MASK

cimport cython
from libc.stdint cimport uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport IntMap, bytes_of, checked_number, entry, lookup, require


@cython.final
cdef class SweepRules:
    """A *rule* has the moves of one state on one valuation. `source` is as for a `Monitor`."""

    cdef object source
    cdef IntMap numbers
    cdef vector[Expansion] rules
    cdef vector[int] targets  # of the moves
    cdef readonly list moves  # each with its source, its target and what it owes
    cdef readonly set valuations
    cdef vector[char] is_suspect_move, is_suspect_state  # whether a loop that is a violation may pass them
    cdef bint is_open, is_full

    def __cinit__(self, source):
        self.source, self.numbers, self.moves, self.valuations = source, IntMap(), [], set()

    cdef inline size_t memory(self) noexcept nogil:
        return bytes_of(self.numbers) + 160 * (self.targets.size() + self.rules.size())

    cdef inline int find(self, int state, uint64_t valuation) except -2 nogil:
        """NONE if it is new, and cannot be added now."""
        cdef int rule = lookup(self.numbers, valuation << MONITOR_BITS | state)
        if rule == NONE and self.is_open:
            with gil:
                return self.learn(state, valuation)
        return rule

    cdef int learn(self, int state, uint64_t valuation) except -1:
        moves, is_certain = self.source.moves(state, [x for x in range(MOST_SWEPT_ATOMS) if valuation >> x & 1])
        self.valuations.add(valuation)
        self.rules.push_back(Expansion(checked_number(self.targets.size()), len(moves), is_certain))
        for target, owed in moves:
            require(target >= 0, "move")
            self.is_full |= target > MONITOR_MASK
            self.targets.push_back(target)
            self.moves.append((state, target, owed))
        entry(self.numbers, valuation << MONITOR_BITS | state)[0] = self.rules.size() - 1
        return self.rules.size() - 1

    cdef int suspect(self, numbers) except -1:
        self.is_suspect_move.fill(self.targets.size(), False)
        self.is_suspect_state.fill(MONITOR_MASK + 1, False)
        for number in numbers:
            require(0 <= number < len(self.moves) and not self.is_full, "move")
            self.is_suspect_move[number] = True
            self.is_suspect_state[self.moves[number][0]] = self.is_suspect_state[self.moves[number][1]] = True
        return 0
