"""Successors by letter in one graph, for single states and for sets. One thread's scratch space."""

# From bit_sets.pxd: has_bit, lowest_bit, set_bit, unite
# From graph.pxd: Graph, prefetch_edges
# From graph.pxi: steps_per_edge
# From int_map.pxd: lookup, pair_key
# From letters.pxd: Letters, valuation_of
# From meter.pxd: Meter, scaled, spend
# From randomness.pxd: scramble
# From validation.pxd: read_indices, require

cimport cython
from libc.stdint cimport uint64_t

from imc2_plugin.kernel.core.containers cimport vector

cdef enum:
    MOST_VERDICTS = 1 << 16
    MOST_DENSE_STATES = 4096
    MOST_MATRIX_WORDS = 1 << 22


@cython.final
cdef class Stepper:
    def __cinit__(self, Graph graph not None, Letters letters not None, mapping, Meter meter not None):
        """`mapping` gives each explicit letter its label (or -1), or each proposition its bit."""
        self.graph, self.letters, self.meter = graph, letters, meter
        require(letters.explicit == graph.labels.explicit, "alphabet")
        meter.weigh(letters.propositions + steps_per_edge(graph))
        if letters.explicit:
            read_indices(mapping, -1, graph.labels.count, self.point_of)
            require(<int>self.point_of.size() == letters.count, "alphabet")
            self.matrix_of.fill(letters.count, -1)
        else:
            read_indices(mapping, 0, letters.propositions, self.bit_of)
            require(<int>self.bit_of.size() == graph.labels.propositions, "alphabet")
        self.words = graph.states // 64 + 1
        self.reached.resize(self.words)
        # A row of bits pays off when it is not much longer than the list of successors that it replaces.
        self.dense = (
            graph.states <= MOST_DENSE_STATES and (self.words - 1) * graph.label_groups <= 4 * graph.edges.size()
        )

    cdef int catch_up(self) except -1 nogil:
        cdef int letter, proposition, point
        cdef uint64_t digest
        cdef const uint64_t* valuation
        if self.verdicts.empty():  # only now, since many a stepper never takes a step
            self.verdicts.resize(self.verdict_slots())
        if self.generation != self.letters.generation:
            self.generation = self.letters.generation
            self.verdicts.fill(self.verdicts.size(), 0)
            self.point_of.clear()
            self.matrix_of.clear()
            self.matrices.clear()
        self.matrix_of.resize(self.letters.count, -1)
        for letter in range(<int>self.point_of.size(), self.letters.count):
            point = -1
            if self.graph.labels.points.count:
                valuation, digest = valuation_of(self.letters, letter), 0
                for proposition in range(self.graph.labels.propositions):
                    if has_bit(valuation, self.bit_of[proposition]):
                        digest += scramble(proposition)
                point = lookup(self.graph.labels.points, digest)
                if point >= 0 and not self.graph.labels.holds(point, valuation, self.bit_of.data()):
                    point = -1
                spend(self.meter, self.graph.labels.propositions)
            self.point_of.push_back(point)
        return 0

    cdef size_t verdict_slots(self) noexcept nogil:
        """A power of two."""
        cdef size_t slots = 64, per_label = 1 << min(self.letters.propositions, 6)
        cdef size_t wanted = per_label * (self.graph.labels.count - self.graph.labels.points.count)
        while slots < MOST_VERDICTS and slots < wanted:
            slots *= 2
        return slots

    cdef bint evaluate(self, int label, int letter) noexcept nogil:
        cdef bint verdict = self.graph.labels.holds(label, valuation_of(self.letters, letter), self.bit_of.data())
        verdict_slot(self, label, letter)[0] = pair_key(letter + 1, label) << 1 | verdict
        self.meter.work += 2 * (self.graph.labels.first_term[label + 1] - self.graph.labels.first_term[label])
        return verdict

    cdef int step(self, vector[int]& states, int letter, vector[int]& successors) except -1 nogil:
        """The states that a set reaches on a letter, in no particular order."""
        cdef size_t i
        cdef int target
        ready(self)
        successors.clear()
        if self.dense and states.size() > 2:
            # Build a letter's matrix only once it would have paid for itself.
            if self.matrix_of[letter] < -2 * self.graph.states:
                if self.matrices.size() < scaled(self.meter, MOST_MATRIX_WORDS):
                    self.build_matrix(letter)
            if self.matrix_of[letter] >= 0:
                return self.dense_step(states, &self.matrices[self.matrix_of[letter]], successors)
            self.matrix_of[letter] -= states.size()
        self.taken.clear()
        for i in range(states.size()):
            prefetch_edges(self.graph, &states[i], states.size() - i)
            gather(self, states[i], letter, self.taken)
        successors.reserve(min(self.taken.size(), <size_t>self.graph.states))
        for i in range(self.taken.size()):
            target = self.graph.edges[self.taken[i]].target
            if not has_bit(self.reached.data(), target):
                set_bit(self.reached.data(), target)
                successors.push_back(target)
        for i in range(successors.size()):
            self.reached[successors[i] >> 6] = 0
        return 0

    cdef int build_matrix(self, int letter) except -1 nogil:
        cdef size_t start = self.matrices.size(), i
        cdef int state
        self.matrices.resize(start + self.graph.states * self.words)
        for state in range(self.graph.states):
            self.taken.clear()
            gather(self, state, letter, self.taken)
            for i in range(self.taken.size()):
                set_bit(&self.matrices[start + state * self.words], self.graph.edges[self.taken[i]].target)
        self.matrix_of[letter] = start
        return 0

    cdef int dense_step(self, vector[int]& states, const uint64_t* matrix, vector[int]& successors) except -1 nogil:
        cdef int words = self.words, at
        cdef uint64_t* reached = self.reached.data()
        cdef size_t i
        successors.reserve(self.graph.states)
        for i in range(states.size()):
            unite(reached, matrix + states[i] * words, words)
        for at in range(words):
            while reached[at]:
                successors.push_back(64 * at + lowest_bit(reached[at]))
                reached[at] &= reached[at] - 1
        return spend(self.meter, 2 + states.size() * (words // 8 + 1) + successors.size() // 2)
