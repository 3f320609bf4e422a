"""The search that proves: it tries every step in every state, and stores the states themselves."""

cimport cython
from libc.stdint cimport int64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport SequenceTable, checked_number, spend


cdef struct Remainder:
    int state  # of the monitor
    int first_step  # in `steps_left`, which are taken from the back
    int moves_tried  # with the last of those
    int letter  # if all steps have the same one
    int first_change  # of those that have led here


@cython.final
cdef class ExhaustiveSearch(CycleSearch):
    """If its steps turn out to be partial, it cannot go on, and one with more patience has to start afresh."""

    cdef StateStore store
    cdef int starts_done
    cdef vector[Remainder] remainders  # of each node on the path
    cdef vector[int] steps_left
    cdef vector[Change] changes  # along the path
    cdef readonly bint is_full

    def __cinit__(self, Steps steps not None, Monitor monitor not None, size_t most_bytes, int64_t patience):
        self.store = StateStore(steps.meter)
        steps.patience *= patience
        if steps.atoms > ATOMS_IN_A_WORD:
            steps.valuations = SequenceTable()

    @property
    def size(self):
        return self.is_live.size()

    def advance(self, int64_t work):
        """GAVE_UP if the work is used up, if it `is_full`, or if its steps are partial."""
        cdef Outcome outcome = GAVE_UP
        cdef int64_t limit = self.steps.meter.work + work
        with nogil:
            while outcome == GAVE_UP and self.steps.meter.work < limit and not (self.is_full or self.steps.is_partial):
                outcome = self.start_again() if self.frames.empty() else self.go_on()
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
            return self.visit(NONE, Move(0, EVERYTHING_OWED), 0)
        self.change_back(0)
        return GAVE_UP

    cdef Outcome visit(self, int step, Move move, int first_change) except FAILED nogil:
        cdef Remainder remainder = Remainder(move.target, checked_number(self.steps_left.size()), 0, NONE, first_change)
        cdef Expansion expansion = Expansion(0, 1, False)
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
        self.remainders.push_back(remainder)
        if expansion.count and self.steps.enabled.members.empty() and self.steps.stutters:
            self.steps_left.push_back(STUTTER)
        for i in range(self.steps.enabled.members.size() if expansion.count else 0):
            self.steps.list_steps(self.steps.enabled.members[i], self.steps_left)
        self.is_full = self.memory() > self.most_bytes
        spend(self.steps.meter, 8 + self.steps_left.size() - remainder.first_step)
        return GAVE_UP

    cdef inline Outcome go_on(self) except FAILED nogil:
        cdef Remainder* here = &self.remainders.back()
        cdef Expansion expansion
        if self.steps_left.size() == <size_t>here.first_step:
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

    cdef inline Outcome follow(self, int step, Move move) except FAILED nogil:
        """Most arcs lead to known nodes, so the store is asked before the step is taken."""
        cdef int first_change = checked_number(self.changes.size())
        if step != STUTTER:
            self.steps.list_changes(step, self.changes)
        self.store.flip(self.changes.data() + first_change, self.changes.size() - first_change)
        cdef int target = self.store.number(move.target)
        if <size_t>target == self.is_live.size():
            self.steps.take(step)
            return self.visit(step, move, first_change)
        self.change_back(first_change)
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
