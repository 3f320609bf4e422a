"""One restart of the guided search. It stores no state, only fingerprints, and so it never proves."""

# From agenda.pxi: NONE
# From cycle_search.pxi: CycleSearch, EXHAUSTED, FAILED, FOUND, GAVE_UP, Outcome
# From monitor.pxi: EVERYTHING_OWED, Expansion, Monitor, MonitorMove, NOTHING_OWED
# From scheduler.pxi: POLICIES, ROUNDS, Scheduler, UNIFORM, on_some_scale, one_in, random_score
# From steps.pxi: STEP_WORK, STUTTER, Steps

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport IntMap, entry, random_below, random_bits, scramble, spend

cdef enum:  # the stages of a node
    FIRST_STEP
    SECOND_STEP
    UNLISTED
    LISTED

cdef enum:
    SLOT_BYTES = 64  # of a node in the table
    LAST_MOVE_FIRST = -1  # as an offset. The last move of the monitor puts off most

cdef enum:  # the manners in which a restart orders the moves of the monitor. The others take the most promising first
    SHUFFLED
    LAZY_AT_FIRST
    MANNERS = 4


cdef struct Choices:
    int state  # of the monitor
    int stage
    int first_step
    int offset  # the move that is tried first
    int rank  # all steps are tried with one move before any is tried with the next
    bint has_more_moves
    size_t listed, at  # where its steps start in `steps_left`, and which of them is next


