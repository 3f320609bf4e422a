"""Determinizes the Büchi form of B, one SCC at a time.

This follows Li, Turrini, Feng, Vardi and Zhang, "Divide-and-Conquer Determinization of Büchi Automata based on
SCC Decomposition" (CAV 2022). The states in rejecting SCCs are only listed. The weak SCCs share one
breakpoint set. Each other SCC has a forest of Safra trees.

A forest is stored in post-order, older siblings first. A state is kept only in the deepest node that has it, and
a node has only its age: its parent is the next node that is older. So of two ways to reach a state the one that
comes first in this order wins, and an accepting edge leads to the place just before the node that it leaves.

The events of a step are a priority for each SCC in which something happens. B accepts a cycle if, for some
SCC, the least priority on it is even.
"""

# From buchi_form.pxi: BuchiForm
# From determinization.pxi: Determinization, Step
# From direct_simulation.pxi: DirectSimulation

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport sort

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport (
    Edge, GAINS, Graph, INSIDE, SequenceTable, Stepper, clear_bit, gather, listed, lowest_bit, recurs, require, set_bit,
    spend,
)

cdef enum:  # the places of a state, besides FIRST_NODE + the index of its node
    LISTED = 0
    WATCHED = 1
    FIRST_NODE = 2

cdef enum:  # the ranks of a successor: 0 if it is watched; 2 × a node, + 1 unless the edge accepts; or these
    ENTERING = 0x7FFFFFFE
    UNREACHED = 0x7FFFFFFF

cdef enum:
    BREAKPOINT = 0  # in events and slots. The forest of SCC c is c + 1
    REFILLED = 1
    SURVIVED = 2


cdef struct TreeNode:
    int scc
    int age
    int end  # while a forest is built: the node takes the ranks up to this one


