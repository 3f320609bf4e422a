"""Expands the most promising node first, and so finds short traces. It never proves.

With no greed that is the node nearest to the start, as in a breadth-first search. The system is only ever in one state,
so it goes from node to node by undoing steps and taking others. Its letters have to depend on the state alone.
"""

# From agenda.pxi: NONE
# From cycle_search.pxi: FOUND, GAVE_UP, Run
# From monitor.pxi: Expansion, Monitor, MonitorMove, Span
# From scheduler.pxi: on_some_scale, one_in, three_in_four
# From steps.pxi: FARTHEST, STUTTER, Steps
# From trial.pxi: Trial

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport reverse, rotate

from imc2_plugin.kernel.core.containers cimport priority_queue, vector
from imc2_plugin.kernel.core.native cimport (
    IntMap, checked_number, entry, lookup, random_below, random_bits, require, scramble, spend,
)

cdef enum:
    BYTES_OF_A_LEAD = 128
    HIGHEST_COST = (1 << 30) - 1


cdef struct Lead:
    int parent, step
    int state  # of the monitor
    int depth


@cython.final
cdef class NearestSearch:
    cdef Steps steps
    cdef Monitor monitor
    cdef Trial trial
    cdef readonly Run run  # after FOUND
    cdef Run draft
    cdef vector[Lead] leads
    # The largest goes first. Its high half is large for a low cost. Its low half is the number of the lead, or the
    # complement of that if the oldest is to win a tie.
    cdef priority_queue[int64_t] queue
    cdef IntMap seen
    cdef vector[int] path, detour, listed  # `path` has the leads from the start to the state of the system
    cdef vector[MonitorMove] moves
    cdef int greed  # how many steps one unit of distance is worth
    cdef bint prefers_newest
    cdef uint64_t salt
    cdef size_t longest  # of a stem that is of interest
    cdef vector[int] loop  # that a stem may lead into
    cdef IntMap places_in_loop

    def __cinit__(self, Trial trial not None, Monitor monitor not None):
        require(trial.steps.has_state_letters and trial.steps.always_goes_on, "system")
        self.steps, self.monitor, self.trial = trial.steps, monitor, trial
        self.run, self.draft, self.seen, self.places_in_loop = Run(), Run(), IntMap(), IntMap()

    def restart(self, uint64_t seed, uint64_t index, int64_t work):
        """As that of `RandomSearch`."""
        cdef uint64_t generator = scramble(seed ^ scramble(index))
        cdef bint is_found
        self.steps.forget_steps()
        self.greed = on_some_scale(&generator, 1, 2, 5)  # 1 to 256
        self.prefers_newest = not one_in(&generator, 2)
        self.salt, self.longest, self.draft.seed = random_bits(&generator), HIGHEST_COST, random_bits(&generator)
        self.loop.clear()
        self.places_in_loop.clear()
        with nogil:
            is_found = self.explore(work)
        return FOUND if is_found else GAVE_UP

    def shorten(self, Run run not None, int greed, int64_t work):
        """Looks for a shorter stem to the loop of a run, or to any violation that needs none. Changes the run."""
        self.greed, self.prefers_newest, self.salt = greed, False, 0
        self.longest, self.draft.seed = run.length() - 1 if run.length() else 0, run.seed
        self.loop.copy(run.loop)
        self.places_in_loop.clear()
        with nogil:
            self.mark_loop(run)
            if run.length() and self.explore(work):
                run.copy(self.run)

    cdef int mark_loop(self, Run run) except -1 nogil:
        cdef size_t i
        cdef int step
        self.steps.begin(run.seed)
        if run.loop.empty():
            return 0
        for i in range(run.length()):
            step = run.stem[i] if i < run.stem.size() else run.loop[i - run.stem.size()]
            if not self.steps.allows(step):
                break
            if i >= run.stem.size():
                entry(self.places_in_loop, scramble(self.steps.fingerprint))[0] = i - run.stem.size()
            self.steps.take(step)
        return 0

    cdef bint explore(self, int64_t work) except -1 nogil:
        cdef int64_t limit = self.steps.meter.work + work
        cdef int lead
        self.leads.clear()
        self.queue.clear()
        self.seen.clear()
        self.steps.begin(self.draft.seed)
        self.path.fill(1, 0)
        self.add(Lead(NONE, NONE, 0, 0))
        while not self.queue.empty() and self.steps.meter.work < limit and self.has_room():
            lead = <int>self.queue.top()
            self.queue.pop()
            if self.expand(lead if self.prefers_newest else ~lead):
                return True
        return False

    cdef inline bint has_room(self) noexcept nogil:
        return self.leads.size() * BYTES_OF_A_LEAD + self.steps.memory() < self.trial.search.most_bytes

    cdef int add(self, Lead lead) except -1 nogil:
        """The system is in its state."""
        cdef int* number = entry(self.seen, scramble(scramble(self.steps.fingerprint) + lead.state))
        if number[0] >= 0:
            return 0
        number[0] = checked_number(self.leads.size())
        self.leads.push_back(lead)
        cdef unsigned order = number[0] if self.prefers_newest else ~number[0]
        cdef int64_t cost = lead.depth + (<int64_t>self.greed * self.distance(lead.state) if self.greed else 0)
        self.queue.push((HIGHEST_COST - min(cost, <int64_t>HIGHEST_COST)) << 32 | order)
        return spend(self.steps.meter, 16)

    cdef int distance(self, int state) except -1 nogil:
        """The sum over what the monitor may be waiting for. With a salt, some of several wishes are left out."""
        cdef Span span
        cdef int at, literal, total = 0
        self.monitor.find_wishes(state, &span)
        for at in range(span.first, span.first + span.count):
            literal = self.monitor.wishes[at]
            if span.count == 1 or not self.salt or three_in_four(self.salt + literal):
                total = min(total + self.steps.distance(literal), <int>FARTHEST)
        return total

    cdef bint expand(self, int number) except -1 nogil:
        cdef Lead lead = self.leads[number]
        cdef Expansion expansion
        cdef size_t i
        cdef int move
        self.go_to(number)
        self.monitor.expand(lead.state, self.steps.letter(STUTTER), &expansion)
        if (expansion.is_certain or expansion.count) and self.ends_a_violation(number, expansion.is_certain):
            return True
        self.listed.clear()
        if expansion.count and lead.depth < <int>self.longest:
            for i in range(self.steps.enabled.members.size()):
                self.steps.list_steps(self.steps.enabled.members[i], self.listed)
        for i in range(self.listed.size()):
            self.steps.take(self.listed[i])
            for move in range(expansion.first, expansion.first + expansion.count):
                self.add(Lead(number, self.listed[i], self.monitor.moves[move].target, lead.depth + 1))
            self.steps.undo()
        return False

    cdef bint ends_a_violation(self, int number, bint is_certain) except -1 nogil:
        """By itself, as a deadlock, or with the loop. If not, the system is in the lead's state again."""
        cdef int place = NONE if is_certain else lookup(self.places_in_loop, scramble(self.steps.fingerprint))
        cdef size_t i
        if place != NONE and self.leads[number].depth + self.loop.size() > self.longest:
            place = NONE
        if not is_certain and place == NONE and not self.steps.enabled.members.empty():
            return False
        self.draft.stem.clear()
        for i in range(1, self.path.size()):
            self.draft.stem.push_back(self.leads[self.path[i]].step)
        self.draft.loop.clear()
        if place != NONE:
            self.draft.loop.copy(self.loop)
            rotate(self.draft.loop.begin(), self.draft.loop.begin() + place, self.draft.loop.end())
        if self.trial.violates(self.draft):
            self.run.copy(self.trial.taken)
            return True
        self.steps.begin(self.draft.seed)
        self.path.resize(1)
        self.go_to(number)
        return False

    cdef int go_to(self, int number) except -1 nogil:
        self.detour.clear()
        while <size_t>self.leads[number].depth >= self.path.size() or self.path[self.leads[number].depth] != number:
            self.detour.push_back(number)
            number = self.leads[number].parent
        while self.path.back() != number:
            self.path.pop_back()
            self.steps.undo()
        while not self.detour.empty():
            self.path.push_back(self.detour.back())
            self.steps.take(self.leads[self.detour.back()].step)
            self.detour.pop_back()
        return 0