@cython.final
cdef class RandomSearch(CycleSearch):
    cdef Scheduler scheduler
    cdef readonly bint has_met_deadlock
    cdef bint takes_prefixes, is_certain
    cdef uint64_t generator
    cdef int64_t lazy_until  # an amount of work, before which the monitor puts off what it can
    cdef int64_t most_retreats
    cdef bint shuffles_moves
    cdef IntMap numbers
    cdef vector[int] steps_left
    cdef vector[Choices] choices  # of each node on the path

    def __cinit__(self, Steps steps not None, Monitor monitor not None, size_t most_bytes):
        self.scheduler, self.numbers, self.most_retreats = Scheduler(steps, monitor), IntMap(), INT64_MAX
        self.takes_prefixes = steps.always_goes_on

    def restart(self, uint64_t seed, uint64_t index, int64_t work):
        """The outcome depends on the arguments alone, and not on the restarts before."""
        cdef Outcome outcome = GAVE_UP
        cdef int64_t limit = self.steps.meter.work + work
        cdef uint64_t generator = scramble(seed ^ scramble(index))
        self.steps.forget_steps()
        if <int64_t>self.numbers.slots.size() > work // 8:  # a table that a long restart has left misses the cache
            self.numbers = IntMap()
        # Once in a dead end, a search mostly tries other orders of the same steps. So half of them soon start afresh.
        self.most_retreats = INT64_MAX
        if index % POLICIES not in (UNIFORM, ROUNDS) and not one_in(&generator, 2):
            self.most_retreats = on_some_scale(&generator, 4, 2, 4)  # 4 to 256
        with nogil:
            while outcome == GAVE_UP and self.steps.meter.work < limit:
                outcome = self.explore(index % POLICIES, random_bits(&generator), limit - self.steps.meter.work)
        return outcome

    cdef Outcome explore(self, int policy, uint64_t seed, int64_t work) except FAILED nogil:
        cdef int64_t retreats = 0
        cdef int step
        cdef MonitorMove move
        self.set_out(policy, seed, work)
        work += self.steps.meter.work
        while not self.frames.empty():
            if self.steps.meter.work > work or retreats > self.most_retreats or self.memory() > self.most_bytes:
                return GAVE_UP
            if self.next_arc(&self.choices.back(), &step, &move):
                if self.follow(step, move):
                    return FOUND
            elif self.is_certain:
                self.spell_stem(self.frames.size() - 1)
                return FOUND
            elif self.has_last_violation():
                return FOUND
            else:
                self.steps_left.resize(self.choices.back().listed)
                self.choices.pop_back()
                self.retreat()
                retreats += 1
        return GAVE_UP if self.steps.is_partial else EXHAUSTED

    cdef int set_out(self, int policy, uint64_t seed, int64_t work) except -1 nogil:
        self.generator = seed
        self.begin(seed)
        spend(self.steps.meter, STEP_WORK)
        self.scheduler.restart(policy, random_bits(&self.generator))
        cdef int manner = random_below(&self.generator, MANNERS)
        self.shuffles_moves, self.is_certain, self.lazy_until = manner == SHUFFLED, False, 0
        if manner == LAZY_AT_FIRST:  # for a half, a quarter, an eighth or a sixteenth of the work
            self.lazy_until = self.steps.meter.work + (work >> (1 + random_below(&self.generator, 4)))
        self.numbers.clear()
        self.is_live.clear()
        self.steps_left.clear()
        self.choices.clear()
        entry(self.numbers, self.key(0))[0] = 0
        return self.visit(NONE, MonitorMove(0, EVERYTHING_OWED))

    cdef size_t memory(self) noexcept nogil:
        return (
            CycleSearch.memory(self) + self.is_live.size() * SLOT_BYTES + self.choices.size() * sizeof(Choices)
            + self.steps_left.size() * sizeof(int)
        )

    cdef inline uint64_t key(self, int state) noexcept nogil:
        return scramble(scramble(self.steps.fingerprint) + state)

    cdef int visit(self, int step, MonitorMove move) except -1 nogil:
        cdef int offset = 0
        if self.steps.meter.work < self.lazy_until:
            offset = LAST_MOVE_FIRST
        elif self.shuffles_moves:
            offset = random_score(random_bits(&self.generator))
        self.choices.push_back(Choices(
            state=move.target, stage=FIRST_STEP, first_step=NONE, offset=offset, rank=0, has_more_moves=False,
            listed=self.steps_left.size(), at=0,
        ))
        return self.descend(step, move.owed)

    cdef bint next_arc(self, Choices* here, int* step, MonitorMove* move) except -1 nogil:
        """A node's other steps are listed only when the search comes back to it."""
        cdef int action
        if here.stage == FIRST_STEP:
            here.stage = SECOND_STEP
            if self.steps.has_state_letters and not self.find_move(here, STUTTER, move):
                return False
            if self.steps.enabled.members.empty():
                self.has_met_deadlock |= not self.steps.has_given_up
                step[0] = here.first_step = STUTTER
                return self.steps.has_state_letters or (self.steps.stutters and self.find_move(here, STUTTER, move))
            step[0] = here.first_step = self.steps.draw(self.scheduler.pick(here.state), &self.generator)
            if self.steps.has_state_letters or self.find_move(here, step[0], move):
                return True
        if here.stage == SECOND_STEP and not self.is_certain:
            here.stage, action = UNLISTED, self.dutiful_action()
            if action == NONE and self.scheduler.policy == ROUNDS and not self.steps.enabled.members.empty():
                action = self.scheduler.pick(here.state)  # a random one would break the round
            if action != NONE:
                step[0] = self.steps.draw(action, &self.generator)
                if self.find_move(here, step[0], move):
                    return True
        if here.stage == UNLISTED:
            self.list_steps(here)
        while not self.is_certain and (here.at < self.steps_left.size() or here.has_more_moves):
            if here.at == self.steps_left.size():
                here.at, here.rank, here.has_more_moves = here.listed, here.rank + 1, False
            step[0] = self.steps_left[here.at]
            here.at += 1
            if self.find_move(here, step[0], move) and (here.rank > 0 or step[0] != here.first_step):
                return True
        return False

    cdef inline bint find_move(self, Choices* here, int step, MonitorMove* move) except -1 nogil:
        cdef Expansion expansion
        self.monitor.expand(here.state, self.steps.letter(step), &expansion)
        spend(self.steps.meter, 4)
        self.is_certain = expansion.is_certain and self.takes_prefixes
        if here.rank >= expansion.count or self.is_certain:
            return False
        here.has_more_moves |= here.rank + 1 < expansion.count
        cdef int turned = (here.rank + here.offset + expansion.count) % expansion.count
        move[0] = self.monitor.moves[expansion.first + turned]
        return True

    cdef int list_steps(self, Choices* here) except -1 nogil:
        cdef size_t i, other
        here.stage, here.at, here.has_more_moves = LISTED, here.listed, False
        if self.steps.enabled.members.empty():
            self.steps_left.push_back(STUTTER)
        for i in range(self.steps.enabled.members.size()):
            self.steps.list_steps(self.steps.enabled.members[i], self.steps_left)
        for i in range(here.listed + 1, self.steps_left.size()):
            other = here.listed + random_below(&self.generator, i - here.listed + 1)
            self.steps_left[i], self.steps_left[other] = self.steps_left[other], self.steps_left[i]
        return spend(self.steps.meter, self.steps_left.size() - here.listed)

    cdef int dutiful_action(self) except -2 nogil:
        """If only a duty keeps the loops in hand from being a violation, an action towards serving it."""
        cdef int duty = self.open_duty() if self.roots.back().owed == NOTHING_OWED else NONE
        if duty == NONE:
            return NONE
        self.steps.clear_queue()
        self.steps.queue_servants(duty, 0)
        return self.steps.approach(&self.generator, 0)

    cdef bint follow(self, int step, MonitorMove move) except -1 nogil:
        """Whether that closes a violation."""
        self.steps.take(step)
        if self.scheduler.objects_to(step):
            self.steps.undo()
            return False
        cdef int* number = entry(self.numbers, self.key(move.target))
        if number[0] < 0:
            number[0] = self.is_live.size()
            self.visit(step, move)
        elif not self.is_live[number[0]]:
            self.steps.undo()
        elif self.close(step, move.owed, number[0]):
            return True
        else:
            self.step_back()
        return False
