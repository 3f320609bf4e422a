"""Membership for many samples, which share their work.

Stems lead to few distinct sets of states, and short loops come up again and again. So each step from a set is
taken once, and each loop is tested once from each set. Sets and loops are known by a hash of 64 bits.
"""

cimport cython
from libc.stdint cimport uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport (
    IntMap, LARGEST_SPARSE_SET, Membership, Stepper, Word, entry, lookup, pair_key, rest_of, scramble,
)

cdef enum:
    MOST_SETS = 1 << 11
    LARGEST_SET = 256
    MOST_ENTRIES = 1 << 17
    LONGEST_LOOP_KEPT = 8
    DEAD = 0  # the empty set


@cython.final
cdef class SharedMembership:
    cdef Membership membership
    cdef Stepper stepper
    cdef uint64_t generation
    cdef vector[int] members, bounds, states, successors
    cdef IntMap numbers, steps, verdicts
    cdef int start

    def __cinit__(self, Membership membership not None):
        self.membership, self.stepper = membership, membership.stepper
        self.numbers, self.steps, self.verdicts = IntMap(), IntMap(), IntMap()
        self.generation = self.stepper.letters.generation
        self.bounds.push_back(0)
        self.number_of_successors()
        self.successors.copy(membership.graph.initial)
        self.start = self.number_of_successors()

    cdef int accepts(self, Word word) except -1 nogil:
        cdef int current = self.start, following, i
        if current < 0:
            return self.membership.accepts_word(word)
        if self.generation != self.stepper.letters.generation or self.steps.count + self.verdicts.count > MOST_ENTRIES:
            self.generation = self.stepper.letters.generation
            self.steps.clear()
            self.verdicts.clear()
        while word.loop_start and current != DEAD:
            following = lookup(self.steps, pair_key(current, word.letters[0]))
            if following < 0:
                self.states.assign(
                    self.members.begin() + self.bounds[current], self.members.begin() + self.bounds[current + 1]
                )
                self.stepper.step(self.states, word.letters[0], self.successors)
                following = self.number_of_successors()
                if following < 0:
                    return self.membership.accepts_after(self.successors, rest_of(word))
                entry(self.steps, pair_key(current, word.letters[0]))[0] = following
            current, word = following, rest_of(word)
        if current == DEAD:
            return False
        if word.length > LONGEST_LOOP_KEPT:
            return self.accepts_loop(current, word)
        cdef uint64_t key = scramble(current)
        for i in range(word.length):
            key = scramble(key ^ word.letters[i])
        cdef int* verdict = entry(self.verdicts, key)
        if verdict[0] < 0:
            verdict[0] = self.accepts_loop(current, word)
        return verdict[0]

    cdef inline int accepts_loop(self, int number, Word loop) except -1 nogil:
        cdef int first = self.bounds[number]
        return self.membership.accepts_from(&self.members[first], self.bounds[number + 1] - first, loop)

    cdef int number_of_successors(self) except -2 nogil:
        """Or -1, if the set is new and there is no room for it."""
        cdef uint64_t digest = 0
        cdef size_t i
        if <int>self.successors.size() > (LARGEST_SET if self.stepper.dense else LARGEST_SPARSE_SET):
            return -1
        for i in range(self.successors.size()):
            digest += scramble(self.successors[i])
        if self.bounds.size() > MOST_SETS:
            return lookup(self.numbers, digest)
        cdef int* number = entry(self.numbers, digest)
        if number[0] < 0:
            number[0] = self.bounds.size() - 1
            self.members.insert(self.members.end(), self.successors.begin(), self.successors.end())
            self.bounds.push_back(self.members.size())
        return number[0]
