"""The paper's sampler: Definitions 1 and 2, and the body of Algorithm 1."""

# From sample_trie.pxi: COIN, Choice, MOST_NODES, SampleTrie, draw
# From shared_membership.pxi: SharedMembership

cimport cython
from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport (
    Branch, Graph, Judge, Letters, Membership, Slot, Word, afford, clear_bit, colours_of, has_bit, listed,
    random_below, random_bits, require, satisfied, scaled, scramble, set_bit, spend, unite,
)

cdef enum:
    STEPS_PER_CHOICE = 16  # a sample with more is worth remembering
    STEPS_BETWEEN_AUDITS = 1 << 8
    MOST_WRONG_HINTS = 16
    LEAST_STATES_FOR_HINTS = 64


@cython.final
cdef class Sampler:
    """Draws terminating K-lassos of an automaton. A sample depends on the seed and its index alone."""

    cdef Membership a
    cdef Graph graph
    cdef Letters letters
    cdef int64_t max_visits
    cdef double stop_probability
    cdef uint64_t seed, generator, generation
    cdef vector[int] visits
    cdef vector[int] letter_of  # for the labels that only one letter satisfies, once known
    # The last sample: word[i] leads from run[i] to run[i + 1], along the edge path[i].
    cdef vector[int] run, path, word
    cdef int loop_start
    cdef vector[Choice] choices
    cdef bint has_free_letter
    cdef vector[uint64_t] seen
    cdef SampleTrie harmless  # long samples that `judged` has accepted, or A rejected
    cdef Judge judged
    cdef SharedMembership in_a, in_b  # the second only if B is an automaton
    cdef int wrong_hints  # samples in a row whose run was not one of B

    def __cinit__(self, Membership a not None, int64_t max_visits, double stop_probability, uint64_t seed):
        """Explicit letters must be numbered as the labels of `a` are."""
        self.a, self.graph, self.letters = a, a.graph, a.stepper.letters
        require(not self.graph.initial.empty(), "language: it is empty")
        require(not self.letters.explicit or self.letters.count == self.graph.labels.count, "alphabet")
        self.max_visits, self.stop_probability, self.seed = max_visits, stop_probability, scramble(seed)
        self.visits.resize(self.graph.states)
        self.letter_of.fill(0 if self.letters.explicit else self.graph.labels.count, -1)

    def draw(self, uint64_t index):
        """(stem, loop, run) of a sample."""
        with nogil:
            self.sample(index)
        return (
            self.letters.written_word(self.word.data(), self.loop_start),
            self.letters.written_word(&self.word[self.loop_start], self.word.size() - self.loop_start),
            listed(self.run),
        )

    def first_counterexample(self, Judge b not None, uint64_t start, uint64_t stop):
        """The first index in the range whose word A accepts and B rejects, or None."""
        require(b.letters is self.letters, "alphabet")
        if b is not self.judged:
            self.judged, self.harmless = b, SampleTrie(self.stop_probability, scaled(b.meter, MOST_NODES))
            self.in_a, self.in_b = SharedMembership(self.a), SharedMembership(b) if isinstance(b, Membership) else None
        with nogil:
            while start < stop:
                if not self.harmless.contains(self.generator_of(start)):
                    self.sample(start)
                    if self.is_counterexample():
                        break
                    if self.word.size() > STEPS_PER_CHOICE * self.choices.size() and not self.has_free_letter:
                        self.harmless.add(self.choices)
                spend(self.a.stepper.meter, 1)
                start += 1
        return start if start < stop else None

    cdef inline uint64_t generator_of(self, uint64_t index) noexcept nogil:
        return scramble(self.seed ^ scramble(index))

    cdef inline int choose(self, int options) except -1 nogil:
        """One of so many options, or for COIN whether to stop. Being forced draws nothing."""
        if options == 1:
            return 0
        self.choices.push_back(Choice(options, draw(&self.generator, options, self.stop_probability)))
        return self.choices.back().outcome

    cdef int sample(self, uint64_t index) except -1 nogil:
        cdef int state, edge, earlier
        cdef size_t i
        for i in range(self.run.size()):
            self.visits[self.run[i]] = 0
        self.run.clear()
        self.path.clear()
        self.word.clear()
        self.letters.forget()
        if self.generation != self.letters.generation:
            self.generation = self.letters.generation
            self.letter_of.fill(self.letter_of.size(), -1)
        self.choices.clear()
        self.generator, self.has_free_letter = self.generator_of(index), False
        state = self.graph.initial[self.choose(self.graph.initial.size())]
        while True:
            if self.run.size() == 0x7FFFFFFF:
                raise MemoryError()
            self.run.push_back(state)
            self.visits[state] += 1
            if self.visits[state] > 1:
                if self.visits[state] >= self.max_visits or self.choose(COIN):
                    break
            edge = self.graph.first[state]
            edge += self.choose(self.graph.first[state + 1] - edge)
            self.path.push_back(edge)
            self.word.push_back(self.random_letter(self.graph.edges[edge].label))
            state = self.graph.edges[edge].target
            spend(self.a.stepper.meter, 3 + self.letters.words)
            if self.run.size() % STEPS_BETWEEN_AUDITS == 0:
                afford(self.a.stepper.meter, self.memory())
        earlier = self.choose(self.visits[state] - 1)
        self.loop_start = self.word.size()
        while earlier >= 0:
            self.loop_start -= 1
            earlier -= self.run[self.loop_start] == state
        return 0

    cdef size_t memory(self) noexcept nogil:
        """What the sample in hand takes, if each of its free letters is new."""
        cdef size_t letter = self.letters.words * sizeof(uint64_t) + 4 * sizeof(Slot) if self.has_free_letter else 0
        return self.run.size() * (3 * sizeof(int) + letter) + self.choices.size() * sizeof(Choice)

    cdef int random_letter(self, int label) except -1 nogil:
        """Pick a term uniformly, and toss a coin for each proposition that it leaves open."""
        if self.letters.explicit:
            return label
        if self.letter_of[label] >= 0:
            return self.letter_of[label]
        cdef uint64_t* draft = self.letters.draft.data()
        cdef int first = self.graph.labels.first_term[label], i, node, bit
        cdef bint fixed = self.graph.labels.is_point[label]
        cdef Branch branch
        fixed &= self.graph.labels.propositions == self.letters.propositions
        if not fixed:
            self.has_free_letter = True
            for i in range(self.letters.words):
                draft[i] = random_bits(&self.generator)
            first += random_below(&self.generator, self.graph.labels.first_term[label + 1] - first)
        node = self.graph.labels.terms[first]
        while node > 1:
            branch = self.graph.labels.branches[node]
            bit = self.a.stepper.bit_of[branch.variable]
            if branch.low == 0 or (branch.high != 0 and has_bit(draft, bit)):
                set_bit(draft, bit)
                node = branch.high
            else:
                clear_bit(draft, bit)
                node = branch.low
            self.a.stepper.meter.work += 1
        i = self.letters.intern_draft()
        if fixed:
            self.letter_of[label] = i
        return i

    cdef int is_counterexample(self) except -1 nogil:
        cdef Word word = Word(self.word.data(), self.loop_start, self.word.size())
        if self.in_b is None:
            return not self.judged.accepts_word(word) and (self.run_accepts() or self.in_a.accepts(word))
        if self.run_accepts():
            return not (self.shares_run(word) or self.in_b.accepts(word))
        return self.in_a.accepts(word) and not self.in_b.accepts(word)

    cdef int shares_run(self, Word word) except -1 nogil:
        """B is often an edited copy of A. Then the sampled run is mostly one of B too, and spares a search."""
        if self.wrong_hints == MOST_WRONG_HINTS or self.in_b.membership.graph.states < LEAST_STATES_FOR_HINTS:
            return False
        cdef bint accepts = self.in_b.membership.accepts_along(self.run.data(), word)
        self.wrong_hints = 0 if accepts else self.wrong_hints + 1
        return accepts

    cdef int run_accepts(self) except -1 nogil:
        """If the sampled run does not accept, another run on its word still may."""
        cdef size_t i
        self.seen.fill(self.graph.condition.words, 0)
        for i in range(<size_t>self.loop_start, self.path.size()):
            unite(
                self.seen.data(),
                colours_of(self.graph.condition, self.graph.edges[self.path[i]].marks),
                self.graph.condition.words,
            )
        return satisfied(self.graph.condition, self.seen.data())
