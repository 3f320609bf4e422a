"""Reads a proof off a finished method, for a certificate. Its arcs were not kept, so they are found again."""

# From fair_simulation.pxi: Challenge, FairSimulation
# From method.pxi: MoveOfA
# From parity_game.pxi: ParityGame, SAFE
# From product.pxi: Product

cimport cython

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport (
    Edge, GAINS, INSIDE, Stepper, gather, listed, lookup, pair_key, read_indices, ready, recurs, require,
)

cdef enum:  # the kinds of node in a product
    STEM_NODE = 0
    LOOP_NODE = 1
    GAME_NODE = 2
    PEBBLE_NODE = 3

GAME, PEBBLES = GAME_NODE, PEBBLE_NODE  # for Python


@cython.final
cdef class ProductWalk:
    """Its nodes are (kind, number) pairs."""

    cdef Product product

    def __cinit__(self, Product product not None):
        require(product.proved, "request")
        self.product = product

    def starts(self):
        cdef Product product = self.product
        product.successors.copy(product.b.graph.initial)
        product.determinized.reduce(product.successors)
        cdef int start = product.store_successors()
        return [self.covering(state, start) for state in product.a.initial]

    def describe(self, int kind, int number):
        """(state of A, a key for the side of B, [(letter, marks, node)]) for a node that this walk has given."""
        cdef Product product = self.product
        cdef int state = self.take(kind, number), edge, step
        cdef MoveOfA move
        cdef Edge taken
        cdef int macrostate = product.nodes[number].macrostate if kind == LOOP_NODE else -1
        cdef int start = product.stored_set(macrostate) if kind == LOOP_NODE else product.stems.nodes[number].start
        product.list_moves(state)
        arcs = []
        for move in product.moves:
            for edge in range(move.first, move.end):
                taken = product.a.edges[edge]
                if taken.flags & INSIDE:
                    step = product.determinized.step(macrostate, move.letter)
                    target = self.loop_node(taken.target, product.determinized.steps[step].target)
                else:
                    self.take(kind, number)
                    target = self.covering(taken.target, product.step_set(start, move.letter))
                arcs.append((product.written(move.letter), taken.marks, target))
        return state, (kind, macrostate if kind == LOOP_NODE else start), arcs

    def side_of_b(self, int kind, int number):
        """The states of B at a node, and its slots."""
        self.take(kind, number)
        return listed(self.product.states_of_b()[0]), self.product.determinized.slots() if kind == LOOP_NODE else []

    cdef int take(self, int kind, int number) except -1:
        """Take a node in hand, and return its state of A."""
        if kind == LOOP_NODE:
            require(0 <= number < <int>self.product.nodes.size(), "node")
            self.product.in_hand = number
            return self.product.nodes[number].state
        require(0 <= number < <int>self.product.stems.nodes.size(), "node")
        self.product.take_stem(number)
        return self.product.stems.nodes[number].state

    cdef tuple covering(self, int state, int start):
        cdef Product product = self.product
        product.stems.load_stored(start)
        cdef int stem = product.stems.covering(state, product.stems.loaded.size()), smaller = stem
        while smaller >= 0:
            stem, smaller = smaller, product.load_stem(smaller)
        if product.is_won(state):
            return self.won_node(state)
        if recurs(product.a, state):
            return self.loop_node(state, product.determinized.start(product.states))
        return STEM_NODE, stem

    cdef tuple loop_node(self, int state, int macrostate):
        if self.product.pebbles_in(macrostate) >= 0:
            return PEBBLE_NODE, self.product.pebbles_in(macrostate)
        self.product.in_hand = lookup(self.product.numbers, pair_key(macrostate, state))
        return self.won_node(state) if self.product.is_won(state) else (LOOP_NODE, self.product.in_hand)

    cdef tuple won_node(self, int state):
        cdef int position = self.product.pebbles_in_hand()
        return (PEBBLE_NODE, position) if position >= 0 else (GAME_NODE, self.product.winning_position(state))


@cython.final
cdef class GameWalk:
    """Its nodes are the positions at which Spoiler is to move and Duplicator wins."""

    cdef FairSimulation simulation
    cdef ParityGame game

    def __cinit__(self, FairSimulation simulation not None):
        require(simulation.finished, "request")
        self.simulation, self.game = simulation, simulation.game

    def starts(self):
        cdef int root
        require(self.simulation.proved, "request")
        return [self.game.strategy[root] for root in range(self.simulation.roots)]

    def describe(self, int position):
        """(state of A, announced goal, [(letter, marks, position)], the positions after an announcement)"""
        cdef Challenge challenge
        cdef int place = self.take(position), played = self.game.first[position]
        cdef int state = self.simulation.spoiler.state(place)
        self.simulation.list_moves(state)
        self.simulation.list_challenges(place)
        arcs = []
        for challenge in self.simulation.challenges:
            answer = self.game.strategy[self.game.edges[played] >> 2]
            marks = self.simulation.a.edges[challenge.edge].marks
            arcs.append((self.simulation.written(challenge.letter), marks, answer))
            played += 1
        announcements = [self.game.edges[played] >> 2 for played in range(played, self.game.first[position + 1])]
        return state, self.simulation.spoiler.announced_goal(place), arcs, announcements

    def stance(self, int position):
        self.take(position)
        return self.simulation.stance

    def side_of_b(self, int position):
        """The states that the waiting letters lead to, and those that they lead to within an accepting SCC."""
        cdef size_t i
        self.take(position)
        inside = [self.simulation.word[0]] if recurs(self.simulation.b.graph, self.simulation.word[0]) else []
        for i in range(1, self.simulation.word.size()):
            inside = self.targets(inside, self.simulation.word[i], INSIDE)
        return listed(self.simulation.states_of_b()[0]), inside

    def successors(self, states, letter, bint accepting):
        """Along the edges within an accepting SCC, or along the accepting ones among them."""
        cdef vector[int] letters
        self.simulation.b.letters.read_word([letter], letters)
        return self.targets(states, letters[0], GAINS if accepting else INSIDE)

    cdef set targets(self, states, int letter, int flag):
        cdef Stepper b = self.simulation.b
        cdef vector[int] sources, taken
        cdef int index
        read_indices(states, 0, b.graph.states, sources)
        ready(b)
        for index in sources:
            gather(b, index, letter, taken)
        return {b.graph.edges[index].target for index in taken if b.graph.edges[index].flags & flag}

    cdef int take(self, int position) except -1:
        require(0 <= position < <int>self.game.status.size(), "position")
        require(self.game.is_spoilers[position] and self.game.status[position] == SAFE, "position")
        self.simulation.load(self.simulation.positions[position].stance_or_options)
        return self.simulation.positions[position].place
