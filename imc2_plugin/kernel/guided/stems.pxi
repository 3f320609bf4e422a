"""Explores stems: pairs of a state of A and the set of states that B can be in, smallest set first."""

# From lasso_search.pxi: LassoSearch, Tactic

cimport cython
from libc.stdint cimport uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport (
    Antichain, Graph, IntMap, entry, lookup, members_of, pair_key, recurs, scaled, spend,
)

cdef enum:
    MOST_STEPS_KEPT = 1 << 20


@cython.final
cdef class StemSearch(Tactic):
    cdef Graph a
    cdef Antichain stems
    # Many states of A meet the same set, so each (set, letter) is stepped once and each (set, state) offered once.
    cdef IntMap steps, offers
    cdef size_t most_steps
    cdef vector[int] states, successors, letters

    def __cinit__(self, LassoSearch search not None):
        cdef int state
        self.a, self.stems, self.steps, self.offers = search.a, search.stems, IntMap(), IntMap()
        self.most_steps = scaled(search.meter, MOST_STEPS_KEPT)
        if search.b.initial.empty():
            search.finish(self.a.initial[0])
            return
        self.stems.load(search.b.initial.data(), search.b.initial.size())
        for state in self.a.initial:
            self.stems.offer(state, state, -1, -1, -1, 0)

    cdef int advance(self) except -1 nogil:
        cdef int node = self.stems.pop()
        if node < 0:
            return False
        cdef int state = self.stems.nodes[node].state, size = self.stems.nodes[node].size
        cdef int first = self.a.first[state], end = first, label
        cdef size_t i
        self.states.assign(members_of(self.stems, node), members_of(self.stems, node) + size)
        self.stems.load_stored(self.stems.nodes[node].start)
        if size > 1 and self.stems.covering(state, size - 1) >= 0:  # a smaller set has turned up since
            return True
        if recurs(self.a, state):
            self.search.anchors.push_back(node)
        while first < self.a.first[state + 1]:
            label = self.a.edges[first].label
            while end < self.a.first[state + 1] and self.a.edges[end].label == label:
                end += 1
            self.search.selection.choose(label, self.states.data(), size, self.letters)
            for i in range(self.letters.size()):
                self.follow(node, first, end, self.letters[i])
                if self.search.found:
                    return True
            first = end
        return True

    cdef int follow(self, int node, int first, int end, int letter) except -1 nogil:
        """Take a range of edges with one label."""
        cdef uint64_t step = pair_key(self.stems.nodes[node].start, letter)
        cdef int start = lookup(self.steps, step), edge, target
        cdef int* offered
        if self.steps.count + self.offers.count > self.most_steps:
            self.steps.clear()
            self.offers.clear()
        if start < 0:
            self.search.stepper.step(self.states, letter, self.successors)
            if self.successors.empty():
                self.stems.append_word(node, self.search.stem)
                self.search.stem.push_back(letter)
                return self.search.finish(self.a.edges[first].target)
            self.stems.load(self.successors.data(), self.successors.size())
            start = self.stems.store()
            if start < 0:
                return 0
            entry(self.steps, step)[0] = start
        for edge in range(first, end):
            target = self.a.edges[edge].target
            offered = entry(self.offers, pair_key(start, target))
            if offered[0] < 0:
                offered[0] = 1
                self.stems.load_stored(start)
                self.stems.offer(target, target, node, edge, letter, self.stems.loaded.size())
        return spend(self.search.meter, 4 + 3 * (end - first))
