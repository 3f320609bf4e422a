"""Explores the product of A with a determinized B, taking the SCCs of A in topological order.

A *stem* is a state of A with the set of states that B can be in. Only the minimal ones are kept, and the
smallest go first. A stem that ends in an accepting SCC of A starts an exploration of *loop nodes*, which
have a macrostate in place of the set. Their arcs are searched for a bad cycle as they grow, and once more when
no new node is left.
"""

# From bad_cycles.pxi: BadCyclesOfForests
# From determinization.pxi: Determinization, NO_RUN, SEVERAL_RUNS, SingleRun, Step
# From fair_simulation.pxi: FairSimulation
# From letter_cover.pxi: LetterCover, NOT_YET
# From method.pxi: Method
# From pebble_game.pxi: PebbleGame
# From safra_forests.pxi: SafraForests

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport reverse

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport (
    Antichain, Arc, BadCycles, INSIDE, IntMap, Node, NodeQueue, ShortestPaths, bytes_of, checked_number, entry, lookup,
    members_of, pair_key, recurs, require, spend,
)

cdef enum:
    FIRST_CHECK = 256  # arcs
    CHECK_GROWTH = 4


cdef struct LoopNode:
    int state
    int macrostate
    int parent  # a loop node, or the complement of a stem
    int letter


