"""Picks the action that a search tries first.

Each policy is unfair in its own way. That closes loops and drains places where a uniform walk hardly ever would.
docs/systems.md describes them. Nobody knows good values for their parameters, so each restart draws its own.

A *wish* is a literal that the monitor may be waiting for. The *salt* fixes a restart's random preferences: scrambled
with the number of an action or a literal, it always gives the same bits for that.
"""

# From agenda.pxi: NONE
# From monitor.pxi: Monitor, Span
# From steps.pxi: Steps, is_among

cimport cython
from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport IntMap, entry, lowest_bit, random_below, random_bits, scramble

cdef enum:  # the policies
    UNIFORM
    NEWEST
    PLAN
    PRIORITIES
    OLDEST
    WEIGHTS
    GOAL
    LEAST_TAKEN
    SAME_AGAIN
    ROUNDS
    PLAN_OR_PRIORITIES
    THERE_AND_BACK
    POLICIES

POLICY_COUNT, UNIFORM_POLICY, FAIR_POLICY, HOMING_POLICY = POLICIES, UNIFORM, ROUNDS, THERE_AND_BACK

cdef enum:
    TRIES_TO_AVOID_THE_SHUNNED = 4
    STEPS_HOME_WITH_NO_WISH = 16
    PICKS_PER_WAY_HOME = 16  # on average, before another way is tried
    SCORE_BITS = 30  # of the random part of a score
    FEWEST_LEVELS = 4  # of weights. There are up to 15 more


cdef inline bint one_in(uint64_t* generator, int cases) noexcept nogil:
    return random_below(generator, cases) == 0


cdef inline int on_some_scale(uint64_t* generator, int least, int doublings, int scales) noexcept nogil:
    """One of so many numbers, all equally likely. Each is that before it, doubled so many times."""
    return least << doublings * random_below(generator, scales)


cdef inline bint three_in_four(uint64_t key) noexcept nogil:
    """True of three keys in four."""
    return scramble(key) & 3 != 0


cdef inline int64_t random_score(uint64_t bits) noexcept nogil:
    return bits >> (64 - SCORE_BITS)


