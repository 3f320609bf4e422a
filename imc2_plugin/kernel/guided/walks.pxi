"""Draws random loops: a walk of heavy-tailed length from an anchor, closed into an accepting cycle of A."""

# From lasso_search.pxi: LassoSearch, Tactic

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport (
    Graph, ShortestPaths, clear_bit, has_bit, is_usable, random_below, random_bits, random_unit, spend,
)

cdef enum:
    LONGEST_WALK = 1024
    CANDIDATES = 4
    TRIES = 16  # to find a usable edge
    STALE = 2000  # so many repeated loops in a row mean that there are no others

cdef enum Steering:
    BLIND
    RARE  # prefer the states that walks have visited least
    HOSTILE  # prefer the steps that leave B fewest runs


@cython.final
cdef class WalkSearch(Tactic):
    cdef Graph a
    cdef ShortestPaths paths
    cdef uint64_t generator
    cdef int anchor
    cdef int ceiling
    cdef int longest  # grows slowly, since a short counterexample is cheaper to test, to replay and to read
    cdef int64_t credit  # work still due to this anchor, to pay for measuring the way home
    cdef vector[uint64_t] allowed
    cdef vector[unsigned int] visits
    cdef vector[int] path, word, letters, runs, candidate, best
    cdef int count  # of the states in `runs`

    def __cinit__(self, LassoSearch search not None):
        self.a, self.paths, self.generator = search.a, search.paths, random_bits(&search.generator)
        self.longest = 4
        self.ceiling = min(16 + <int64_t>search.a.states + search.b.states, <int64_t>LONGEST_WALK)

    cdef int advance(self) except -1 nogil:
        cdef int64_t before = self.search.meter.work
        if self.search.anchors.empty() or self.search.repeats > STALE:
            self.search.repeats = 0
            return False
        if self.credit <= 0:
            self.choose_anchor()
            self.credit = self.search.meter.work - before
            before = self.search.meter.work
        self.walk()
        self.credit -= self.search.meter.work - before
        return True

    cdef int choose_anchor(self) except -1 nogil:
        cdef int words = self.a.condition.words, colour
        cdef int other = self.search.anchors[random_below(&self.generator, self.search.anchors.size())]
        self.anchor = self.search.anchors[random_below(&self.generator, self.search.anchors.size())]
        if self.search.stems.nodes[other].size < self.search.stems.nodes[self.anchor].size:
            self.anchor = other
        cdef int state = self.search.stems.nodes[self.anchor].state
        cdef int first = self.a.first_subgraph[self.a.scc[state]]
        cdef size_t subgraph = first + random_below(
            &self.generator, self.a.first_subgraph[self.a.scc[state] + 1] - first
        )
        cdef const uint64_t* colours = &self.a.colour_sets[subgraph * words]
        self.allowed.assign(colours, colours + words)
        if self.a.condition.has_fin and random_bits(&self.generator) & 1:  # it may hold smaller subgraphs
            colour = random_below(&self.generator, self.a.condition.colours)
            if has_bit(self.a.condition.in_fin.data(), colour):
                clear_bit(self.allowed.data(), colour)
        self.visits.resize(self.a.states)
        self.paths.aim(state, self.allowed.data())
        return spend(self.search.meter, 8)

    cdef int walk(self) except -1 nogil:
        cdef double scale = 1 / (1 - random_unit(&self.generator))
        cdef int length = <int>min(scale * sqrt(scale), <double>self.longest) - 1
        cdef Steering steering = <Steering>random_below(&self.generator, 3)
        cdef int state = self.paths.home, edge
        self.longest = min(self.longest + 1, self.ceiling)
        self.path.clear()
        self.word.clear()
        self.count = self.search.start_runs(self.anchor, self.runs)
        while <int>self.path.size() < length and self.count:
            edge = self.hostile_step(state) if steering == HOSTILE else self.plain_step(state, steering)
            if edge < 0:
                break
            self.path.push_back(edge)
            state = self.a.edges[edge].target
            self.visits[state] += 1
        if not self.paths.close(self.path):
            self.search.repeats += 1
            return 0
        while self.word.size() < self.path.size():
            self.spell(self.path[self.word.size()])
        return self.search.test_loop(self.anchor, self.word)

    cdef int random_edge(self, int state) except -2 nogil:
        cdef int first = self.a.first[state], edge, _attempt
        for _attempt in range(TRIES):
            edge = first + random_below(&self.generator, self.a.first[state + 1] - first)
            spend(self.search.meter, 2)
            if is_usable(self.paths, edge):
                return edge
        return -1

    cdef int random_letter(self, int edge) except -1 nogil:
        self.search.selection.choose(self.a.edges[edge].label, self.runs.data(), self.count, self.letters)
        return self.letters[random_below(&self.generator, self.letters.size())]

    cdef int spell(self, int edge) except -1 nogil:
        """Append a letter of the edge. B's runs are followed only if the choice of letters depends on them."""
        self.word.push_back(self.random_letter(edge))
        if self.search.selection.failures:
            self.count = self.search.step_runs(self.runs, self.count, self.word.back(), self.best)
            self.runs.swap(self.best)
        return 0

    cdef int plain_step(self, int state, Steering steering) except -2 nogil:
        cdef int edge = self.random_edge(state), other, _attempt
        if edge < 0:
            return -1
        for _attempt in range(CANDIDATES if steering == RARE else 0):
            other = self.random_edge(state)
            if other >= 0 and self.visits[self.a.edges[other].target] < self.visits[self.a.edges[edge].target]:
                edge = other
        self.spell(edge)
        return edge

    cdef int hostile_step(self, int state) except -2 nogil:
        cdef int best_edge = -1, best_letter = 0, best_count = 0, edge, letter, count, _attempt
        cdef int64_t cost, least = 0
        for _attempt in range(min(<int>CANDIDATES, 2 * (self.a.first[state + 1] - self.a.first[state]) - 1)):
            edge = self.random_edge(state)
            if edge < 0:
                continue
            letter = self.random_letter(edge)
            count = self.search.step_runs(self.runs, self.count, letter, self.candidate)
            cost = 4 * (self.candidate.size() - count) + count
            if best_edge < 0 or cost < least:
                best_edge, best_letter, best_count, least = edge, letter, count, cost
                self.best.swap(self.candidate)
        if best_edge >= 0:
            self.word.push_back(best_letter)
            self.runs.swap(self.best)
            self.count = best_count
        return best_edge