@cython.final
cdef class Product(Method):
    cdef Determinization determinized
    cdef BadCycles bad_cycles
    cdef FairSimulation game
    cdef PebbleGame pebbles
    cdef bint has_game, has_pebbles
    cdef vector[uint64_t] members
    cdef vector[int] wins_in  # for each macrostate: a position of the pebbles that wins there, -1, or NOT_YET
    # A stem's `edge` is the loop node that it was reached from, or -1.
    cdef Antichain stems
    cdef IntMap set_steps, offers, set_of_macrostate
    cdef int stem  # the one to expand next, or -1
    cdef vector[LoopNode] nodes
    cdef IntMap numbers
    cdef NodeQueue queue
    cdef int next_node  # the one to expand next, or -1
    cdef int first_open  # no cycle leads through a loop node below `first_open`, but a good one
    cdef vector[Arc] arcs
    cdef size_t next_check
    cdef int in_hand  # a loop node, or -1 for the stem whose set is `states`
    cdef vector[int] states, successors
    cdef vector[int] word
    cdef int loop_start
    cdef readonly bint proved

    def __cinit__(self, LetterCover cover not None, Determinization determinized not None):
        cdef int state
        self.prepare(cover, determinized.b, determinized.form)
        self.determinized, self.stem, self.next_node, self.next_check = determinized, -1, -1, FIRST_CHECK
        if isinstance(determinized, SingleRun):
            require((<SingleRun>determinized).of_a is self.a.condition, "condition")
            self.bad_cycles = BadCycles((<SingleRun>determinized).joint, self.meter)
        else:
            self.bad_cycles = BadCyclesOfForests(self.a.condition, self.meter)
            (<BadCyclesOfForests>self.bad_cycles).forests = <SafraForests?>determinized
        self.queue = NodeQueue()
        self.stems = Antichain(self.b.graph.states, self.meter, exhaustive=True)
        self.set_steps, self.offers, self.set_of_macrostate, self.numbers = IntMap(), IntMap(), IntMap(), IntMap()
        self.successors.copy(self.b.graph.initial)
        self.finished = not determinized.reduce(self.successors)
        for state in self.a.initial:
            if self.successors.empty():
                self.finish_without_b(state)
            elif not self.finished:
                self.offer(state, self.store_successors(), -1, -1, -1)

    @property
    def memory(self):
        return (
            self.determinized.memory() + self.nodes.capacity() * (sizeof(LoopNode) + 12 * sizeof(int))
            + (self.arcs.capacity() + 3 * self.arcs.size()) * sizeof(Arc)  # the search copies them
            + self.stems.nodes.capacity() * (sizeof(Node) + 16) + self.stems.elements.capacity() * sizeof(int)
            + bytes_of(self.stems.by_key) + bytes_of(self.stems.by_pivot) + bytes_of(self.stems.by_content)
            + bytes_of(self.numbers) + bytes_of(self.set_steps) + bytes_of(self.offers)
            + bytes_of(self.set_of_macrostate)
        )

    @property
    def counterexample(self):
        """(stem, loop), or None. To be finished with neither this nor a proof, B must not be deterministic."""
        if self.word.empty():
            return None
        return (
            self.b.letters.written_word(self.word.data(), self.loop_start),
            self.b.letters.written_word(&self.word[self.loop_start], self.word.size() - self.loop_start),
        )

    def use_wins(self, FairSimulation game not None):
        """From now on, stop at each node that a position of a solved game proves."""
        require(game.finished and game.a is self.a and game.b.graph is self.b.graph, "game")
        self.game, self.has_game = game, True

    def use_pebbles(self, PebbleGame game not None):
        """From now on, stop at each node whose states accept every word."""
        require(game.has_wins and game.a is self.a and game.b.graph is self.b.graph, "game")
        self.pebbles, self.has_pebbles = game, True
        self.wins_in.clear()

    cdef int advance(self) except -1 nogil:
        if self.arcs.size() >= self.next_check:
            self.next_check = CHECK_GROWTH * self.arcs.size()
            self.check_cycles()
        elif self.next_node >= 0:
            if self.expand_loop_node(self.next_node):
                self.next_node = -1
        elif self.queue.waiting:
            self.next_node = self.queue.pop()
        elif self.first_open < <int>self.nodes.size():
            self.check_cycles()
            self.arcs.clear()
            self.first_open, self.next_check = self.nodes.size(), FIRST_CHECK
        elif self.stem < 0:
            self.stem = self.stems.pop()
            self.finished = self.proved = self.stem < 0
        elif self.expand_stem(self.stem):
            self.stem = -1
        return 0

    cdef vector[int]* states_of_b(self) except NULL nogil:
        if self.in_hand < 0:
            return &self.states
        self.determinized.load(self.nodes[self.in_hand].macrostate)
        return &self.determinized.states

    cdef inline bint is_won(self, int state) except -1 nogil:
        """Whether a game proves the node in hand."""
        return self.pebbles_in_hand() >= 0 or self.winning_position(state) >= 0

    cdef int pebbles_in_hand(self) except -2 nogil:
        if self.in_hand >= 0:
            return self.pebbles_in(self.nodes[self.in_hand].macrostate)
        return self.pebbles.winning_position(self.states, self.members, self.meter) if self.has_pebbles else -1

    cdef int pebbles_in(self, int macrostate) except -2 nogil:
        if not self.has_pebbles or macrostate < 0:
            return -1
        if <size_t>macrostate >= self.wins_in.size():
            self.wins_in.resize(macrostate + 1, NOT_YET)
        if self.wins_in[macrostate] == NOT_YET:
            self.determinized.load(macrostate)
            self.wins_in[macrostate] = self.pebbles.winning_position(self.determinized.states, self.members, self.meter)
        return self.wins_in[macrostate]

    cdef int winning_position(self, int state) except -2 nogil:
        if not self.has_game or not self.game.has_win[state]:
            return -1
        spend(self.meter, 2 * self.states_of_b().size())
        return self.game.winning_position(state, self.states_of_b()[0])

    cdef int take_stem(self, int stem) except -1 nogil:
        self.in_hand = -1
        self.states.assign(members_of(self.stems, stem), members_of(self.stems, stem) + self.stems.nodes[stem].size)
        return 0

    cdef int load_stem(self, int stem) except -2 nogil:
        """Take a stem in hand. Returns one with a smaller set that has turned up since, or -1."""
        cdef Node node = self.stems.nodes[stem]
        self.take_stem(stem)
        if node.size == 1:
            return -1
        self.stems.load_stored(node.start)
        return self.stems.covering(node.state, node.size - 1)

    cdef bint expand_stem(self, int stem) except -1 nogil:
        cdef int state = self.stems.nodes[stem].state, edge
        cdef size_t i
        spend(self.meter, 16)
        if self.load_stem(stem) >= 0 or self.is_won(state):
            return True
        if recurs(self.a, state):
            self.loop_node(state, self.determinized.start(self.states), ~stem, -1, 0)
            return True
        if not self.list_moves(state):
            return False
        for i in range(self.moves.size()):
            for edge in range(self.moves[i].first, self.moves[i].end):
                self.follow_as_stem(self.stems.nodes[stem].start, self.moves[i].letter, edge, stem, -1)
                if self.finished:
                    return True
        return True

    cdef bint expand_loop_node(self, int node) except -1 nogil:
        cdef LoopNode source = self.nodes[node]
        cdef int edge, step
        cdef size_t i
        self.in_hand = node
        spend(self.meter, 4)
        if self.is_won(source.state):
            return True
        if not self.list_moves(source.state):
            return False
        for i in range(self.moves.size()):
            step = -1
            for edge in range(self.moves[i].first, self.moves[i].end):
                if self.a.edges[edge].flags & INSIDE:
                    if step < 0:
                        step = self.determinized.step(source.macrostate, self.moves[i].letter)
                    if self.pebbles_in(self.determinized.steps[step].target) >= 0:
                        continue
                    self.follow_in_loop(node, step, edge)
                else:
                    self.follow_as_stem(self.stored_set(source.macrostate), self.moves[i].letter, edge, -1, node)
                if self.finished:
                    return True
        return True

    cdef int follow_in_loop(self, int node, int step_number, int edge) except -1 nogil:
        cdef Step step = self.determinized.steps[step_number]
        if step.target == SEVERAL_RUNS:
            self.finished = True
            return 0
        if step.target == NO_RUN:
            self.spell_way(-1, node, step.letter)
            return self.finish_without_b(self.a.edges[edge].target)
        cdef int target = self.loop_node(self.a.edges[edge].target, step.target, node, step.letter, step.weight), marks
        if target >= self.first_open:
            checked_number(self.arcs.size())
            marks = self.determinized.marks_of(self.a.edges[edge].marks, step)
            self.arcs.push_back(Arc(node, target, marks, step_number))
        return 0

    cdef int loop_node(self, int state, int macrostate, int parent, int letter, int weight) except -1 nogil:
        cdef int* number = entry(self.numbers, pair_key(macrostate, state))
        if number[0] < 0:
            number[0] = checked_number(self.nodes.size())
            self.nodes.push_back(LoopNode(state, macrostate, parent, letter))
            self.queue.push(weight)
        spend(self.meter, 12)
        return number[0]

    cdef int follow_as_stem(self, int start, int letter, int edge, int stem, int node) except -1 nogil:
        """From the stem or the loop node in hand, whose set is stored at `start`."""
        cdef int following = self.step_set(start, letter)
        if following == NO_RUN:
            self.spell_way(stem, node, letter)
            return self.finish_without_b(self.a.edges[edge].target)
        if following == SEVERAL_RUNS:
            self.finished = True
            return 0
        return self.offer(self.a.edges[edge].target, following, stem, node, letter)

    cdef int step_set(self, int start, int letter) except -3 nogil:
        cdef int following = lookup(self.set_steps, pair_key(start, letter))
        if following < 0:
            self.b.step(self.states_of_b()[0], letter, self.successors)
            if self.successors.empty():
                return NO_RUN
            if not self.determinized.reduce(self.successors):
                return SEVERAL_RUNS
            following = self.store_successors()
            entry(self.set_steps, pair_key(start, letter))[0] = following
        return following

    cdef int store_successors(self) except -1 nogil:
        self.stems.load(self.successors.data(), self.successors.size())
        return self.stems.store()

    cdef int stored_set(self, int macrostate) except -1 nogil:
        cdef int* start = entry(self.set_of_macrostate, macrostate)
        if start[0] < 0:
            self.successors.copy(self.states_of_b()[0])
            start[0] = self.store_successors()
        return start[0]

    cdef int offer(self, int state, int start, int stem, int node, int letter) except -1 nogil:
        cdef int* offered = entry(self.offers, pair_key(start, state))
        cdef int64_t order = self.a.first_subgraph.size() - self.a.scc[state]
        if offered[0] < 0:
            offered[0] = True
            self.stems.load_stored(start)
            self.stems.offer(state, state, stem, node, letter, order << 31 | self.stems.loaded.size())
        return spend(self.meter, 12)

    cdef int check_cycles(self) except -1 nogil:
        cdef vector[Arc] cycle
        cdef size_t i
        if not self.arcs.empty() and self.bad_cycles.search(self.arcs, cycle):
            self.spell_way(-1, cycle[0].source, -1)
            self.loop_start, self.finished = self.word.size(), True
            for i in range(cycle.size()):
                self.word.push_back(self.determinized.steps[cycle[i].tag].letter)
        return 0

    cdef int spell_way(self, int stem, int node, int letter) except -1 nogil:
        """Fill `word` with the letters that lead to a stem or a loop node, and with one more unless it is -1."""
        while True:
            if letter >= 0:
                self.word.push_back(letter)
            if node >= 0:
                letter, node = self.nodes[node].letter, self.nodes[node].parent
                stem = ~node
            elif stem >= 0:
                letter, node = self.stems.nodes[stem].letter, self.stems.nodes[stem].edge
                stem = self.stems.nodes[stem].parent
            else:
                break
        reverse(self.word.begin(), self.word.end())
        return 0

    cdef int finish_without_b(self, int state) except -1 nogil:
        """B has no run on `word`, which leads A to a state: any accepting continuation will do."""
        if self.finished:
            return 0
        with gil:
            self.append_accepting_lasso(ShortestPaths(self.a, self.meter, 0), state)
        self.finished = True
        return 0

    cdef int append_accepting_lasso(self, ShortestPaths paths, int state) except -1:
        cdef vector[int] approach, cycle
        cdef int edge
        require(paths.accepting_lasso(state, approach, cycle), "graph")
        self.loop_start = self.word.size() + approach.size()
        approach.insert(approach.end(), cycle.begin(), cycle.end())
        for edge in approach:
            self.word.push_back(self.cover.any_letter(self.a.edges[edge].label))
        return 0