@cython.final
cdef class SafraForests(Determinization):
    cdef Graph graph
    cdef DirectSimulation simulation
    cdef bint prunes, is_bold
    cdef SequenceTable macrostates, event_lists
    cdef vector[int] places
    cdef vector[TreeNode] nodes
    # The successor that is being built.
    cdef vector[int] rank, reached, taken, entered, place_of_rank, root_of, ages, events, record
    cdef vector[uint64_t] is_reached
    cdef vector[TreeNode] grown
    cdef vector[int64_t] alive_at  # for each SCC, the last `visit` at which some run stayed in it
    cdef int64_t visit

    def __cinit__(self, BuchiForm form not None, Stepper b not None, DirectSimulation simulation, bint is_bold):
        """A bold one lets no run enter a forest that is alive. So it may reject words that B accepts."""
        self.is_bold = is_bold
        require(b.graph is form.graph, "graph")
        require(simulation is None or (simulation.finished and simulation.a is b.graph), "simulation")
        self.prepare(b)
        self.graph, self.form, self.simulation, self.prunes = b.graph, form, simulation, simulation is not None
        self.macrostates, self.event_lists = SequenceTable(), SequenceTable()
        self.rank.fill(b.graph.states, UNREACHED)
        self.root_of.fill(form.is_weak.size(), -1)
        self.alive_at.resize(form.is_weak.size() if is_bold else 0)
        self.is_reached.resize(b.words)

    cdef int64_t memory(self) noexcept nogil:
        return Determinization.memory(self) + self.macrostates.memory() + self.event_lists.memory()

    cdef int load(self, int macrostate) except -1 nogil:
        """A record is the number of states, each state's distance from the last with its place, and the ages."""
        if macrostate == self.loaded:
            return 0
        self.macrostates.read(macrostate, self.record)
        cdef int count = self.record[0], state = 0, i
        self.loaded = macrostate
        self.states.resize(count)
        self.places.resize(count)
        self.nodes.resize(self.record.size() - 1 - 2 * count)
        for i in range(count):
            state += self.record[1 + 2 * i]
            self.states[i], self.places[i] = state, self.record[2 + 2 * i]
            if self.places[i] >= FIRST_NODE:
                self.nodes[self.places[i] - FIRST_NODE].scc = self.graph.scc[state]
        for i in range(<int>self.nodes.size()):
            self.nodes[i].age = self.record[1 + 2 * count + i]
        return spend(self.meter, 8 + count)

    cdef int start(self, vector[int]& states) except -3 nogil:
        cdef size_t i
        self.loaded = -1
        self.nodes.clear()
        for i in range(states.size()):
            self.reach(states[i], ENTERING)
        return self.finish_step()

    cdef int find_successor(self, Step* step) except -1 nogil:
        cdef int place, rank
        cdef size_t i, j
        cdef Edge edge
        for i in range(self.states.size()):
            place = self.places[i]
            self.taken.clear()
            gather(self.b, self.states[i], step.letter, self.taken)
            for j in range(self.taken.size()):
                edge = self.graph.edges[self.taken[j]]
                if place == LISTED or not edge.flags & INSIDE:
                    rank = ENTERING
                else:
                    rank = 0 if place == WATCHED else 2 * (place - FIRST_NODE) + (edge.flags & GAINS == 0)
                self.reach(edge.target, rank)
        if not self.reached.empty():
            step.target = self.finish_step()
            step.events = self.event_lists.intern(self.events)
            step.weight = self.record[0]
        return 0

    cdef inline int reach(self, int state, int rank) except -1 nogil:
        if self.rank[state] == UNREACHED:
            self.reached.push_back(state)
            set_bit(self.is_reached.data(), state)
        self.rank[state] = min(self.rank[state], rank)
        return 0

    cdef int finish_step(self) except -1 nogil:
        """Turn the reached states and their ranks into a macrostate, and fill `events`."""
        cdef int state, scc, last = 0, place
        cdef size_t i
        cdef bint survived = False
        self.sort_reached()
        if self.is_bold:
            self.refuse_entries()
        if self.prunes:
            self.prune(True)
        self.place_of_rank.fill(2 * self.nodes.size(), False)
        self.entered.clear()
        for i in range(self.reached.size()):
            state = self.reached[i]
            scc = self.graph.scc[state]
            if self.form.is_weak[scc]:
                survived |= self.rank[state] != ENTERING
            elif self.rank[state] != ENTERING:
                self.place_of_rank[self.rank[state]] = True
            elif self.root_of[scc] < 0:
                self.root_of[scc] = 0
                self.entered.push_back(scc)
        self.events.clear()
        self.note(BREAKPOINT, SURVIVED if survived else REFILLED)
        self.grow_forests()
        self.record.resize(1 + 2 * self.reached.size())
        self.record[0] = self.reached.size()
        for i in range(self.reached.size()):
            state = self.reached[i]
            scc = self.graph.scc[state]
            if self.rank[state] != ENTERING:
                place = WATCHED if self.form.is_weak[scc] else self.place_of_rank[self.rank[state]]
            elif self.form.is_weak[scc]:
                place = WATCHED if not survived and recurs(self.graph, state) else LISTED
            else:
                place = self.root_of[scc]
            self.record[1 + 2 * i], self.record[2 + 2 * i], last = state - last, place, state
        for i in range(self.grown.size()):
            self.record.push_back(self.grown[i].age)
        for i in range(self.entered.size()):
            self.root_of[self.entered[i]] = -1
        spend(self.meter, 60 + 4 * self.reached.size() + 6 * self.nodes.size())
        self.forget_reached()
        return self.macrostates.intern(self.record)

    cdef int grow_forests(self) except -1 nogil:
        """Fill `grown`, and say in `place_of_rank` and `root_of` where each successor goes."""
        cdef size_t next_entered = 0
        cdef int first = 0, end = 0, scc
        sort(self.entered.begin(), self.entered.end())
        self.grown.clear()
        while first < <int>self.nodes.size() or next_entered < self.entered.size():
            scc = self.nodes[first].scc if first < <int>self.nodes.size() else UNREACHED
            if next_entered < self.entered.size() and self.entered[next_entered] <= scc:
                scc = self.entered[next_entered]
                next_entered += 1
            while end < <int>self.nodes.size() and self.nodes[end].scc == scc:
                end += 1
            self.grow_forest(scc, first, end)
            first = end
        return 0

    cdef int grow_forest(self, int scc, int first, int end) except -1 nogil:
        cdef size_t start = self.grown.size(), before, i
        cdef int next_age = end - first, priority = UNREACHED, node, age, rank = 2 * first
        for node in range(first, end):
            age = self.nodes[node].age
            if self.place_of_rank[2 * node]:
                self.grown.push_back(TreeNode(scc, next_age, 2 * node + 1))
                next_age += 1
            if not self.place_of_rank[2 * node + 1]:  # it takes back the states of its descendants, or else dies
                before = self.grown.size()
                while self.grown.size() > start and self.grown.back().age > age:
                    self.grown.pop_back()
                priority = min(priority, 2 * age + 1 + (self.grown.size() < before))
                if self.grown.size() == before:
                    continue
            self.grown.push_back(TreeNode(scc, age, 2 * node + 2))
        if self.root_of[scc] == 0:
            self.root_of[scc] = FIRST_NODE + self.grown.size()
            self.grown.push_back(TreeNode(scc, next_age, 0))
            next_age += 1
        if priority != UNREACHED:
            self.note(scc + 1, priority)
        self.ages.fill(next_age + 1, 0)  # to close the gaps: for each age, the number of nodes that are older
        for i in range(start, self.grown.size()):
            self.ages[self.grown[i].age + 1] = 1
        for age in range(next_age):
            self.ages[age + 1] += self.ages[age]
        for i in range(start, self.grown.size()):
            self.grown[i].age = self.ages[self.grown[i].age]
            while rank < self.grown[i].end:
                self.place_of_rank[rank] = FIRST_NODE + i
                rank += 1
        return 0

    cdef inline int note(self, int forest, int priority) except -1 nogil:
        self.events.push_back(forest)
        self.events.push_back(priority)
        return 0

    cdef int reduce(self, vector[int]& states) except -1 nogil:
        cdef size_t i
        if self.prunes and states.size() > 1:
            for i in range(states.size()):
                self.reach(states[i], ENTERING)
            self.sort_reached()
            self.prune(False)
            states.copy(self.reached)
            self.forget_reached()
        return True

    cdef int refuse_entries(self) except -1 nogil:
        cdef size_t kept = 0, i
        cdef int state, scc
        cdef bint is_shut
        self.visit += 1
        for i in range(self.reached.size()):
            if self.rank[self.reached[i]] != ENTERING:
                self.alive_at[self.graph.scc[self.reached[i]]] = self.visit
        for i in range(self.reached.size()):
            state = self.reached[i]
            scc = self.graph.scc[state]
            is_shut = self.alive_at[scc] == self.visit and not self.form.is_weak[scc]
            if is_shut and self.rank[state] == ENTERING:
                self.drop(state)
            else:
                self.reached[kept] = state
                kept += 1
        self.reached.resize(kept)
        return 0

    cdef inline void drop(self, int state) noexcept nogil:
        self.rank[state] = UNREACHED
        clear_bit(self.is_reached.data(), state)

    cdef int prune(self, bint on_cycles) except -1 nogil:
        """Drop each reached state that another one simulates and, if the set may recur, is placed no worse."""
        cdef size_t kept = 0, i
        cdef int state
        for i in range(self.reached.size()):
            state = self.reached[i]
            if self.simulation.has_other[state] and self.is_dominated(state, on_cycles):
                self.drop(state)
            else:
                self.reached[kept] = state
                kept += 1
        self.reached.resize(kept)
        return 0

    cdef bint is_dominated(self, int state, bint on_cycles) noexcept nogil:
        cdef const uint64_t* simulators = self.simulation.row(state)
        cdef int scc = self.graph.scc[state], word, other
        cdef uint64_t bits
        self.meter.work += 1 + self.b.words // 4
        for word in range(self.b.words):
            bits = simulators[word] & self.is_reached[word]
            while bits:
                other = 64 * word + lowest_bit(bits)
                bits &= bits - 1
                if other != state and (
                    not on_cycles
                    or self.graph.scc[other] < scc  # SCCs are numbered successors first
                    or (self.graph.scc[other] == scc and self.rank[other] <= self.rank[state])
                ):
                    return True
        return False

    cdef int sort_reached(self) except -1 nogil:
        cdef size_t count = 0
        cdef int word
        cdef uint64_t bits
        if self.b.words > 8 * <int>self.reached.size():
            sort(self.reached.begin(), self.reached.end())
            return 0
        for word in range(self.b.words):
            bits = self.is_reached[word]
            while bits:
                self.reached[count] = 64 * word + lowest_bit(bits)
                bits &= bits - 1
                count += 1
        return 0

    cdef void forget_reached(self) noexcept nogil:
        cdef size_t i
        for i in range(self.reached.size()):
            self.rank[self.reached[i]] = UNREACHED
            self.is_reached[self.reached[i] >> 6] = 0
        self.reached.clear()

    cdef list slots(self):
        cdef int node, child
        members = [[] for _ in range(FIRST_NODE + self.nodes.size())]
        for state, place in zip(listed(self.states), listed(self.places)):
            members[place].append(state)
        slots = [((BREAKPOINT, 0), members[WATCHED], [])] if members[WATCHED] else []
        for node in range(<int>self.nodes.size()):
            below, child = [], node - 1
            while (
                child >= 0
                and self.nodes[child].scc == self.nodes[node].scc
                and self.nodes[child].age > self.nodes[node].age
            ):
                below += members[FIRST_NODE + child]
                child -= 1
            name = self.nodes[node].scc + 1, self.nodes[node].age
            slots.append((name, members[FIRST_NODE + node] + below, below))
        return slots
