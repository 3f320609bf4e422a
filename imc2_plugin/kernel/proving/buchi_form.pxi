"""An automaton under Büchi acceptance, converted SCC by SCC.

A goal is one way to satisfy the condition: avoid some colours, and visit others in turn. An SCC has a
copy for each of its goals. Runs enter and leave by its base copy, and may jump from there into any other.
The base copy has a goal only if that is the SCC's only one, and avoids none of its colours.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport (
    Condition, Edge, GAINS, Graph, INSIDE, IntMap, Meter, bytes_of, checked_number, colours_of, column, entry,
    find_sccs, has_bit, listed, lookup, overlap, pair_key, read_indices, recurs, set_bit, spend, unite,
)

cdef enum:
    NO_GOAL = -1
    BARRED = -1


cdef struct Copy:
    int state
    int goal
    int progress  # how many of the goal's colours have been visited in this round


cdef struct Goal:
    size_t avoided  # an offset into `avoided`
    int first_visit  # an offset into `visits`, which has a place more than the goal has colours to visit
    int length


cdef Condition BUCHI = Condition(1, [(0, 0, 1)], [2], [[], [0]])


@cython.final
cdef class BuchiForm:
    cdef readonly Graph graph  # or None, if it would have been too large
    # For each SCC, whether all its cycles accept or none does. An accepting one with a single state is
    # left out: its forest is always the same, while the breakpoint set would have to remember it.
    cdef vector[char] is_weak
    cdef vector[Copy] copies
    cdef dict goal_numbers
    cdef Graph source
    cdef Meter meter
    cdef vector[Goal] goals
    cdef vector[uint64_t] avoided
    cdef vector[int] visits
    cdef vector[int] choice_of  # for each SCC, an index into `choices`
    cdef vector[vector[int]] choices  # the goal of the base copy, then the others
    cdef IntMap numbers
    cdef vector[int] first
    cdef vector[Edge] edges

    def __cinit__(self, Graph source not None, goals_for, int64_t most_edges, Meter meter not None):
        """`goals_for` takes the colours of an SCC, and gives its (avoid, visit) pairs, or None if too many."""
        cdef vector[int] initial
        cdef int state
        self.source, self.meter, self.numbers, self.goal_numbers = source, meter, IntMap(), {}
        meter.weigh(source.condition.colours)
        if not self.choose_goals(goals_for):
            return
        for state in source.initial:
            initial.push_back(self.number(self.base_copy(state)))
        with nogil:
            if not self.explore(most_edges):
                return
            self.saturate()
        self.graph = Graph(listed(initial), self.columns(), source.labels, BUCHI, meter)
        self.find_weak_sccs()

    @property
    def memory(self):
        return bytes_of(self.numbers) + (self.graph.edges.capacity() + 2 * self.copies.capacity()) * sizeof(Edge)

    @property
    def has_entries(self):
        """Whether a run can enter an SCC that needs a forest, and that has several states."""
        cdef Graph graph = self.graph
        cdef vector[char] is_entered, is_large
        cdef int state, edge, target
        is_entered.resize(self.is_weak.size())
        is_large.resize(self.is_weak.size())
        for state in range(graph.states):
            for edge in range(graph.first[state], graph.first[state + 1]):
                target = graph.scc[graph.edges[edge].target]
                is_entered[target] |= target != graph.scc[state]
                is_large[target] |= target == graph.scc[state] and graph.edges[edge].target != state
                if is_entered[target] and is_large[target] and not self.is_weak[target]:
                    return True
        return False

    def describe(self):
        """The goals as (avoid, visit) pairs, and (state, goal, progress) for each state. No goal is -1."""
        cdef Copy copy
        return list(self.goal_numbers), [(copy.state, copy.goal, copy.progress) for copy in self.copies]

    cdef bint choose_goals(self, goals_for) except -1:
        cdef Graph source = self.source
        cdef int words = source.condition.words, scc, colour, state, edge
        cdef vector[uint64_t] present  # an SCC uses the place of its first accepting subgraph
        cdef uint64_t* row
        present.resize(source.colour_sets.size())
        for state in range(source.states):
            for edge in range(source.first[state], source.first[state + 1]):
                if source.edges[edge].flags & INSIDE:
                    row = &present[<size_t>source.first_subgraph[source.scc[state]] * words]
                    unite(row, colours_of(source.condition, source.edges[edge].marks), words)
        self.choice_of.resize(source.first_subgraph.size())
        self.add_choice([], frozenset())
        known = {}
        for scc in range(<int>source.first_subgraph.size() - 1):
            if source.first_subgraph[scc] < source.first_subgraph[scc + 1]:
                row = &present[<size_t>source.first_subgraph[scc] * words]
                key = (<char*>row)[:8 * words]
                if key not in known:
                    colours = frozenset([colour for colour in range(source.condition.colours) if has_bit(row, colour)])
                    goals = goals_for(colours)
                    if goals is None:
                        return False
                    known[key] = self.add_choice(goals, colours)
                self.choice_of[scc] = known[key]
        return True

    cdef int add_choice(self, goals, frozenset colours) except -1:
        cdef vector[int] choice
        choice.push_back(NO_GOAL)
        for avoid, visit in goals:
            if len(goals) == 1 and colours.isdisjoint(avoid):
                choice[0] = self.goal_number(avoid, visit)
            else:
                choice.push_back(self.goal_number(avoid, visit))
        self.choices.push_back(choice)
        return self.choices.size() - 1

    cdef int goal_number(self, tuple avoid, tuple visit) except -1:
        cdef vector[int] colours
        cdef int colour, number = self.goal_numbers.setdefault((avoid, visit), self.goals.size())
        if number == <int>self.goals.size():
            self.goals.push_back(Goal(self.avoided.size(), self.visits.size(), len(visit)))
            self.avoided.resize(self.avoided.size() + self.source.condition.words)
            read_indices(avoid, 0, self.source.condition.colours, colours)
            for colour in colours:
                set_bit(&self.avoided[self.goals.back().avoided], colour)
            read_indices(visit, 0, self.source.condition.colours, colours)
            colours.push_back(0)
            self.visits.insert(self.visits.end(), colours.begin(), colours.end())
        return number

    cdef inline vector[int]* choice_at(self, int state) noexcept nogil:
        return &self.choices[self.choice_of[self.source.scc[state]]]

    cdef inline Copy base_copy(self, int state) noexcept nogil:
        return Copy(state, self.choice_at(state)[0][0], 0)

    cdef inline bint is_base(self, Copy copy) noexcept nogil:
        return copy.goal == self.choice_at(copy.state)[0][0]

    cdef inline uint64_t key_of(self, Copy copy) noexcept nogil:
        cdef int place = 0 if copy.goal == NO_GOAL else 1 + self.goals[copy.goal].first_visit + copy.progress
        return pair_key(copy.state, place)

    cdef int number(self, Copy copy) except -1 nogil:
        cdef int* number = entry(self.numbers, self.key_of(copy))
        if number[0] < 0:
            number[0] = checked_number(self.copies.size())
            self.copies.push_back(copy)
        return number[0]

    cdef int useful_number(self, Copy copy) noexcept nogil:
        """The number of a copy from which some word is accepted, or -1."""
        cdef int number = lookup(self.numbers, self.key_of(copy))
        return number if number >= 0 and self.graph.first[number] < self.graph.first[number + 1] else -1

    cdef int follow(self, Copy* copy, Edge edge) noexcept nogil:
        """Move a copy along an edge of its state, with no jump. Returns whether that ends a round, or BARRED."""
        cdef const uint64_t* colours = colours_of(self.source.condition, edge.marks)
        if not edge.flags & INSIDE or copy.goal == NO_GOAL:
            if not self.is_base(copy[0]):
                return BARRED
            copy[0] = self.base_copy(edge.target)
            return False
        if not self.allows(copy.goal, colours):
            return BARRED
        cdef Goal goal = self.goals[copy.goal]
        copy.state = edge.target
        while copy.progress < goal.length and has_bit(colours, self.visits[goal.first_visit + copy.progress]):
            copy.progress += 1
        if copy.progress < goal.length:
            return False
        copy.progress = 0
        return True

    cdef bint explore(self, int64_t most_edges) except -1 nogil:
        cdef int i
        self.first.push_back(0)
        while self.first.size() <= self.copies.size():
            for i in range(
                self.source.first[self.copies[self.first.size() - 1].state],
                self.source.first[self.copies[self.first.size() - 1].state + 1],
            ):
                self.copy_edge(self.copies[self.first.size() - 1], self.source.edges[i])
                if <int64_t>self.edges.size() > most_edges:
                    return False
            self.first.push_back(checked_number(self.edges.size()))
        return True

    cdef int copy_edge(self, Copy copy, Edge edge) except -1 nogil:
        cdef vector[int]* choice = self.choice_at(copy.state)
        cdef size_t other
        cdef int jump
        if edge.flags & INSIDE and copy.goal == NO_GOAL:
            for other in range(1, choice.size()):
                if self.allows(choice[0][other], colours_of(self.source.condition, edge.marks)):
                    jump = self.number(Copy(edge.target, choice[0][other], 0))
                    self.edges.push_back(Edge(jump, edge.label, False, 0))
            spend(self.meter, 4 * choice.size())
        cdef int ends_round = self.follow(&copy, edge)
        if ends_round != BARRED:
            self.edges.push_back(Edge(self.number(copy), edge.label, ends_round, 0))
        return spend(self.meter, 4)

    cdef inline bint allows(self, int goal, const uint64_t* colours) noexcept nogil:
        return not overlap(colours, &self.avoided[self.goals[goal].avoided], self.source.condition.words)

    cdef int saturate(self) except -1 nogil:
        """Mark each edge that lies on no cycle of unmarked edges. That changes no run's acceptance."""
        cdef vector[int] first, roots, scc, order
        cdef vector[Edge] unmarked
        cdef int state, i
        first.push_back(0)
        for state in range(<int>self.copies.size()):
            for i in range(self.first[state], self.first[state + 1]):
                if not self.edges[i].marks:
                    unmarked.push_back(self.edges[i])
            first.push_back(unmarked.size())
            roots.push_back(state)
        find_sccs(first, unmarked, roots, scc, order, self.meter)
        for state in range(<int>self.copies.size()):
            for i in range(self.first[state], self.first[state + 1]):
                self.edges[i].marks |= scc[state] != scc[self.edges[i].target]
        return 0

    cdef tuple columns(self):
        cdef vector[int] labels, targets, marks
        cdef vector[Edge] edges
        cdef Edge edge
        edges.swap(self.edges)
        for edge in edges:
            labels.push_back(edge.label)
            targets.push_back(edge.target)
            marks.push_back(edge.marks)
        return column(self.first), column(labels), column(targets), column(marks)

    cdef int find_weak_sccs(self) except -1:
        cdef vector[int] sizes
        cdef int state, i
        sizes.resize(self.graph.first_subgraph.size())
        self.is_weak.fill(sizes.size(), True)
        for state in range(self.graph.states):
            for i in range(self.graph.first[state], self.graph.first[state + 1]):
                if self.graph.edges[i].flags & (INSIDE | GAINS) == INSIDE:
                    self.is_weak[self.graph.scc[state]] = False
            sizes[self.graph.scc[state]] += 1
        for state in range(self.graph.states):
            if sizes[self.graph.scc[state]] == 1 and recurs(self.graph, state):
                self.is_weak[self.graph.scc[state]] = False
        return 0
