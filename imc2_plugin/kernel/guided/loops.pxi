"""Explores the loops of each anchor systematically, those that leave B fewest hopeful runs first.

Every return to the anchor's state that A accepts is tested. An anchor that uses up its allowance
goes back into the queue with a larger one.
"""

# From lasso_search.pxi: LassoSearch, Tactic

cimport cython
from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport priority_queue, vector
from imc2_plugin.kernel.core.native cimport (
    Antichain, GAINS, Graph, INSIDE, colours_of, members_of, satisfied, scramble, spend, unite,
)

cdef enum:
    FIRST_ALLOWANCE = 1 << 10
    LAST_LEVEL = 20
    WORDS_PER_NODE = 16
    HEAD_START = 2  # in levels, for an anchor at which no state of B has an edge that helps it accept


@cython.final
cdef class LoopSearch(Tactic):
    cdef Graph a
    cdef Antichain antichain
    cdef priority_queue[uint64_t] waiting  # the complement of: level, size of the set, anchor
    cdef size_t admitted
    cdef int first_flags  # what the first edge of a loop must have; any accepting loop can be rotated so
    cdef int anchor, level
    cdef int64_t allowance
    cdef vector[uint64_t] colours, seen  # that A has seen: for each node, and for the step at hand
    cdef vector[int] runs, following, letters, word

    def __cinit__(self, LassoSearch search not None):
        self.a, self.antichain, self.anchor = search.a, Antichain(2 * search.b.states, search.meter), -1
        self.antichain.most_nodes //= 1 + self.a.condition.words // WORDS_PER_NODE  # each has its `colours` too
        self.first_flags = INSIDE if satisfied(self.a.condition, self.a.condition.nothing.data()) else GAINS

    cdef int advance(self) except -1 nogil:
        cdef int64_t before = self.search.meter.work
        if self.anchor < 0:
            return self.next_anchor()
        cdef int node = self.antichain.pop()
        if node < 0:
            self.anchor = -1
        elif self.allowance < 0:
            self.enqueue(self.anchor, min(self.level + 1, <int>LAST_LEVEL))
            self.anchor = -1
        else:
            self.expand(node)
            self.allowance -= self.search.meter.work - before
        return True

    cdef int enqueue(self, int anchor, int level) except -1 nogil:
        cdef uint64_t size = min(self.search.stems.nodes[anchor].size, 0xFFFFFF)
        self.waiting.push(~(<uint64_t>level << 56 | size << 32 | anchor))
        return spend(self.search.meter, 8)

    cdef bint has_edge(self, Graph graph, int state, int flags) noexcept nogil:
        cdef int edge
        for edge in range(graph.first[state], graph.first[state + 1]):
            self.search.meter.work += edge & 1
            if graph.edges[edge].flags & flags:
                return True
        return False

    cdef int head_start(self, int anchor) noexcept nogil:
        cdef int i
        for i in range(self.search.stems.nodes[anchor].size):
            if self.has_edge(self.search.b, members_of(self.search.stems, anchor)[i], GAINS):
                return 0
        return HEAD_START

    cdef int next_anchor(self) except -1 nogil:
        cdef int anchor, state, count
        while self.admitted < self.search.anchors.size():
            anchor = self.search.anchors[self.admitted]
            self.admitted += 1
            if self.has_edge(self.a, self.search.stems.nodes[anchor].state, self.first_flags):
                self.enqueue(anchor, HEAD_START - self.head_start(anchor))
        if self.waiting.empty():
            return False
        anchor, self.level = ~self.waiting.top() & 0xFFFFFFFFU, ~self.waiting.top() >> 56
        self.waiting.pop()
        state, count = self.search.stems.nodes[anchor].state, self.search.start_runs(anchor, self.runs)
        self.search.stems.load(self.runs.data(), count)
        if self.search.stems.covering(state, count - 1) >= 0:
            return True
        self.anchor = anchor
        self.allowance = <int64_t>FIRST_ALLOWANCE << 2 * (self.level + self.head_start(anchor) - HEAD_START)
        self.antichain.clear()
        self.antichain.load(self.runs.data(), self.runs.size())
        self.antichain.offer(0, state, -1, -1, -1, 0)
        self.colours.fill(self.a.condition.words, 0)
        return True

    cdef int expand(self, int node) except -1 nogil:
        cdef int state = self.antichain.nodes[node].state, flags = INSIDE if node else self.first_flags
        cdef int first = self.a.first[state], end = first, count = 0, label
        cdef size_t i
        cdef bint usable
        self.runs.assign(
            members_of(self.antichain, node), members_of(self.antichain, node) + self.antichain.nodes[node].size
        )
        while count < <int>self.runs.size() and self.runs[count] < self.search.b.states:
            count += 1
        spend(self.search.meter, 8 + count // 2 + (self.a.first[state + 1] - first) // 2)
        while first < self.a.first[state + 1]:
            label, usable = self.a.edges[first].label, False
            while end < self.a.first[state + 1] and self.a.edges[end].label == label:
                usable |= self.a.edges[end].flags & flags
                end += 1
            if usable:
                self.search.selection.choose(label, self.runs.data(), count, self.letters)
                for i in range(self.letters.size()):
                    self.follow(node, count, first, end, flags, self.letters[i])
                    if self.search.found:
                        return 0
            first = end
        return 0

    cdef int follow(self, int node, int count, int first, int end, int flags, int letter) except -1 nogil:
        """Take those edges in a range with one label that have one of the flags."""
        cdef int words = self.a.condition.words, edge, target, i
        cdef size_t kept
        cdef uint64_t key
        count = self.search.step_runs(self.runs, count, letter, self.following)
        if count == 0:
            self.search.stems.append_word(self.anchor, self.search.stem)
            self.antichain.append_word(node, self.search.stem)
            self.search.stem.push_back(letter)
            return self.search.finish(self.a.edges[first].target)
        cdef int64_t hopeful = self.following.size() - count
        cdef int64_t cost = min(hopeful, 0xFFFFF) << 20 | min(count, 0xFFFFF)
        self.antichain.load(self.following.data(), self.following.size())
        for edge in range(first, end):
            if not self.a.edges[edge].flags & flags:
                continue
            self.seen.assign(self.colours.begin() + node * words, self.colours.begin() + (node + 1) * words)
            unite(self.seen.data(), colours_of(self.a.condition, self.a.edges[edge].marks), words)
            key = target = self.a.edges[edge].target
            if target == self.antichain.nodes[0].state and satisfied(self.a.condition, self.seen.data()):
                self.word.clear()
                self.antichain.append_word(node, self.word)
                self.word.push_back(letter)
                self.search.test_loop(self.anchor, self.word)
                if self.search.found:
                    return 0
            for i in range(words):
                key = scramble(key) ^ self.seen[i]
            kept = self.antichain.nodes.size()
            self.antichain.offer(key, target, node, edge, letter, cost)
            if self.antichain.nodes.size() > kept:
                self.colours.insert(self.colours.end(), self.seen.begin(), self.seen.end())
        return 0
