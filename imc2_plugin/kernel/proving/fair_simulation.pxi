"""The fair simulation game (Etessami, Wilke and Schuller, 2005), on the positions that a play can reach.

Spoiler moves through A, and Duplicator answers in the Büchi form of B. If she can make her run accept whenever
his does, the inclusion holds. With a lookahead of k she stays k letters behind, and so knows more when she
chooses. Her *stance* is her state with the letters that she has yet to read.
"""

# From buchi_form.pxi: BuchiForm, NO_GOAL
# From letter_cover.pxi: LetterCover
# From method.pxi: Method
# From parity_game.pxi: FOR_DUPLICATOR, FOR_SPOILER, LOST, NEUTRAL, ParityGame, SAFE
# From spoiler.pxi: Spoiler

cimport cython
from libcpp.algorithm cimport sort, unique

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport (
    GAINS, IntMap, SequenceTable, Stepper, afford, bytes_of, checked_number, entry, gather, lookup, pair_key, require,
    spend,
)


# Spoiler's nodes have a stance of Duplicator. Hers have a list of options: 2 × a stance, + 1 if the edge accepts.
cdef struct Position:
    int place
    int stance_or_options


# An edge that Spoiler may take on a letter, with the place that it leads to and the options that it leaves.
cdef struct Challenge:
    int letter
    int edge
    int place
    int options
    bint accepts


