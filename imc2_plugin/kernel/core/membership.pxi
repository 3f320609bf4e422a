"""Whether an automaton accepts a lasso.

The stem moves a set of states for as long as that is cheap. The product with the rest of the word is
searched on the fly, merging SCCs as cycles close (Couvreur, FM 1999), up to the first accepting
one. Under a condition with Fin, an accepting cycle can hide inside a rejecting SCC: the
emptiness check looks for it afterwards.
"""

# From bit_sets.pxd: unite
# From condition.pxd: colours_of, satisfied
# From emptiness.pxd: Arc, EmptinessCheck
# From graph.pxd: INSIDE
# From int_map.pxd: IntMap, bytes_of, entry, pair_key
# From judge.pxd: Judge, Word, rest_of
# From meter.pxd: afford, spend
# From prefetch.pxd: prefetch
# From sccs.pxd: Edge
# From stepper.pxd: Stepper, gather, ready

cimport cython
from libc.stdint cimport uint64_t

from imc2_plugin.kernel.core.containers cimport vector

cdef enum:
    LARGEST_CACHED = 1 << 15  # states
    NODES_BETWEEN_AUDITS = 1 << 8


@cython.final
cdef class Membership(Judge):
    def __cinit__(self, Stepper stepper not None):
        self.stepper, self.graph, self.condition = stepper, stepper.graph, stepper.graph.condition
        self.emptiness = EmptinessCheck(self.condition, stepper.meter)
        self.letters, self.meter, self.nodes = stepper.letters, stepper.meter, IntMap()

    cdef int accepts_word(self, Word word) except -1 nogil:
        return self.accepts_after(self.graph.initial, word)

    cdef int accepts_after(self, vector[int]& states, Word word) except -1 nogil:
        """Whether some of the states accept a word. Unlike `accepts_from`, this steps through the stem first."""
        self.current.copy(states)
        while word.loop_start and (self.stepper.dense or self.current.size() <= LARGEST_SPARSE_SET):
            self.stepper.step(self.current, word.letters[0], self.following)
            self.current.swap(self.following)
            if self.current.empty():
                return False
            word = rest_of(word)
        return self.accepts_from(self.current.data(), self.current.size(), word)

    cdef int accepts_from(self, const int* states, int count, Word word) except -1 nogil:
        cdef int i
        cdef int* node
        ready(self.stepper)
        self.nodes.clear()
        self.frames.clear()
        self.roots.clear()
        self.root_colours.clear()
        self.untried.clear()
        self.open_nodes.clear()
        self.closed.clear()
        self.arcs.clear()
        for i in range(count):
            node = entry(self.nodes, pair_key(0, states[i]))
            if node[0] < 0:
                node[0] = self.closed.size()
                self.enter(states[i], 0, 0, word)
                if self.explore(word):
                    return True
        return not self.arcs.empty() and self.emptiness.find(self.arcs, 1) > 0

    cdef int explore(self, Word word) except -1 nogil:
        cdef Frame frame
        cdef Edge edge
        cdef int* slot
        cdef int node
        while not self.frames.empty():
            frame = self.frames.back()
            if self.untried.size() == frame.first_edge:
                self.leave()
                continue
            edge = self.graph.edges[self.untried.back()]
            self.untried.pop_back()
            slot = entry(self.nodes, pair_key(frame.next_position, edge.target))
            node = slot[0]
            if node < 0:
                node = slot[0] = self.closed.size()
                self.enter(edge.target, frame.next_position, edge.marks, word)
            elif edge.flags & INSIDE and not self.closed[node] and self.merge(node, edge.marks):
                return True
            if self.condition.has_fin and edge.flags & INSIDE:
                self.arcs.push_back(Arc(frame.node, node, edge.marks, 0))
        return False

    cdef int enter(self, int state, int position, int marks, Word word) except -1 nogil:
        cdef int node = self.closed.size(), following, _word
        cdef size_t i
        if node == 0x7FFFFFFF:
            raise MemoryError()
        if node % NODES_BETWEEN_AUDITS == NODES_BETWEEN_AUDITS - 1:
            afford(self.stepper.meter, self.memory())
        self.closed.push_back(False)
        self.open_nodes.push_back(node)
        self.roots.push_back(Root(node, marks))
        for _word in range(self.condition.words):
            self.root_colours.push_back(0)
        following = position + 1 if position + 1 < word.length else word.loop_start
        self.frames.push_back(Frame(node, following, self.untried.size()))
        gather(self.stepper, state, word.letters[position], self.untried)
        for i in range(self.frames.back().first_edge, self.untried.size() if self.graph.states > LARGEST_CACHED else 0):
            state = self.graph.edges[self.untried[i]].target
            prefetch(&self.graph.first[state])
            prefetch(&self.graph.first_wide[state])
        return spend(self.stepper.meter, 8)

    cdef size_t memory(self) noexcept nogil:
        """The product grows with the word times the automaton. Growing and the emptiness check make copies."""
        return (
            bytes_of(self.nodes) + self.closed.size() * (1 + sizeof(int)) + self.frames.size() * sizeof(Frame)
            + self.roots.size() * sizeof(Root) + 3 * self.root_colours.size() * sizeof(uint64_t)
            + self.untried.size() * sizeof(int) + 4 * self.arcs.size() * sizeof(Arc)
        )

    cdef int accepts_along(self, const int* run, Word word) except -1 nogil:
        """Whether some states, one more than the word has letters, are an accepting run. They may be any numbers."""
        cdef int position
        cdef size_t i = 0
        while i < self.graph.initial.size() and self.graph.initial[i] != run[0]:
            i += 1
        if i == self.graph.initial.size() or run[word.length] != run[word.loop_start]:
            return False
        ready(self.stepper)
        self.root_colours.fill(self.condition.words, 0)
        for position in range(word.length):
            self.untried.clear()
            gather(self.stepper, run[position], word.letters[position], self.untried)
            while not self.untried.empty() and self.graph.edges[self.untried.back()].target != run[position + 1]:
                self.untried.pop_back()
            if self.untried.empty():
                return False
            if position >= word.loop_start:
                unite(
                    self.root_colours.data(),
                    colours_of(self.condition, self.graph.edges[self.untried.back()].marks),
                    self.condition.words,
                )
        return satisfied(self.condition, self.root_colours.data())

    cdef bint merge(self, int node, int marks) noexcept nogil:
        """Close a cycle back to an open node, and tell whether the merged SCC accepts."""
        cdef int words = self.condition.words
        cdef uint64_t* colours = &self.root_colours[self.root_colours.size() - words]
        unite(colours, colours_of(self.condition, marks), words)
        while self.roots.back().node > node:
            unite(colours, colours_of(self.condition, self.roots.back().entry_marks), words)
            unite(colours - words, colours, words)
            colours -= words
            self.roots.pop_back()
            self.root_colours.resize(self.root_colours.size() - words)
        return satisfied(self.condition, colours)

    cdef int leave(self) except -1 nogil:
        cdef int node = self.frames.back().node
        self.frames.pop_back()
        if self.roots.back().node == node:
            self.roots.pop_back()
            self.root_colours.resize(self.root_colours.size() - self.condition.words)
            while not self.open_nodes.empty() and self.open_nodes.back() >= node:
                self.closed[self.open_nodes.back()] = True
                self.open_nodes.pop_back()
        return 0