@cython.final
cdef class Scheduler:
    cdef Steps steps
    cdef Monitor monitor
    cdef int policy, previous
    cdef uint64_t generator, salt
    cdef int noise  # one pick in so many is uniform, or none if it is 0
    cdef int term  # the number of picks after which the policy changes, on average; or 0 if it never does
    cdef int wish, patience
    cdef bint keeps_wishes
    cdef vector[int] kept  # literals that hold, and that no step may spoil
    cdef int homeward  # the picks that are left for going back
    cdef uint64_t home_salt
    cdef vector[int] taken  # how often, for each action
    cdef IntMap in_round  # the actions that have had their turn
    # One of those, and since when it has been enabled. All the enabled actions that are older have had their turn too.
    cdef int passed, passed_since

    def __cinit__(self, Steps steps not None, Monitor monitor not None):
        self.steps, self.monitor, self.in_round = steps, monitor, IntMap()

    cdef void restart(self, int policy, uint64_t seed) noexcept nogil:
        self.policy, self.generator, self.previous, self.wish = policy, seed, NONE, NONE
        self.salt = random_bits(&self.generator)
        self.noise = on_some_scale(&self.generator, 4, 1, 6) if one_in(&self.generator, 3) else 0  # 4 to 128
        self.term = on_some_scale(&self.generator, 8, 1, 8) if one_in(&self.generator, 2) else 0  # 8 to 1,024
        if policy == ROUNDS:  # one step out of turn would spoil it
            self.noise = self.term = 0
        cdef bint is_mostly_so = (self.salt >> 4) & 3 != 0  # for three salts in four
        self.homeward, self.keeps_wishes = 0, is_mostly_so and policy in (PLAN, GOAL, PLAN_OR_PRIORITIES)
        self.kept.clear()
        self.taken.clear()
        self.in_round.clear()
        self.passed = NONE

    cdef int pick(self, int state) except -1 nogil:
        """Some action has to be enabled. `state` is that of the monitor."""
        cdef int action = NONE
        if self.term and one_in(&self.generator, self.term):
            self.policy, self.salt = random_below(&self.generator, POLICIES), random_bits(&self.generator)
        if self.steps.enabled.members.size() > 1 and not (self.noise and one_in(&self.generator, self.noise)):
            action = self.by_policy(state)
        for _ in range(TRIES_TO_AVOID_THE_SHUNNED):
            if action != NONE and not is_among(self.steps.shunned, action):
                break
            action = self.steps.enabled.members[random_below(&self.generator, self.steps.enabled.members.size())]
        if self.policy == ROUNDS:
            entry(self.in_round, action)[0] = 0
        self.previous = action
        return action

    cdef bint objects_to(self, int step) except -1 nogil:
        """Whether the step that has just been taken has spoilt a wish. Then its action is shunned from now on."""
        cdef size_t i
        if self.steps.valuation == self.steps.history.back().valuation:
            return False
        for i in range(self.kept.size()):
            if not self.holds(self.kept[i]):
                entry(self.steps.shunned, self.steps.action_of(step))[0] = 0
                self.steps.is_partial = True
                return True
        return False

    cdef inline bint holds(self, int literal) noexcept nogil:
        return self.steps.cells[literal >> 1] == (literal & 1)

    cdef int by_policy(self, int state) except -2 nogil:
        cdef int action
        if self.policy == UNIFORM:
            return NONE
        if self.policy == NEWEST:
            return self.among_newest()
        if self.policy == ROUNDS:
            return self.next_in_round()
        if self.policy == OLDEST:
            return self.steps.enabled.oldest()
        if self.policy == SAME_AGAIN:
            return self.previous if self.previous != NONE and self.steps.enabled.has(self.previous) else NONE
        if self.policy == THERE_AND_BACK:
            return self.there_and_back(state)
        if self.policy in (GOAL, PLAN, PLAN_OR_PRIORITIES):
            action = self.towards_a_wish(state)
            if action != NONE or self.policy == PLAN:
                return action
        return self.best()

    cdef int among_newest(self) noexcept nogil:
        cdef int action = self.steps.enabled.newest(), found = action, count = 0
        cdef int since = self.steps.enabled.seat(action).since
        while action != NONE and self.steps.enabled.seat(action).since == since:
            count += 1
            if one_in(&self.generator, count):  # so each is taken with the same chance
                found = action
            action = self.steps.enabled.seat(action).older
        self.steps.meter.work += count
        return found

    cdef int next_in_round(self) noexcept nogil:
        """The oldest that has not had its turn. So many processes all move, and all come back together."""
        cdef int action = self.passed
        if not self.steps.enabled.has(action) or self.steps.enabled.seat(action).since != self.passed_since:
            action = NONE
        action = self.steps.enabled.seat(action).newer
        while action != NONE and is_among(self.in_round, action):
            self.passed, self.passed_since = action, self.steps.enabled.seat(action).since
            action = self.steps.enabled.seat(action).newer
            self.steps.meter.work += 1
        if action == NONE:
            self.in_round.clear()
            self.passed = NONE
        return self.steps.enabled.oldest() if action == NONE else action

    cdef int best(self) except -1 nogil:
        cdef int64_t score, highest = 0
        cdef int action, found = NONE
        cdef size_t i
        if self.policy == LEAST_TAKEN and self.taken.size() < self.steps.queued_in.size():
            self.taken.resize(self.steps.queued_in.size())
            self.steps.meter.work += self.taken.size() // 16
        for i in range(self.steps.enabled.members.size()):
            action = self.steps.enabled.members[i]
            score = random_score(scramble(self.salt + action))  # its priority
            if self.policy == WEIGHTS:
                score = self.weighted(score)
            elif self.policy == LEAST_TAKEN:
                score -= <int64_t>self.taken[action] << SCORE_BITS
            if found == NONE or score > highest:
                found, highest = action, score
        if self.policy == LEAST_TAKEN:
            self.taken[found] += 1
        self.steps.meter.work += self.steps.enabled.members.size()
        return found

    cdef inline int64_t weighted(self, int64_t priority) noexcept nogil:
        """An action has a fixed level, and climbs one more with each head in a row of coin tosses.

        The highest wins, so each level is about twice as likely to be picked as the one below it.
        """
        cdef uint64_t coins = random_bits(&self.generator)
        cdef int64_t levels = FEWEST_LEVELS + (self.salt >> 60)
        cdef int64_t heads = lowest_bit(coins | 1ULL << SCORE_BITS)
        cdef int64_t tie_break = random_score(coins)
        return (priority % levels + heads) << SCORE_BITS | tie_break

    cdef int there_and_back(self, int state) except -2 nogil:
        """After a wish has come true, towards the initial state. Few states are near that, so loops close there."""
        cdef int action
        if self.wish != NONE and self.holds(self.wish):
            self.wish, self.home_salt = NONE, self.salt
            self.homeward = on_some_scale(&self.generator, 16, 2, 4)  # 16 to 1,024
        if not self.homeward:
            action = self.towards_a_wish(state)
            if action != NONE:
                return action
            self.homeward, self.home_salt = STEPS_HOME_WITH_NO_WISH, self.salt
        self.homeward -= 1
        self.steps.clear_queue()
        self.steps.queue_way_home(self.home_salt)
        if self.steps.queue.empty():
            self.homeward = 0
            return NONE
        action = self.steps.approach(&self.generator, self.home_salt)
        if action == NONE or one_in(&self.generator, PICKS_PER_WAY_HOME):
            self.home_salt = random_bits(&self.generator)
        return action

    cdef inline bint is_wanted(self, int literal) noexcept nogil:
        """For three literals in four, so that some searches get by without one that contradicts the others."""
        return three_in_four(self.salt + literal)

    cdef int towards_a_wish(self, int state) except -2 nogil:
        """It keeps to one literal until that holds, or until its patience is at an end."""
        cdef Span span
        cdef int at, literal, action, count = 0
        self.patience -= 1
        if self.wish == NONE or self.patience < 0 or self.holds(self.wish):
            self.monitor.find_wishes(state, &span)
            self.wish, self.patience = NONE, on_some_scale(&self.generator, 4, 2, 10)  # 4 to a million
            self.steps.meter.work += span.count
            self.kept.clear()
            for at in range(span.first, span.first + span.count):
                literal = self.monitor.wishes[at]
                if self.keeps_wishes and not self.is_wanted(literal):
                    continue
                if not self.holds(literal):
                    count += 1
                    if one_in(&self.generator, count):  # so each is taken with the same chance
                        self.wish = literal
                elif self.keeps_wishes and three_in_four(self.salt - literal):
                    self.kept.push_back(literal)
            if self.wish == NONE:
                return NONE
        self.steps.clear_queue()
        self.steps.queue_helpers(self.wish, self.salt)
        if self.policy == GOAL:
            action = self.steps.approach(&self.generator, self.salt)
        else:
            action = self.steps.plan(&self.generator, self.salt)
        if action == NONE:
            self.wish = NONE
        return action