@cython.final
cdef class FairSimulation(Method):
    cdef int lookahead
    cdef bint mirrors
    cdef ParityGame game
    cdef Spoiler spoiler
    cdef vector[Position] positions
    cdef IntMap numbers, options_of
    cdef SequenceTable stances, option_lists
    cdef vector[char] is_viable  # for each stance, whether B can read the waiting letters
    cdef int stance, roots
    cdef vector[int] word, trial, options, taken, reach, following, announcements
    cdef vector[Challenge] challenges
    # Once finished, without lookahead: for each state of A whether Duplicator wins any position there, and which.
    cdef vector[char] has_win
    cdef IntMap wins

    def __cinit__(self, LetterCover cover not None, BuchiForm of_a, BuchiForm of_b not None, Stepper b not None,
                  int lookahead, bint mirrors=False):
        """If it `mirrors`, Duplicator may only go to the state with the number of Spoiler's. That game is linear."""
        cdef int state
        self.prepare(cover, b, of_b)
        require(lookahead >= 0 and not (lookahead and mirrors), "lookahead")
        self.mirrors = mirrors
        self.lookahead, self.game, self.spoiler = lookahead, ParityGame(self.meter), Spoiler(self.a, of_a)
        self.numbers, self.options_of, self.wins = IntMap(), IntMap(), IntMap()
        self.stances, self.option_lists = SequenceTable(), SequenceTable()
        self.option_lists.intern(self.options)  # so that 0 is the empty list
        self.has_win.resize(self.a.states)
        for state in b.graph.initial:
            self.trial.fill(1, state)
            self.options.push_back(2 * self.stance_of_trial())
        cdef int options = self.option_lists.intern(self.options)
        for state in self.a.initial:
            self.roots = self.node(Position(self.spoiler.start(state), options), False) + 1

    @property
    def memory(self):
        return (
            self.game.memory() + self.positions.capacity() * sizeof(Position) + self.stances.memory()
            + self.option_lists.memory() + bytes_of(self.numbers) + bytes_of(self.options_of) + bytes_of(self.wins)
        )

    @property
    def proved(self):
        return self.finished and not self.has_lost_root()

    cdef int winning_position(self, int state, vector[int]& states) except -2 nogil:
        """A position that proves the language of a state of A included in that of some states of B, or -1."""
        cdef size_t i
        cdef int node
        for i in range(states.size()):
            node = lookup(self.wins, pair_key(state, states[i]))
            if node >= 0:
                return node
        return -1

    cdef int advance(self) except -1 nogil:
        cdef int node = self.game.first.size() - 1
        if node == <int>self.positions.size():
            if self.game.solve_further():
                self.finished = True
                self.record_wins()
            elif (self.lookahead or self.mirrors) and self.has_lost_root():
                self.finished = True
        elif self.expand_spoiler(node) if self.game.is_spoilers[node] else self.expand_duplicator(node):
            self.game.first.push_back(checked_number(self.game.edges.size()))
        return 0

    cdef bint expand_spoiler(self, int node) except -1 nogil:
        cdef Position position = self.positions[node]
        cdef Challenge challenge
        cdef size_t i
        cdef int answering
        self.load(position.stance_or_options)
        if not self.list_moves(self.spoiler.state(position.place)):
            return False
        if not self.list_challenges(position.place):
            return True  # he needs no edge in the game to win here
        for i in range(self.challenges.size()):
            challenge = self.challenges[i]
            answering = self.node(Position(challenge.place, challenge.options), False)
            self.game.edges.push_back(4 * answering + (FOR_SPOILER if challenge.accepts else NEUTRAL))
        self.spoiler.list_announcements(position.place, self.announcements)
        for i in range(self.announcements.size()):
            self.game.edges.push_back(4 * self.node(Position(self.announcements[i], self.stance), True) + NEUTRAL)
        return True

    cdef bint list_challenges(self, int place) except -1 nogil:
        """Fill `challenges` from `moves`. Returns False as soon as one leaves Duplicator no option."""
        cdef Challenge challenge
        cdef size_t i
        self.challenges.clear()
        for i in range(self.moves.size()):
            challenge.letter, challenge.options = self.moves[i].letter, -1
            for challenge.edge in range(self.moves[i].first, self.moves[i].end):
                challenge.place = self.spoiler.follow(place, self.a.edges[challenge.edge], &challenge.accepts)
                if challenge.place < 0:
                    continue
                if challenge.options < 0:
                    challenge.options = self.options_on(challenge.letter)
                if challenge.options == 0:
                    return False
                self.challenges.push_back(challenge)
            afford(self.meter, self.challenges.size() * sizeof(Challenge))
        return True

    cdef bint expand_duplicator(self, int node) except -1 nogil:
        cdef Position position = self.positions[node]
        cdef size_t i
        self.option_lists.read(position.stance_or_options, self.options)
        for i in range(self.options.size()):
            position.stance_or_options = self.options[i] >> 1
            if self.mirrors and self.form.copies[self.options[i] >> 1].state != self.spoiler.state(position.place):
                continue
            self.game.edges.push_back(4 * self.node(position, True) + (FOR_DUPLICATOR if self.options[i] & 1 else 0))
        spend(self.meter, 4)
        return True

    cdef int node(self, Position position, bint is_spoilers) except -1 nogil:
        cdef int* number = entry(self.numbers, pair_key(position.place, 2 * position.stance_or_options + is_spoilers))
        if number[0] < 0:
            number[0] = checked_number(self.positions.size())
            self.positions.push_back(position)
            self.game.is_spoilers.push_back(is_spoilers)
        spend(self.meter, 8)
        return number[0]

    cdef int load(self, int stance) except -1 nogil:
        """Put a stance into `word`: the state, then the waiting letters."""
        self.stance = stance
        if self.lookahead:
            return self.stances.read(stance, self.word)
        self.word.fill(1, stance)
        return 0

    cdef int options_on(self, int letter) except -1 nogil:
        """The number of the list of stances that Duplicator can take when Spoiler adds a letter."""
        cdef int number = lookup(self.options_of, pair_key(self.stance, letter))
        cdef size_t i
        if number >= 0:
            return number
        self.options.clear()
        self.trial.copy(self.word)
        self.trial.push_back(letter)
        if <int>self.word.size() <= self.lookahead:
            self.add_option(False)
        else:
            self.taken.clear()
            gather(self.b, self.word[0], self.trial[1], self.taken)
            self.trial.erase(self.trial.begin())
            for i in range(self.taken.size()):
                self.trial[0] = self.b.graph.edges[self.taken[i]].target
                self.add_option(self.b.graph.edges[self.taken[i]].flags & GAINS != 0)
        sort(self.options.begin(), self.options.end())
        self.options.erase(unique(self.options.begin(), self.options.end()), self.options.end())
        number = self.option_lists.intern(self.options)
        entry(self.options_of, pair_key(self.stance, letter))[0] = number
        spend(self.meter, 24 + 4 * self.options.size())
        return number

    cdef int add_option(self, bint accepts) except -1 nogil:
        cdef int stance = self.stance_of_trial()
        if not self.lookahead or self.is_viable[stance]:
            self.options.push_back(2 * stance + accepts)
        return 0

    cdef int stance_of_trial(self) except -1 nogil:
        if not self.lookahead:
            return self.trial[0]
        cdef int stance = self.stances.intern(self.trial)
        if stance == <int>self.is_viable.size():
            self.is_viable.push_back(not self.read_ahead(self.trial).empty())
        spend(self.meter, 16)
        return stance

    cdef vector[int]* read_ahead(self, vector[int]& word) except NULL nogil:
        cdef size_t i
        self.reach.fill(1, word[0])
        for i in range(1, word.size()):
            self.b.step(self.reach, word[i], self.following)
            self.reach.swap(self.following)
        return &self.reach

    cdef vector[int]* states_of_b(self) except NULL nogil:
        return self.read_ahead(self.word)

    cdef bint has_lost_root(self) noexcept nogil:
        cdef int root
        for root in range(self.roots):
            if self.game.status[root] == LOST:
                return True
        return False

    cdef int record_wins(self) except -1 nogil:
        cdef int node, state
        cdef Position position
        for node in range(0 if self.lookahead or not self.has_lost_root() else <int>self.positions.size()):
            position = self.positions[node]
            if self.game.is_spoilers[node] and self.game.status[node] == SAFE:
                if self.spoiler.announced_goal(position.place) == NO_GOAL:
                    state = self.spoiler.state(position.place)
                    self.has_win[state] = True
                    entry(self.wins, pair_key(state, position.stance_or_options))[0] = node
        return 0
