"""Reads Duplicator's strategy off a finished game of pebbles, for a certificate."""

# From pebble_game.pxi: GAINING, PebbleGame

cimport cython
from libc.stdint cimport uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport afford, lowest_bit, require, spend


@cython.final
cdef class PebbleWalk:
    """She goes to a position that she has been in if she can, which keeps the certificate small."""

    cdef PebbleGame game
    cdef int size
    cdef vector[int] ranks  # of each position: within so many letters she can make all pebbles good; or 0
    cdef vector[char] is_used

    def __cinit__(self, PebbleGame game not None):
        """The ranks were not kept, so the last stage is played again."""
        cdef int rank = 0
        require(game.has_wins, "request")
        self.game, self.size = game, 2 * game.good
        afford(game.meter, 5.0 * self.size ** (2 + game.has_three))
        self.ranks.resize(<size_t>self.size * self.size * (self.size if game.has_three else 1))
        self.is_used.resize(self.ranks.size())
        game.enter(GAINING)
        game.finished = False
        while not game.finished:
            if game.answer_letter():
                game.end_pass()
                rank += 1
                self.rank_new_positions(rank)

    cdef int rank_new_positions(self, int rank) except -1:
        cdef int layer, one, word, position
        cdef uint64_t bits
        for layer in range(self.game.target.layers):
            for one in range(layer, self.size):
                for word in range(one // 64, self.size // 64):
                    bits = self.game.target.row(layer, one)[word]
                    while bits:
                        position = self.game.position(layer, one, 64 * word + lowest_bit(bits))
                        self.ranks[position] = self.ranks[position] or rank
                        bits &= bits - 1
                spend(self.game.meter, self.size // 4)
        return 0

    def pebbles(self, int position):
        """Their states, and the good ones among those."""
        placed, good = self.placed(position), self.game.good
        return {pebble % good for pebble in placed}, {pebble - good for pebble in placed if pebble >= good}

    def answers(self, int position):
        """(letter, position) for each letter."""
        require(0 <= position < <int>self.ranks.size() and self.ranks[position], "position")
        self.is_used[position] = True
        return [
            (self.game.written(self.game.letters[letter]), self.answer(position, letter))
            for letter in range(self.game.letters.size())
        ]

    cdef list placed(self, int position):
        cdef int size = self.size
        return [position % size, position // size % size, position // size // size][:2 + self.game.has_three]

    cdef int answer(self, int position, size_t letter) except -1:
        cdef PebbleGame game = self.game
        cdef vector[int] options
        cdef int pebble, at, following, best = -1
        cdef size_t i, j, k
        cdef const int* first
        for pebble in self.placed(position):
            first = game.first_successor(letter, pebble)
            for at in range(first[0], first[1]):
                options.push_back(game.successors[at] + game.good * (game.successors[at] < game.good <= pebble))
        for i in range(options.size()):
            for j in range(i, options.size()):
                spend(game.meter, 1 + options.size() * game.has_three)
                for k in range(j, options.size() if game.has_three else j + 1):
                    following = self.progress(position, options[k], options[i], options[j])
                    if following >= 0 and self.is_used[following]:
                        return following
                    if following >= 0 and (best < 0 or self.ranks[following] < self.ranks[best]):
                        best = following
        require(best >= 0, "position")
        self.is_used[best] = True
        return best

    cdef inline int progress(self, int position, int third, int one, int other) noexcept:
        """The position of these pebbles, if they start afresh there or are nearer to that. Else -1."""
        cdef int good = self.game.good, following
        if min(third, one, other) >= good:
            following = self.game.position(third - good, one - good, other - good)
            return following if self.ranks[following] else -1
        following = self.game.position(third, one, other)
        return following if 0 < self.ranks[following] < self.ranks[position] else -1
