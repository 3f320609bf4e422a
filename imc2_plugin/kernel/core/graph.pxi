"""An automaton prepared for search: trimmed to the states that reach an accepting cycle, and sorted by label.

States keep their numbers. A graph never changes, so threads and checks share it.
"""

# From bit_sets.pxd: overlap, unite
# From condition.pxd: Condition, colours_of, satisfied
# From emptiness.pxd: Arc, EmptinessCheck
# From labels.pxd: Labels
# From meter.pxd: Meter, afford, spend
# From sccs.pxd: Edge, find_sccs
# From validation.pxd: listed, read_indices, require

cimport cython
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort

from imc2_plugin.kernel.core.containers cimport vector

cdef enum:
    MOST_SUBGRAPHS = 64  # of one SCC


cdef inline bint comes_before(const Edge& one, const Edge& other) noexcept nogil:
    if one.label != other.label:
        return one.flags < other.flags if one.flags != other.flags else one.label < other.label
    return one.target < other.target if one.target != other.target else one.marks < other.marks


cdef inline int steps_per_edge(Graph graph) noexcept:
    """In a large graph each edge is a wait for memory."""
    return min(graph.states >> 10, 256)


@cython.final
cdef class Graph:
    def __cinit__(self, initial, columns, Labels labels not None, Condition condition not None, Meter meter not None):
        cdef EmptinessCheck emptiness = EmptinessCheck(condition, meter)
        self.labels, self.condition = labels, condition
        first, label_column, targets, marks = columns
        self.read_edges(first, label_column, targets, marks, meter)
        read_indices(dict.fromkeys(initial), 0, self.states, self.initial)
        with nogil:
            self.trim(emptiness, meter)

    @property
    def is_empty(self):
        return self.initial.empty()

    @property
    def num_states(self):
        return self.states

    @property
    def size(self):
        return self.edges.size()

    def useful_states(self):
        """The states that lie on some accepting run."""
        cdef int state
        return [state for state in range(self.states) if self.first[state] < self.first[state + 1]]

    def dead_ends(self):
        return sorted(listed(self.stuck))

    cdef int read_edges(self, bytes first, bytes labels, bytes targets, bytes marks, Meter meter) except -1:
        """Copy the edges that some letter takes, sorted and without repeats."""
        cdef Py_ssize_t count = len(targets) // sizeof(int)
        require(len(first) >= <Py_ssize_t>sizeof(int) and len(labels) == len(targets) == len(marks), "columns")
        cdef const int* bounds = <const int*><const char*>first
        cdef const int* label_of = <const int*><const char*>labels
        cdef const int* target_of = <const int*><const char*>targets
        cdef const int* marks_of = <const int*><const char*>marks
        cdef int state, row, label
        cdef size_t start, kept, i
        self.states = len(first) // sizeof(int) - 1
        meter.weigh(steps_per_edge(self))
        self.edges.reserve(count)
        self.first.reserve(self.states + 1)
        self.first.push_back(0)
        for state in range(self.states):
            require(0 <= bounds[state] <= bounds[state + 1] <= count, "row")
            start = kept = self.edges.size()
            for row in range(bounds[state], bounds[state + 1]):
                if not (
                    0 <= label_of[row] < self.labels.count
                    and 0 <= target_of[row] < self.states
                    and 0 <= marks_of[row] < self.condition.mark_sets
                ):
                    require(False, "edge")
                label = self.labels.canonical[label_of[row]]
                if label >= 0:
                    self.edges.push_back(
                        Edge(target_of[row], label, marks_of[row], 0 if self.labels.is_point[label] else WIDE)
                    )
            sort(self.edges.begin() + start, self.edges.end(), &comes_before)
            for i in range(start, self.edges.size()):
                if kept == start or comes_before(self.edges[kept - 1], self.edges[i]):
                    self.edges[kept] = self.edges[i]
                    kept += 1
            self.edges.resize(kept)
            self.first.push_back(kept)
            spend(meter, 1 + 4 * (kept - start))
        return 0

    cdef int trim(self, EmptinessCheck emptiness, Meter meter) except -1 nogil:
        cdef vector[int] order
        cdef vector[char] useful
        cdef size_t begin = 0, end = 0
        cdef int part, i
        cdef int parts = find_sccs(self.first, self.edges, self.initial, self.scc, order, meter)
        useful.resize(parts)
        self.subgraph_of.fill(self.states, -1)
        self.first_subgraph.push_back(0)
        for part in range(parts):
            while end < order.size() and self.scc[order[end]] == part:
                for i in range(self.first[order[end]], self.first[order[end] + 1]):
                    useful[part] |= useful[self.scc[self.edges[i].target]]
                spend(meter, 2 * (self.first[order[end] + 1] - self.first[order[end]]))
                if self.first[order[end]] == self.first[order[end] + 1]:
                    self.stuck.push_back(order[end])
                end += 1
            useful[part] |= self.find_subgraphs(&order[begin], end - begin, emptiness) > 0
            self.first_subgraph.push_back(self.colour_sets.size() // self.condition.words)
            afford(meter, (self.colour_sets.size() - self.first_subgraph.back()) * sizeof(uint64_t))  # if they are wide
            begin = end
        return self.keep_useful(useful, meter)

    cdef int find_subgraphs(self, const int* members, int size, EmptinessCheck emptiness) except -1 nogil:
        """Record the accepting subgraphs of one SCC, and return their number."""
        cdef int words = self.condition.words, part = self.scc[members[0]], member, i
        cdef size_t start = self.colour_sets.size(), subgraph, at
        cdef bint has_cycle = False
        cdef vector[Arc] arcs
        self.colour_sets.resize(start + words)
        for member in range(size):
            spend(emptiness.meter, 1)
            for i in range(self.first[members[member]], self.first[members[member] + 1]):
                if self.scc[self.edges[i].target] == part:
                    has_cycle = True
                    unite(&self.colour_sets[start], colours_of(self.condition, self.edges[i].marks), words)
                    if self.condition.has_fin:
                        arcs.push_back(Arc(members[member], self.edges[i].target, self.edges[i].marks, 0))
        cdef bint accepts = has_cycle and satisfied(self.condition, &self.colour_sets[start])
        self.has_rejecting_scc |= has_cycle and not accepts
        if accepts and not self.condition.has_fin:
            for member in range(size):
                self.subgraph_of[members[member]] = start // words
            return 1
        self.colour_sets.resize(start)
        if arcs.empty() or not emptiness.find(arcs, MOST_SUBGRAPHS):
            return 0
        self.colour_sets.insert(self.colour_sets.end(), emptiness.colour_sets.begin(), emptiness.colour_sets.end())
        for subgraph in range(emptiness.subgraphs.size()):
            for at in range(emptiness.subgraphs[subgraph].size()):
                self.subgraph_of[emptiness.subgraphs[subgraph][at].source] = start // words + subgraph
        return emptiness.subgraphs.size()

    cdef int keep_useful(self, vector[char]& useful, Meter meter) except -1 nogil:
        cdef int words = self.condition.words, kept = 0, state, start, end, i
        cdef Edge edge
        cdef const uint64_t* colours
        self.first_wide.resize(self.states)
        for state in range(self.states):
            start, end = self.first[state], self.first[state + 1]
            self.first[state] = self.first_wide[state] = kept
            if self.scc[state] < 0:
                continue
            spend(meter, end - start)
            for i in range(start, end):
                edge = self.edges[i]
                if not useful[self.scc[edge.target]]:
                    continue
                colours = colours_of(self.condition, edge.marks)
                if self.scc[edge.target] == self.scc[state] and recurs(self, state):
                    edge.flags |= INSIDE | (GAINS if overlap(colours, self.condition.in_inf.data(), words) else 0)
                if overlap(colours, self.condition.in_fin.data(), words):
                    edge.flags |= LOSES
                self.label_groups += kept == self.first[state] or self.edges[kept - 1].label != edge.label
                self.edges[kept] = edge
                kept += 1
                if not edge.flags & WIDE:
                    self.first_wide[state] = kept
        self.first[self.states] = kept
        self.edges.resize(kept)
        kept = 0
        for i in range(<int>self.initial.size()):
            if useful[self.scc[self.initial[i]]]:
                self.initial[kept] = self.initial[i]
                kept += 1
        self.initial.resize(kept)
        return 0
