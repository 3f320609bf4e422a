"""Finds the letters of a label of A that are hardest for B.

A letter that enables fewer labels of B leaves B fewer runs, whatever its acceptance condition. So
only letters with a minimal set of enabled labels matter. They are found by splitting on one
proposition at a time, dropping each branch that enables all that an earlier letter did.
"""

# From bit_sets.pxd: set_bit
# From int_map.pxd: IntMap, entry, lookup
# From meter.pxd: spend
# From randomness.pxd: random_below, random_bits
# From stepper.pxd: Stepper
# From validation.pxd: Branch

cimport cython
from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector


@cython.final
cdef class MinimalLetters:
    def __cinit__(self, Stepper a not None, Stepper b not None, uint64_t seed, bint is_thrifty=False):
        """A thrifty one never gives two letters that enable the same labels. Repeats add variety to a random search."""
        cdef int label
        self.is_thrifty = is_thrifty
        self.a, self.b, self.ours, self.theirs = a, b, a.graph.labels, b.graph.labels
        self.letters, self.meter, self.generator = a.letters, b.meter, seed
        self.values.fill(self.letters.propositions, -1)
        self.is_enabled.resize(self.theirs.count)
        self.first_watch = IntMap()
        for label in range(self.theirs.count):
            if self.theirs.canonical[label] == label:
                self.all_labels.push_back(label)

    cdef bint has_one_letter(self, int label) noexcept nogil:
        """Whether a label of A fixes every proposition, those of B too."""
        return self.ours.is_point[label] and self.ours.propositions == self.letters.propositions

    cdef int64_t count_terms(self, vector[int]& labels_of_b) noexcept nogil:
        cdef int64_t terms = 0
        cdef size_t i
        for i in range(labels_of_b.size()):
            terms += self.theirs.first_term[labels_of_b[i] + 1] - self.theirs.first_term[labels_of_b[i]]
        return terms

    cdef int split(self, int label, vector[int]& labels_of_b, int64_t work, vector[int]& letters) except -1 nogil:
        """Fill `letters`, and return whether they cover every minimal set. If not, `work` or memory ran out."""
        cdef int64_t limit = self.meter.work + work
        cdef int term, terms = self.ours.first_term[label + 1] - self.ours.first_term[label]
        cdef int shift = random_below(&self.generator, terms)
        cdef size_t i
        letters.clear()
        self.cursors.clear()
        self.decisions.clear()
        self.found.clear()
        self.watches.clear()
        self.first_watch.clear()
        for i in range(labels_of_b.size()):
            for term in range(self.theirs.first_term[labels_of_b[i]], self.theirs.first_term[labels_of_b[i] + 1]):
                self.cursors.push_back(Cursor(labels_of_b[i], self.theirs.terms[term]))
        for term in range(terms):
            self.decisions.push_back(Decision(
                -1, False, self.ours.terms[self.ours.first_term[label] + (term + shift) % terms],
                0, self.cursors.size(), 0, 0,
            ))
        spend(self.meter, terms + self.cursors.size())
        cdef double room = self.memory() + self.meter.most_bytes / 4
        while not self.decisions.empty() and self.meter.work < limit and self.memory() < room:
            self.decide(self.decisions.back(), letters)
        return self.decisions.empty()

    cdef size_t memory(self) noexcept nogil:
        return self.cursors.size() * sizeof(Cursor) + self.found.size() * (sizeof(int) + sizeof(Watch))

    cdef int decide(self, Decision decision, vector[int]& letters) except -1 nogil:
        cdef size_t i, live
        cdef Cursor cursor
        cdef Branch branch
        self.decisions.pop_back()
        self.undo(decision.assigned, decision.enabled)
        self.cursors.resize(decision.last_cursor)
        if decision.bit >= 0:
            self.assign(decision.bit, decision.value)
        while decision.goal > 1:  # follow A's label for as long as it leaves no choice
            branch = self.ours.branches[decision.goal]
            decision.bit = self.a.bit_of[branch.variable]
            if self.values[decision.bit] < 0:
                if branch.low and branch.high:
                    break
                self.assign(decision.bit, branch.high != 0)
            decision.goal = branch.high if self.values[decision.bit] else branch.low
            self.meter.work += 1
        spend(self.meter, 4 + 2 * (decision.last_cursor - decision.first_cursor))
        for i in range(decision.first_cursor, decision.last_cursor):
            cursor = self.cursors[i]
            if self.is_enabled[cursor.label]:
                continue
            while cursor.node > 1:
                branch = self.theirs.branches[cursor.node]
                if self.values[self.b.bit_of[branch.variable]] < 0:
                    self.cursors.push_back(cursor)
                    break
                cursor.node = branch.high if self.values[self.b.bit_of[branch.variable]] else branch.low
            if cursor.node == 1 and self.enable(cursor.label):
                return 0
        decision.first_cursor = live = decision.last_cursor
        for i in range(decision.first_cursor, self.cursors.size()):
            if not self.is_enabled[self.cursors[i].label]:
                self.cursors[live] = self.cursors[i]
                live += 1
        decision.last_cursor, decision.assigned, decision.enabled = live, self.assigned.size(), self.enabled.size()
        if decision.goal > 1:
            decision.value = random_bits(&self.generator) & 1
        elif live == decision.first_cursor:
            return self.record(letters)
        else:
            cursor = self.cursors[decision.first_cursor + random_below(&self.generator, live - decision.first_cursor)]
            decision.bit = self.b.bit_of[self.theirs.branches[cursor.node].variable]
            decision.value = not self.avoiding_value(cursor.node)
        self.decisions.push_back(decision)
        decision.value = not decision.value
        self.decisions.push_back(decision)
        return 0

    cdef int enable(self, int label) except -1 nogil:
        """Note that a label holds, and return whether this branch can no longer beat an earlier letter."""
        cdef int watch = lookup(self.first_watch, label)
        cdef size_t at
        self.is_enabled[label] = True
        self.enabled.push_back(label)
        while watch >= 0:
            at = self.watches[watch].start
            while at < self.watches[watch].end and self.is_enabled[self.found[at]]:
                at += 1
            if at == self.watches[watch].end:
                return True
            self.meter.work += 1 + at - self.watches[watch].start
            watch = self.watches[watch].next
        return False

    cdef int record(self, vector[int]& letters) except -1 nogil:
        cdef size_t start = self.found.size(), i
        cdef int* first
        if self.enabled.empty():  # nothing beats a letter that B cannot read
            letters.clear()
            self.decisions.clear()
        while self.is_thrifty and not self.decisions.empty() and self.decisions.back().enabled == self.enabled.size():
            self.decisions.pop_back()
        letters.push_back(self.letter())
        self.found.insert(self.found.end(), self.enabled.begin(), self.enabled.end())
        for i in range(self.enabled.size()):
            first = entry(self.first_watch, self.enabled[i])
            self.watches.push_back(Watch(start, self.found.size(), first[0]))
            first[0] = self.watches.size() - 1
        return spend(self.meter, 2 * self.enabled.size())

    cdef int guess(self, int label, vector[int]& labels_of_b) except -1 nogil:
        """A letter of the label that avoids these labels of B greedily, in one pass."""
        cdef int first = self.ours.first_term[label], node, bit, label_of_b, term
        cdef size_t i, shift = random_below(&self.generator, labels_of_b.size())
        cdef Branch branch
        self.undo(0, 0)
        node = self.ours.terms[first + random_below(&self.generator, self.ours.first_term[label + 1] - first)]
        while node > 1:
            branch = self.ours.branches[node]
            bit = self.a.bit_of[branch.variable]
            self.assign(bit, branch.low == 0 or (branch.high != 0 and random_bits(&self.generator) & 1))
            node = branch.high if self.values[bit] else branch.low
        for i in range(labels_of_b.size()):
            label_of_b = labels_of_b[(i + shift) % labels_of_b.size()]
            for term in range(self.theirs.first_term[label_of_b], self.theirs.first_term[label_of_b + 1]):
                node = self.theirs.terms[term]
                while node > 1:
                    branch = self.theirs.branches[node]
                    bit = self.b.bit_of[branch.variable]
                    if self.values[bit] < 0:
                        self.assign(bit, self.avoiding_value(node))
                    node = branch.high if self.values[bit] else branch.low
                    spend(self.meter, 1)
        return self.letter()

    cdef bint avoiding_value(self, int node) noexcept nogil:
        """The value of a node's proposition that leads away from satisfying B's label."""
        cdef Branch branch = self.theirs.branches[node]
        if branch.low == 0 or branch.high == 0:
            return branch.high == 0
        if branch.low == 1 or branch.high == 1:
            return branch.low == 1
        return random_bits(&self.generator) & 1

    cdef int assign(self, int bit, bint value) except -1 nogil:
        self.assigned.push_back(bit)
        self.values[bit] = value
        return 0

    cdef void undo(self, size_t assigned, size_t enabled) noexcept nogil:
        while self.assigned.size() > assigned:
            self.values[self.assigned.back()] = -1
            self.assigned.pop_back()
        while self.enabled.size() > enabled:
            self.is_enabled[self.enabled.back()] = False
            self.enabled.pop_back()

    cdef int letter(self) except -1 nogil:
        """The current valuation, with the open propositions false."""
        cdef size_t i
        self.letters.draft.fill(self.letters.words, 0)
        for i in range(self.assigned.size()):
            if self.values[self.assigned[i]] == 1:
                set_bit(self.letters.draft.data(), self.assigned[i])
        spend(self.meter, 4 + self.letters.words + self.assigned.size())
        return self.letters.intern_draft()
