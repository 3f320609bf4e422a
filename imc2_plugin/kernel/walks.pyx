"""Draws random loops: a walk of heavy-tailed length from an anchor, closed into an accepting cycle of A."""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from imc2_plugin.kernel.base cimport clear_bit, has_bit, random_below, random_bits, random_unit, spend
from imc2_plugin.kernel.graph cimport Graph
from imc2_plugin.kernel.hunt cimport Hunt, Tactic
from imc2_plugin.kernel.routes cimport Routes, is_usable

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
    cdef Routes routes
    cdef uint64_t generator
    cdef int anchor
    cdef int ceiling
    cdef int longest  # grows slowly, since a short witness is cheaper to test, to replay and to read
    cdef int64_t credit  # work still due to this anchor, to pay for measuring the way home
    cdef vector[uint64_t] palette
    cdef vector[unsigned int] visits
    cdef vector[int] path, word, letters, runs, candidate, best
    cdef int count  # of the states in `runs`

    def __cinit__(self, Hunt hunt not None):
        self.a, self.routes, self.generator = hunt.a, hunt.routes, random_bits(&hunt.generator)
        self.longest = 4
        self.ceiling = min(16 + <int64_t>hunt.a.states + hunt.b.states, <int64_t>LONGEST_WALK)

    cdef int advance(self) except -1 nogil:
        cdef int64_t before = self.hunt.meter.work
        if self.hunt.anchors.empty() or self.hunt.repeats > STALE:
            self.hunt.repeats = 0
            return False
        if self.credit <= 0:
            self.choose_anchor()
            self.credit = self.hunt.meter.work - before
            before = self.hunt.meter.work
        self.walk()
        self.credit -= self.hunt.meter.work - before
        return True

    cdef int choose_anchor(self) except -1 nogil:
        cdef int words = self.a.condition.words, colour
        cdef int other = self.hunt.anchors[random_below(&self.generator, self.hunt.anchors.size())]
        self.anchor = self.hunt.anchors[random_below(&self.generator, self.hunt.anchors.size())]
        if self.hunt.stems.nodes[other].size < self.hunt.stems.nodes[self.anchor].size:
            self.anchor = other
        cdef int state = self.hunt.stems.nodes[self.anchor].state
        cdef int first = self.a.first_palette[self.a.component[state]]
        cdef size_t core = first + random_below(
            &self.generator, self.a.first_palette[self.a.component[state] + 1] - first
        )
        self.palette.assign(self.a.palettes.begin() + core * words, self.a.palettes.begin() + (core + 1) * words)
        if self.a.condition.has_fin and random_bits(&self.generator) & 1:  # a core may have smaller ones inside
            colour = random_below(&self.generator, self.a.condition.colours)
            if has_bit(self.a.condition.in_fin.data(), colour):
                clear_bit(self.palette.data(), colour)
        self.visits.resize(self.a.states)
        self.routes.aim(state, self.palette.data())
        return spend(self.hunt.meter, 8)

    cdef int walk(self) except -1 nogil:
        cdef double scale = 1 / (1 - random_unit(&self.generator))
        cdef int length = <int>min(scale * sqrt(scale), <double>self.longest) - 1
        cdef Steering steering = <Steering>random_below(&self.generator, 3)
        cdef int state = self.routes.home, edge
        self.longest = min(self.longest + 1, self.ceiling)
        self.path.clear()
        self.word.clear()
        self.count = self.hunt.start_runs(self.anchor, self.runs)
        while <int>self.path.size() < length and self.count:
            edge = self.hostile_step(state) if steering == HOSTILE else self.plain_step(state, steering)
            if edge < 0:
                break
            self.path.push_back(edge)
            state = self.a.edges[edge].target
            self.visits[state] += 1
        if not self.routes.close(self.path):
            self.hunt.repeats += 1
            return 0
        while self.word.size() < self.path.size():
            self.spell(self.path[self.word.size()])
        return self.hunt.test_loop(self.anchor, self.word)

    cdef int random_edge(self, int state) except -2 nogil:
        cdef int first = self.a.first[state], edge, _attempt
        for _attempt in range(TRIES):
            edge = first + random_below(&self.generator, self.a.first[state + 1] - first)
            spend(self.hunt.meter, 2)
            if is_usable(self.routes, edge):
                return edge
        return -1

    cdef int random_letter(self, int edge) except -1 nogil:
        self.hunt.chooser.choose(self.a.edges[edge].label, self.runs.data(), self.count, self.letters)
        return self.letters[random_below(&self.generator, self.letters.size())]

    cdef int spell(self, int edge) except -1 nogil:
        """Append a letter of the edge. B's runs are followed only if the choice of letters depends on them."""
        self.word.push_back(self.random_letter(edge))
        if self.hunt.chooser.failures:
            self.count = self.hunt.step_runs(self.runs, self.count, self.word.back(), self.best)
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
            count = self.hunt.step_runs(self.runs, self.count, letter, self.candidate)
            cost = 4 * (self.candidate.size() - count) + count
            if best_edge < 0 or cost < least:
                best_edge, best_letter, best_count, least = edge, letter, count, cost
                self.best.swap(self.candidate)
        if best_edge >= 0:
            self.word.push_back(best_letter)
            self.runs.swap(self.best)
            self.count = best_count
        return best_edge
