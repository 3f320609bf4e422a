"""One depth-first search of the product of a system and a monitor, with Couvreur's test for a cycle (FM 1999).

A *root* stands for nodes that are known to be strongly connected. They hold a violation if nothing is owed by all of
their arcs, and if no duty is open on all of them.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport IntMap, entry, random_below, random_bits, scramble, spend

cpdef enum Outcome:
    GAVE_UP
    EXHAUSTED  # which is no proof, as fingerprints can collide
    FOUND
    FAILED  # with an exception

cdef enum:  # the stages of a frame
    FIRST_STEP
    SECOND_STEP
    UNLISTED
    LISTED

cdef enum:
    NODE_BYTES = 64  # with its slots in the table


cdef struct Frame:
    int node
    int state  # of the monitor
    int arc  # the last that was taken from it
    int stage
    int first_step
    int offset  # the move that is tried first
    int rank  # all steps are tried with one move before any is tried with the next
    bint has_more_moves
    size_t listed, at  # in `steps_left`


cdef struct Root:
    int node, depth
    int owed  # by all the arcs inside
    int owed_on_entry
    int first_arc
    size_t first_clearing


cdef struct Clearing:
    int duty
    int before


@cython.final
cdef class Run:
    """A stem and a loop. An empty loop is a deadlock, unless the stem `is_enough`."""

    cdef uint64_t seed  # of its start
    cdef vector[int] stem, loop
    cdef bint is_enough

    cdef inline size_t length(self) noexcept nogil:
        return self.stem.size() + self.loop.size()

    cdef int copy(self, Run other) except -1 nogil:
        self.seed, self.is_enough = other.seed, other.is_enough
        self.stem.copy(other.stem)
        self.loop.copy(other.loop)
        return 0


@cython.final
cdef class ProductSearch:
    cdef Steps steps
    cdef Monitor monitor
    cdef Scheduler scheduler
    cdef Tour tour
    cdef readonly Run run  # after FOUND
    cdef readonly bint has_met_deadlock
    cdef size_t most_bytes
    cdef bint takes_prefixes, is_certain
    cdef uint64_t generator
    cdef int64_t lazy_until  # an amount of work, before which the monitor puts off what it can
    cdef int64_t most_retreats
    cdef bint shuffles_moves
    cdef IntMap numbers
    cdef vector[char] is_live  # for each node: false once all that it reaches has been searched
    cdef vector[int] live, steps_left
    cdef vector[Frame] frames
    cdef vector[Root] roots
    cdef vector[ProductArc] arcs  # between live nodes
    cdef vector[int] served_by  # for each duty, an arc that served it and is no longer on the path
    cdef vector[Clearing] clearings

    def __cinit__(self, Steps steps not None, Monitor monitor not None, size_t most_bytes):
        self.steps, self.monitor, self.most_bytes, self.takes_prefixes = steps, monitor, most_bytes, steps.stutters
        self.scheduler, self.tour = Scheduler(steps, monitor), Tour(steps.meter)
        self.run, self.numbers, self.most_retreats = Run(), IntMap(), INT64_MAX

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
        if index % POLICIES not in (UNIFORM, ROUNDS) and random_below(&generator, 2):
            self.most_retreats = 4 << 2 * random_below(&generator, 4)
        with nogil:
            while outcome == GAVE_UP and self.steps.meter.work < limit:
                outcome = self.explore(index % POLICIES, random_bits(&generator), limit - self.steps.meter.work)
        return outcome

    cdef Outcome explore(self, int policy, uint64_t seed, int64_t work) except FAILED nogil:
        cdef int64_t retreats = 0
        cdef int step
        cdef Move move
        self.set_out(policy, seed, work)
        work += self.steps.meter.work
        while not self.frames.empty():
            if self.steps.meter.work > work or retreats > self.most_retreats or self.memory() > self.most_bytes:
                return GAVE_UP
            if self.next_arc(&self.frames.back(), &step, &move):
                if self.follow(step, move):
                    return FOUND
            elif self.is_certain:
                self.spell_stem(self.frames.size() - 1)
                return FOUND
            else:
                self.retreat()
                retreats += 1
        return GAVE_UP if self.steps.is_partial else EXHAUSTED

    cdef int set_out(self, int policy, uint64_t seed, int64_t work) except -1 nogil:
        self.generator = self.run.seed = seed
        self.steps.begin(seed)
        spend(self.steps.meter, STEP_WORK)
        self.scheduler.restart(policy, random_bits(&self.generator))
        cdef int manner = random_below(&self.generator, 4)
        self.shuffles_moves, self.is_certain = manner == 0, False
        self.lazy_until = self.steps.meter.work + (work >> 1 + random_below(&self.generator, 4) if manner == 1 else -1)
        self.forget_clearings(0)
        self.numbers.clear()
        self.is_live.clear()
        self.live.clear()
        self.steps_left.clear()
        self.frames.clear()
        self.roots.clear()
        self.arcs.clear()
        entry(self.numbers, self.key(0))[0] = 0
        return self.descend(Move(0, EVERYTHING_OWED))

    cdef inline size_t memory(self) noexcept nogil:
        return (
            self.steps.memory() + self.is_live.size() * NODE_BYTES + self.frames.size() * (sizeof(Frame) + sizeof(Root))
            + self.arcs.size() * sizeof(ProductArc) + self.steps_left.size() * sizeof(int)
            + self.clearings.size() * sizeof(Clearing)
        )

    cdef inline uint64_t key(self, int state) noexcept nogil:
        return scramble(scramble(self.steps.fingerprint) + state)

    cdef int descend(self, Move move) except -1 nogil:
        cdef int node = self.is_live.size(), offset = 0
        if self.steps.meter.work < self.lazy_until:
            offset = -1
        elif self.shuffles_moves:
            offset = random_bits(&self.generator) >> 34
        self.is_live.push_back(True)
        self.live.push_back(node)
        self.roots.push_back(
            Root(node, self.frames.size(), EVERYTHING_OWED, move.owed, self.arcs.size(), self.clearings.size())
        )
        self.frames.push_back(
            Frame(node, move.target, NONE, FIRST_STEP, NONE, offset, 0, False, self.steps_left.size(), 0)
        )
        return 0

    cdef bint next_arc(self, Frame* frame, int* step, Move* move) except -1 nogil:
        """A node's other steps are listed only when the search comes back to it."""
        cdef int action
        if frame.stage == FIRST_STEP:
            frame.stage = SECOND_STEP
            if self.steps.stutters and not self.find_move(frame, STUTTER, move):
                return False
            if self.steps.enabled.members.empty():
                self.has_met_deadlock |= not self.steps.has_given_up
                step[0] = frame.first_step = STUTTER
                return self.steps.stutters
            step[0] = frame.first_step = self.steps.draw(self.scheduler.pick(frame.state), &self.generator)
            if self.steps.stutters or self.find_move(frame, step[0], move):
                return True
        if frame.stage == SECOND_STEP and not self.is_certain:
            frame.stage, action = UNLISTED, self.dutiful_action()
            if action == NONE and self.scheduler.policy == ROUNDS and not self.steps.enabled.members.empty():
                action = self.scheduler.pick(frame.state)  # a random one would break the round
            if action != NONE:
                step[0] = self.steps.draw(action, &self.generator)
                if self.find_move(frame, step[0], move):
                    return True
        if frame.stage == UNLISTED:
            self.list_steps(frame)
        while not self.is_certain and (frame.at < self.steps_left.size() or frame.has_more_moves):
            if frame.at == self.steps_left.size():
                frame.at, frame.rank, frame.has_more_moves = frame.listed, frame.rank + 1, False
            step[0] = self.steps_left[frame.at]
            frame.at += 1
            if self.find_move(frame, step[0], move) and (frame.rank > 0 or step[0] != frame.first_step):
                return True
        return False

    cdef inline bint find_move(self, Frame* frame, int step, Move* move) except -1 nogil:
        cdef Expansion expansion
        self.monitor.expand(frame.state, self.steps.letter(step), &expansion)
        spend(self.steps.meter, 4)
        self.is_certain = expansion.is_certain and self.takes_prefixes
        if frame.rank >= expansion.count or self.is_certain:
            return False
        frame.has_more_moves |= frame.rank + 1 < expansion.count
        move[0] = self.monitor.moves[expansion.first + (frame.rank + frame.offset + expansion.count) % expansion.count]
        return True

    cdef int list_steps(self, Frame* frame) except -1 nogil:
        cdef size_t i, other
        frame.stage, frame.at, frame.has_more_moves = LISTED, frame.listed, False
        if self.steps.enabled.members.empty():
            self.steps_left.push_back(STUTTER)
        for i in range(self.steps.enabled.members.size()):
            self.steps.list_steps(self.steps.enabled.members[i], self.steps_left)
        for i in range(frame.listed + 1, self.steps_left.size()):
            other = frame.listed + random_below(&self.generator, i - frame.listed + 1)
            self.steps_left[i], self.steps_left[other] = self.steps_left[other], self.steps_left[i]
        return spend(self.steps.meter, self.steps_left.size() - frame.listed)

    cdef int dutiful_action(self) except -2 nogil:
        """If only a duty keeps the loops in hand from being a violation, an action towards serving it."""
        cdef int duty = self.open_duty() if self.roots.back().owed == NOTHING_OWED else NONE
        if duty == NONE:
            return NONE
        self.steps.clear_queue()
        self.steps.queue_servants(duty, 0)
        return self.steps.approach(&self.generator, 0)

    cdef bint follow(self, int step, Move move) except -1 nogil:
        """Whether that closes a violation."""
        self.steps.take(step)
        if self.scheduler.objects_to(step):
            return self.steps.undo()
        cdef int* number = entry(self.numbers, self.key(move.target))
        cdef int target = number[0] if number[0] >= 0 else self.is_live.size(), owed = move.owed
        if number[0] >= 0 and not self.is_live[target]:
            return self.steps.undo()
        self.frames.back().arc = self.arcs.size()
        self.arcs.push_back(ProductArc(self.frames.back().node, target, step, owed))
        if number[0] < 0:
            number[0] = target
            return self.descend(move)
        while self.roots.back().node > target:
            owed = self.monitor.meet(self.monitor.meet(owed, self.roots.back().owed), self.roots.back().owed_on_entry)
            self.roots.pop_back()
        owed = self.roots.back().owed = self.monitor.meet(owed, self.roots.back().owed)
        if owed == NOTHING_OWED and self.open_duty() == NONE:
            self.spell_stem(self.roots.back().depth)
            self.spell_loop()
            return True
        return self.step_back()

    cdef int retreat(self) except -1 nogil:
        cdef int node = self.frames.back().node
        self.steps_left.resize(self.frames.back().listed)
        self.frames.pop_back()
        if self.roots.back().node != node:
            return self.step_back()
        while not self.live.empty() and self.live.back() >= node:
            self.is_live[self.live.back()] = False
            self.live.pop_back()
        self.forget_clearings(self.roots.back().first_clearing)
        if not self.frames.empty():
            self.arcs.resize(self.roots.back().first_arc - 1)
            self.steps.undo()
        self.roots.pop_back()
        return 0

    cdef int step_back(self) except -1 nogil:
        """Undo an arc inside the last root. Each duty that it opened, closed or renewed is served in there."""
        cdef size_t i
        cdef int duty, arc = self.frames.back().arc
        if self.served_by.size() < self.steps.duties.seats.size():
            self.served_by.resize(self.steps.duties.seats.size(), NONE)
        for i in range(self.steps.history.back().duties, self.steps.duties.edits.size()):
            duty = self.steps.duties.edits[i].item
            if self.served_by[duty] < self.roots.back().first_arc:
                self.clearings.push_back(Clearing(duty, self.served_by[duty]))
                self.served_by[duty] = arc
        return self.steps.undo()

    cdef void forget_clearings(self, size_t size) noexcept nogil:
        while self.clearings.size() > size:
            self.served_by[self.clearings.back().duty] = self.clearings.back().before
            self.clearings.pop_back()

    cdef int open_duty(self) noexcept nogil:
        """One that is open on all the arcs of the last root, or NONE."""
        cdef int duty = self.steps.duties.oldest()
        while duty != NONE and self.steps.duties.seat(duty).since <= self.roots.back().depth:
            if <size_t>duty >= self.served_by.size() or self.served_by[duty] < self.roots.back().first_arc:
                return duty
            duty = self.steps.duties.seat(duty).newer
            self.steps.meter.work += 1
        return NONE

    cdef int spell_stem(self, int depth) except -1 nogil:
        cdef int index, step
        self.run.stem.clear()
        self.run.loop.clear()
        self.run.is_enough = True
        for index in range(depth):
            step = self.arcs[self.frames[index].arc].step
            if step == STUTTER:
                self.run.is_enough = False
            else:
                self.run.stem.push_back(step)
        return 0

    cdef int spell_loop(self) except -1 nogil:
        cdef Root root = self.roots.back()
        cdef int arc, since, duty, owed = self.arcs.back().owed
        cdef size_t i
        self.run.is_enough = False
        if self.arcs.back().step == STUTTER:
            return 0
        self.tour.waypoints.fill(1, self.arcs.size() - 1)
        for arc in range(root.first_arc, <int>self.arcs.size()):
            if self.monitor.meet(owed, self.arcs[arc].owed) != owed:
                owed = self.monitor.meet(owed, self.arcs[arc].owed)
                self.tour.waypoints.push_back(arc)
        for i in range(self.steps.duties.members.size()):
            duty = self.steps.duties.members[i]
            since = self.steps.duties.seat(duty).since
            self.tour.waypoints.push_back(self.frames[since - 1].arc if since > root.depth else self.served_by[duty])
        return self.tour.spell(self.arcs, root.first_arc, root.node, self.is_live.size(), self.run.loop)
