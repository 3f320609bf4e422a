"""The search that proves: it tries every step, or those of stubborn sets, and stores the states themselves."""

# From agenda.pxi: NONE
# From cycle_search.pxi: CycleSearch, EXHAUSTED, FAILED, FOUND, GAVE_UP, Outcome
# From monitor.pxi: EVERYTHING_OWED, Expansion, Monitor, MonitorMove
# From state_store.pxi: StateStore
# From steps.pxi: ATOMS_IN_A_WORD, Change, NUMBERED_STARTS, STEP_WORK, STUTTER, Steps
# From stubborn_sets.pxi: StubbornSets

cimport cython
from libc.stdint cimport int64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport SequenceTable, checked_number, entry, lookup, require, spend


cdef enum Scope:  # of the steps that a node takes
    ALL_STEPS
    STUBBORN_STEPS
    # The other steps follow the stubborn ones, since those lead back to it, or since one halts the run.
    CLOSES_A_LOOP
    HALTS


cdef struct Remainder:
    int state  # of the monitor
    int first_step  # in `steps_left`, which are taken from the back
    int moves_tried  # with the last of those
    int letter  # if all steps have the same one
    int first_change  # of those that have led here
    Scope scope


@cython.final
cdef class ExhaustiveSearch(CycleSearch):
    """If its steps turn out to be partial, it cannot go on, and one with more patience has to start afresh."""

    cdef StateStore store
    cdef int starts_done
    cdef vector[Remainder] remainders  # of each node on the path
    cdef vector[int] steps_left
    cdef vector[Change] changes  # along the path
    cdef readonly bint is_full
    cdef StubbornSets stubborn  # or None
    # If both hold, a state may have taken other steps beside one state of the monitor than beside another.
    cdef bint has_new_closing_state, has_left_first_monitor_state

    def __cinit__(
        self, Steps steps not None, Monitor monitor not None, size_t most_bytes, int64_t patience, StubbornSets stubborn
    ):
        require(stubborn is None or (stubborn.steps is steps and not steps.has_duties), "reduction")
        self.store, self.stubborn = StateStore(steps.meter), stubborn
        steps.patience *= patience
        if steps.atoms > ATOMS_IN_A_WORD:
            steps.valuations = SequenceTable()

    @property
    def size(self):
        return self.is_live.size()

    @property
    def bytes(self):
        return self.memory()

    def advance(self, int64_t work):
        """GAVE_UP if the work is used up, if it `is_full`, if its steps are partial, or if it has to start over."""
        cdef Outcome outcome = GAVE_UP
        cdef int64_t limit = self.steps.meter.work + work
        with nogil:
            while outcome == GAVE_UP and self.steps.meter.work < limit and not (self.is_full or self.steps.is_partial):
                outcome = self.start_again() if self.frames.empty() else self.go_on()
        if outcome == EXHAUSTED and self.has_new_closing_state and self.has_left_first_monitor_state:
            self.store, self.starts_done, self.has_new_closing_state = StateStore(self.steps.meter), 0, False
            self.is_live.clear()
            return GAVE_UP
        return outcome

    def reconsider(self):
        """The monitor's source has fewer moves from now on."""
        cdef size_t i
        self.monitor.expansion_numbers.clear()
        self.monitor.expansions.clear()
        self.monitor.moves.clear()
        for i in range(self.remainders.size()):
            self.remainders[i].moves_tried = 0
        spend(self.steps.meter, self.remainders.size())

    cdef size_t memory(self) noexcept nogil:
        return (
            CycleSearch.memory(self) + self.store.memory() + self.remainders.size() * sizeof(Remainder)
            + self.steps_left.size() * sizeof(int) + self.changes.size() * sizeof(Change) + self.monitor.memory()
            + (0 if self.stubborn is None else self.stubborn.memory())
        )

    cdef Outcome start_again(self) except FAILED nogil:
        if self.starts_done == self.steps.starts:
            self.is_full = self.starts_done == NUMBERED_STARTS
            return GAVE_UP if self.is_full else EXHAUSTED
        self.begin(self.starts_done)
        self.steps.is_partial = self.steps.has_given_up  # the other starts will have their turn
        self.starts_done += 1
        self.steps.list_start(self.changes)
        self.store.flip(self.changes.data(), self.changes.size())
        spend(self.steps.meter, STEP_WORK)
        if <size_t>self.store.number(0) == self.is_live.size():
            return self.visit(NONE, MonitorMove(0, EVERYTHING_OWED), 0)
        self.change_back(0)
        return GAVE_UP

    cdef Outcome visit(self, int step, MonitorMove move, int first_change) except FAILED nogil:
        cdef int first_step = checked_number(self.steps_left.size())
        cdef Remainder remainder = Remainder(move.target, first_step, 0, NONE, first_change, ALL_STEPS)
        cdef Expansion expansion = Expansion(first=0, count=1, is_certain=False)  # no move is ruled out yet
        cdef size_t i
        self.descend(step, move.owed)
        if self.steps.has_state_letters:
            remainder.letter = self.steps.letter(STUTTER)
            self.monitor.expand(move.target, remainder.letter, &expansion)
        elif self.steps.always_goes_on:  # then a violation is certain by the state alone, on whatever letter
            self.monitor.expand(move.target, self.steps.letter(STUTTER), &expansion)
            expansion.count = 1
        if expansion.is_certain:
            self.spell_stem(self.frames.size() - 1)
            return FOUND
        if expansion.count and self.stubborn is not None:
            self.has_left_first_monitor_state |= move.target != 0
            if lookup(self.stubborn.closing_states, self.steps.fingerprint) == NONE and self.stubborn.choose():
                remainder.scope = STUBBORN_STEPS
        self.remainders.push_back(remainder)
        if expansion.count and (self.steps.idles or (self.steps.enabled.members.empty() and self.steps.stutters)):
            self.steps_left.push_back(STUTTER)
        if expansion.count:
            for i in range(self.steps.enabled.members.size()):
                if remainder.scope == ALL_STEPS or self.stubborn.is_chosen[self.steps.enabled.members[i]]:
                    self.steps.list_steps(self.steps.enabled.members[i], self.steps_left)
        self.is_full = self.memory() > self.most_bytes
        spend(self.steps.meter, 8 + self.steps_left.size() - first_step)
        return GAVE_UP

    cdef Outcome list_other_steps(self) except FAILED nogil:
        """Those that the stubborn set of the last node has left out."""
        cdef size_t i
        if self.remainders.back().scope == CLOSES_A_LOOP:
            entry(self.stubborn.closing_states, self.steps.fingerprint)[0] = True
            self.has_new_closing_state = True
        self.remainders.back().scope = ALL_STEPS
        self.stubborn.choose()
        for i in range(self.steps.enabled.members.size()):
            if not self.stubborn.is_chosen[self.steps.enabled.members[i]]:
                self.steps.list_steps(self.steps.enabled.members[i], self.steps_left)
        return GAVE_UP

    cdef inline void note_stubborn_arc(self, int target) noexcept nogil:
        """To a live node. Each loop has an arc back to the path, so each gets a node that takes all steps."""
        cdef size_t middle, low = 0, high = self.frames.size() - 1
        if self.stubborn.is_of_deadlocks:
            return
        while low < high:  # the nodes on the path are in order
            middle = (low + high) // 2
            if self.frames[middle].node < target:
                low = middle + 1
            else:
                high = middle
        if self.frames[low].node == target and self.remainders[low].scope == STUBBORN_STEPS:
            self.remainders[low].scope = CLOSES_A_LOOP

    cdef inline Outcome go_on(self) except FAILED nogil:
        cdef Remainder* here = &self.remainders.back()
        cdef Expansion expansion
        if self.steps_left.size() == <size_t>here.first_step:
            if here.scope == CLOSES_A_LOOP or here.scope == HALTS:
                return self.list_other_steps()
            if self.has_last_violation():
                return FOUND
            self.change_back(here.first_change)
            self.remainders.pop_back()
            self.retreat()
            return GAVE_UP
        cdef int step = self.steps_left.back(), index = here.moves_tried
        self.monitor.expand(here.state, here.letter if here.letter != NONE else self.steps.letter(step), &expansion)
        spend(self.steps.meter, 4)
        here.moves_tried += 1
        if here.moves_tried >= expansion.count:
            here.moves_tried = 0
            self.steps_left.pop_back()
        return self.follow(step, self.monitor.moves[expansion.first + index]) if index < expansion.count else GAVE_UP

    cdef inline Outcome follow(self, int step, MonitorMove move) except FAILED nogil:
        """Most arcs lead to known nodes, so the store is asked before the step is taken."""
        cdef int first_change = checked_number(self.changes.size())
        if step != STUTTER:
            self.steps.list_changes(step, self.changes)
        if self.remainders.back().scope == STUBBORN_STEPS and self.stubborn.has_halted():
            self.remainders.back().scope = HALTS
        self.store.flip(self.changes.data() + first_change, self.changes.size() - first_change)
        cdef int target = self.store.number(move.target)
        if <size_t>target == self.is_live.size():
            self.steps.take(step)
            return self.visit(step, move, first_change)
        self.change_back(first_change)
        if self.remainders.back().scope == STUBBORN_STEPS and self.is_live[target]:
            self.note_stubborn_arc(target)
        return FOUND if self.is_live[target] and self.link(step, move.owed, target) else GAVE_UP

    cdef inline bint link(self, int step, int owed, int target) except -1 nogil:
        """As `close`. An arc that joins no roots, pays no debt and serves no duty is of no use to a loop."""
        cdef size_t roots = self.roots.size(), clearings = self.clearings.size()
        cdef int owed_before = self.roots.back().owed
        cdef bint needs_step = self.steps.has_duties
        if needs_step:
            self.steps.take(step)
        if self.close(step, owed, target):
            return True
        if needs_step:
            self.step_back()
        if self.strong is not None:  # a part of the root may need it
            return False
        if self.roots.size() == roots and self.roots.back().owed == owed_before and self.clearings.size() == clearings:
            self.arcs.pop_back()
        return False

    cdef inline int change_back(self, int first_change) except -1 nogil:
        self.store.flip(self.changes.data() + first_change, self.changes.size() - first_change)
        self.changes.resize(first_change)
        return 0
