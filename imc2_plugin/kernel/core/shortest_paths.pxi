"""Shortest paths in A, with random ties, that turn a walk into an accepting cycle."""

# From bit_sets.pxd: overlap, unite, within
# From condition.pxd: colours_of, satisfied
# From graph.pxd: Graph, INSIDE
# From meter.pxd: Meter, spend
# From randomness.pxd: random_below

cimport cython
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport reverse

from imc2_plugin.kernel.core.containers cimport vector


@cython.final
cdef class ShortestPaths:
    def __cinit__(self, Graph graph not None, Meter meter not None, uint64_t seed):
        self.graph, self.condition, self.meter, self.generator = graph, graph.condition, meter, seed
        self.home = -1

    cdef int index_incoming(self) except -1 nogil:
        cdef int state, edge, place
        self.first_incoming.fill(self.graph.states + 1, 0)
        for edge in range(<int>self.graph.edges.size()):
            if self.graph.edges[edge].flags & INSIDE:
                self.first_incoming[self.graph.edges[edge].target] += 1
        for state in range(self.graph.states):
            self.first_incoming[state + 1] += self.first_incoming[state]
        self.incoming.resize(self.first_incoming.back())
        self.sources.resize(self.first_incoming.back())
        for state in range(self.graph.states):
            for edge in range(self.graph.first[state], self.graph.first[state + 1]):
                if self.graph.edges[edge].flags & INSIDE:
                    self.first_incoming[self.graph.edges[edge].target] -= 1
                    place = self.first_incoming[self.graph.edges[edge].target]
                    self.incoming[place], self.sources[place] = edge, state
        self.distance.fill(self.graph.states, -1)
        return spend(self.meter, self.graph.edges.size())

    cdef int aim(self, int home, const uint64_t* allowed) except -1 nogil:
        """Prepare for loops through `home` that have only the allowed colours."""
        cdef size_t next_state = 0
        cdef int state, i, words = self.condition.words
        if self.distance.empty():
            self.index_incoming()
        if home == self.home and within(allowed, self.allowed.data(), words):
            if within(self.allowed.data(), allowed, words):
                return 0
        for i in range(<int>self.measured.size()):
            self.distance[self.measured[i]] = -1
        self.home = home
        self.allowed.assign(allowed, allowed + words)
        self.measured.fill(1, home)
        self.distance[home] = 0
        while next_state < self.measured.size():
            state = self.measured[next_state]
            next_state += 1
            for i in range(self.first_incoming[state], self.first_incoming[state + 1]):
                if self.distance[self.sources[i]] < 0 and (
                    not self.condition.has_fin or is_usable(self, self.incoming[i])
                ):
                    self.distance[self.sources[i]] = self.distance[state] + 1
                    self.measured.push_back(self.sources[i])
            spend(self.meter, 2 + (self.first_incoming[state + 1] - self.first_incoming[state]) // 2)
        return 0

    cdef int close(self, vector[int]& path) except -1 nogil:
        """Extend a path of usable edges from home to an accepting cycle. Returns whether that worked."""
        cdef int words = self.condition.words, state, i
        cdef size_t counted = 0
        self.seen.fill(words, 0)
        self.wanted.fill(words, 0)
        while True:
            while counted < path.size():
                unite(self.seen.data(), colours_of(self.condition, self.graph.edges[path[counted]].marks), words)
                counted += 1
            state = self.home if path.empty() else self.graph.edges[path.back()].target
            if not satisfied(self.condition, self.seen.data()):
                for i in range(words):
                    self.wanted[i] = self.condition.in_inf[i] & self.allowed[i] & ~self.seen[i]
                if self.extend(state, False, path) < 0:
                    return False
            elif state == self.home and not path.empty():
                return True
            elif not self.go_home(state, path):
                return False

    cdef int accepting_lasso(self, int state, vector[int]& stem, vector[int]& cycle) except -1 nogil:
        """Fill two paths with the edges of an accepting run from a useful state. Returns whether that worked."""
        stem.clear()
        cycle.clear()
        if self.graph.subgraph_of[state] < 0:
            state = self.extend(state, True, stem)
        self.aim(state, &self.graph.colour_sets[<size_t>self.graph.subgraph_of[state] * self.condition.words])
        return self.close(cycle)

    cdef int extend(self, int state, bint to_subgraph, vector[int]& path) except -2 nogil:
        """Append a shortest path into an accepting subgraph, or through a wanted colour. Returns its end, or -1."""
        cdef size_t next_state = 0, start = path.size()
        cdef int first, degree, shift, i, edge = -1, target = -1, origin = state
        cdef bint arrived = False
        if self.entered_by.empty():
            self.entered_by.fill(self.graph.states, -1)
            self.came_from.resize(self.graph.states)
        self.queue.fill(1, state)
        self.entered_by[state] = 0
        while next_state < self.queue.size() and not arrived:
            state = self.queue[next_state]
            next_state += 1
            first = self.graph.first[state]
            degree = self.graph.first[state + 1] - first
            shift = random_below(&self.generator, degree)
            for i in range(degree):
                edge = first + (i + shift if i + shift < degree else i + shift - degree)
                target = self.graph.edges[edge].target
                self.meter.work += 1
                if to_subgraph:
                    arrived = self.graph.subgraph_of[target] >= 0
                elif is_usable(self, edge):
                    arrived = overlap(
                        colours_of(self.condition, self.graph.edges[edge].marks),
                        self.wanted.data(),
                        self.condition.words,
                    )
                else:
                    continue
                if arrived:
                    break
                if self.entered_by[target] < 0:
                    self.entered_by[target], self.came_from[target] = edge, state
                    self.queue.push_back(target)
            spend(self.meter, 2)
        if arrived:
            path.push_back(edge)
            while state != origin:
                path.push_back(self.entered_by[state])
                state = self.came_from[state]
            reverse(path.begin() + start, path.end())
        for i in range(<int>self.queue.size()):
            self.entered_by[self.queue[i]] = -1
        return target if arrived else -1

    cdef int go_home(self, int state, vector[int]& path) except -1 nogil:
        """Append a shortest path of at least one edge to home. Returns whether there is one."""
        cdef int first, degree, shift, i, edge, best, nearest
        while True:
            first = self.graph.first[state]
            degree = self.graph.first[state + 1] - first
            shift = random_below(&self.generator, degree)
            best, nearest = -1, self.graph.states
            for i in range(degree):
                edge = first + (i + shift if i + shift < degree else i + shift - degree)
                self.meter.work += 1
                if self.distance[self.graph.edges[edge].target] < nearest and is_usable(self, edge):
                    best, nearest = edge, self.distance[self.graph.edges[edge].target]
                    if nearest == 0 or nearest < self.distance[state]:
                        break
            if best < 0:
                return False
            path.push_back(best)
            state = self.graph.edges[best].target
            spend(self.meter, 2)
            if state == self.home:
                return True
