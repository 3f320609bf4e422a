"""What the three tactics of the guided search share: the kept stems, and the test of a loop.

Along a loop, the tactics follow B's *runs*: a list of the states that B can be in, followed by
q + B's size for each state q that a *hopeful* run reaches. A run is hopeful if it has seen a colour
that helps acceptance, and has stayed in its SCC. That only steers; `test_loop` decides.
"""

# From letter_selection.pxi: LetterSelection

cimport cython
from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport (
    Antichain, Edge, GAINS, Graph, INSIDE, IntMap, LOSES, Letters, Membership, Meter, ShortestPaths, Stepper, Word,
    entry, gather, members_of, prefetch_edges, random_bits, ready, require, satisfied, scaled, scramble, spend,
)

cdef enum:
    MOST_LOOPS_KEPT = 1 << 19
    REACHED = 1
    HOPEFUL = 2


@cython.final
cdef class LassoSearch:
    cdef Graph a, b
    cdef Stepper stepper
    cdef Membership membership
    cdef Letters letters
    cdef Meter meter
    cdef LetterSelection selection
    cdef ShortestPaths paths
    cdef Antichain stems
    cdef uint64_t generator
    cdef vector[int] anchors  # the expanded stems that end where A can loop
    cdef IntMap tested
    cdef int64_t repeats  # loops in a row that had been tested before
    cdef vector[int] stem, loop
    cdef bint found
    cdef bint starts_hopeful
    cdef vector[int] taken, hopeful, choices
    cdef vector[char] reached

    def __cinit__(self, Membership a not None, Membership b not None, uint64_t seed):
        """The search takes over `a` and `b`. Explicit letters must be numbered as the labels of `a` are."""
        self.a, self.b, self.membership, self.stepper = a.graph, b.graph, b, b.stepper
        self.letters, self.meter = b.stepper.letters, b.stepper.meter
        require(a.stepper.letters is self.letters, "alphabet")
        require(not self.letters.explicit or self.letters.count == self.a.labels.count, "alphabet")
        require(not self.a.initial.empty(), "language: it is empty")
        self.generator = scramble(~seed)
        self.selection = LetterSelection(a.stepper, b.stepper, random_bits(&self.generator))
        self.paths = ShortestPaths(self.a, self.meter, random_bits(&self.generator))
        self.stems, self.tested = Antichain(self.b.states, self.meter), IntMap()
        self.starts_hopeful = satisfied(self.b.condition, self.b.condition.nothing.data())
        self.reached.resize(self.b.states)

    @property
    def counterexample(self):
        """(stem, loop), or None."""
        if not self.found:
            return None
        return (
            self.letters.written_word(self.stem.data(), self.stem.size()),
            self.letters.written_word(self.loop.data(), self.loop.size()),
        )

    cdef int test_loop(self, int anchor, vector[int]& loop) except -1 nogil:
        """Try the stem of an anchor with a loop that A accepts from there."""
        cdef uint64_t key = anchor
        cdef size_t i
        for i in range(loop.size()):
            key = scramble(key) + loop[i]
        spend(self.meter, 8 + loop.size())
        if self.tested.count >= scaled(self.meter, MOST_LOOPS_KEPT):
            self.tested.clear()
        cdef int* seen = entry(self.tested, key)
        if seen[0] == 1:
            self.repeats += 1
            return 0
        seen[0], self.repeats = 1, 0
        if not self.membership.accepts_from(
            members_of(self.stems, anchor), self.stems.nodes[anchor].size, Word(loop.data(), 0, loop.size())
        ):
            self.stems.append_word(anchor, self.stem)
            self.loop.copy(loop)
            self.found = True
        return 0

    cdef int finish(self, int state) except -1 nogil:
        """B has no run on `stem`, which leads A to `state`: any accepting continuation will do."""
        cdef vector[int] approach, cycle
        self.found = self.paths.accepting_lasso(state, approach, cycle)
        self.spell(approach, self.stem)
        return self.spell(cycle, self.loop)

    cdef int spell(self, vector[int]& path, vector[int]& word) except -1 nogil:
        cdef size_t i
        for i in range(path.size()):
            self.selection.choose(self.a.edges[path[i]].label, NULL, 0, self.choices)
            word.push_back(self.choices[0])
        return 0

    cdef int start_runs(self, int anchor, vector[int]& runs) except -1 nogil:
        """Fill `runs` for the start of a loop, and return the number of states."""
        cdef int count = self.stems.nodes[anchor].size, i
        runs.assign(members_of(self.stems, anchor), members_of(self.stems, anchor) + count)
        if self.starts_hopeful:
            for i in range(count):
                runs.push_back(runs[i] + self.b.states)
        spend(self.meter, 1 + count // 4)
        return count

    cdef int step_runs(self, vector[int]& runs, int count, int letter, vector[int]& following) except -1 nogil:
        """Move runs over `count` states on by a letter, and return the new number of states."""
        cdef int i, state
        cdef size_t j
        cdef Edge edge
        cdef bint was_hopeful
        ready(self.stepper)
        following.clear()
        self.hopeful.clear()
        for i in range(<int>runs.size()):
            prefetch_edges(self.b, &runs[i], runs.size() - i)
            was_hopeful = i >= count
            state = runs[i] - self.b.states if was_hopeful else runs[i]
            self.taken.clear()
            gather(self.stepper, state, letter, self.taken)
            for j in range(self.taken.size()):
                edge = self.b.edges[self.taken[j]]
                if not self.reached[edge.target]:
                    self.reached[edge.target] = REACHED
                    following.push_back(edge.target)
                if edge.flags & GAINS or (was_hopeful and edge.flags & (INSIDE | LOSES) == INSIDE):
                    if self.reached[edge.target] != HOPEFUL:
                        self.reached[edge.target] = HOPEFUL
                        self.hopeful.push_back(edge.target + self.b.states)
        count = following.size()
        for i in range(count):
            self.reached[following[i]] = 0
        following.insert(following.end(), self.hopeful.begin(), self.hopeful.end())
        return count


cdef class Tactic:
    """One way of looking for a counterexample. It is `idle` while it has nothing new to try."""

    cdef LassoSearch search
    cdef readonly bint idle

    def __cinit__(self, LassoSearch search not None):
        self.search = search

    def run(self, int64_t work):
        """Go on for about this much work, or until idle, or until the search has a counterexample."""
        cdef int64_t limit = self.search.meter.work + work
        self.idle = False
        with nogil:
            while not (self.idle or self.search.found) and self.search.meter.work < limit:
                self.idle = not self.advance()

    cdef int advance(self) except -1 nogil:
        """Take one step, and return whether there was one to take."""
        return False
