"""The one interface between the kinds of system and the searches.

A system is in one state at a time, which a step changes in place and `undo` restores. Those who look for a
violation recognise a state by its fingerprint, where a collision can only lose a trace or make one that the replay
rejects. Those who prove follow its changes.
"""

# From agenda.pxi: Agenda, Edit, NONE

from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport (
    IntMap, Meter, SequenceTable, entry, listed, lookup, random_below, scramble, spend,
)

cdef enum:
    STUTTER = -2  # the step of a state that has no other, and the idle step of a slice
    STEP_WORK = 24
    NUMBERED_STARTS = 1 << 30  # the seeds below it go through the initial states in order
    FIRST_PATIENCE = 4096
    ATOMS_IN_A_WORD = 64
    FARTHEST = 1 << 20  # of all distances


cdef struct Change:
    int part  # a place, a component, or the whole state of a model
    uint64_t bits  # those of its value that flip


cdef struct Overwritten:
    int cell
    int64_t value


cdef struct Moment:
    size_t cells, enabled, duties  # the lengths of the three records of changes
    uint64_t fingerprint, valuation


cdef class Steps:
    """An *action* is a transition, a letter or an action of a model. It has one or several *steps*.

    A *duty* is open while a component is not in an accepting state, or, under fairness, while somebody could move and
    does not. A loop is a run only if no duty stays open all the way round.
    """

    cdef Meter meter
    cdef Agenda enabled, duties
    cdef vector[int64_t] cells  # the truth of each atom, and then whatever else a step changes
    cdef vector[Overwritten] overwritten
    cdef vector[Moment] history
    cdef uint64_t fingerprint, valuation
    cdef int atoms
    cdef bint stutters, has_state_letters, always_goes_on, idles  # as `systems.cursor.Walkable` has them
    cdef bint is_strongly_fair  # then a loop is a run only if each duty to move that is ever open in it is served
    cdef bint has_duties
    cdef readonly bint has_distances
    cdef int starts  # how many initial states it has, or NUMBERED_STARTS if there are more
    cdef int64_t patience  # the most steps that are listed for one action, whose choices multiply
    cdef readonly bint is_partial  # whether some start or step has been left out since `begin`
    cdef bint has_given_up  # whether, since then, a state may have had a step though none was found
    cdef IntMap letter_numbers
    cdef readonly list letters  # the true atoms of each
    cdef SequenceTable valuations  # if letters must be told apart for certain, and the atoms do not fit into a word
    cdef vector[int] queue, true_atoms
    cdef vector[int64_t] queued_in
    cdef int64_t approaches
    cdef IntMap shunned  # the actions that `approach` and `plan` are to do without

    cdef int set_up(self, int actions, int atoms, int cells, Meter meter) except -1:
        self.meter, self.atoms, self.letter_numbers, self.letters = meter, atoms, IntMap(), []
        self.enabled, self.duties, self.shunned = Agenda(actions), Agenda(0), IntMap()
        self.starts, self.patience = 1, FIRST_PATIENCE
        self.cells.resize(atoms + cells)
        self.queued_in.resize(actions)
        return 0

    def behave(self, bint stutters, bint has_state_letters, bint always_goes_on, bint idles, bint is_strongly_fair):
        """Before any search is made. For strong fairness, it must have been set up as fair."""
        self.stutters, self.has_state_letters, self.always_goes_on = stutters, has_state_letters, always_goes_on
        self.idles, self.is_strongly_fair = idles, is_strongly_fair and self.has_duties

    # What each kind of system says for itself.

    cdef int start(self, uint64_t seed) except -1 nogil:
        """Go from the state that it was made in to an initial one."""
        return 0

    cdef int apply(self, int step) except -1 nogil:
        return 0

    cdef int list_changes(self, int step, vector[Change]& changes) except -1 nogil:
        return 0

    cdef int list_start(self, vector[Change]& changes) except -1 nogil:
        """How the initial state that it is in differs from some fixed state."""
        return 0

    cdef int draw(self, int action, uint64_t* generator) except -1 nogil:
        """One of the steps of an enabled action."""
        return action

    cdef int list_steps(self, int action, vector[int]& steps) except -1 nogil:
        steps.push_back(action)
        return 0

    cdef int action_of(self, int step) except -1 nogil:
        return step

    cdef bint is_duty_to_move(self, int duty) noexcept nogil:
        return True

    cdef int list_movers(self, int step, vector[int]& duties) except -1 nogil:
        """The duties to move that a step serves."""
        duties.push_back(self.action_of(step))
        return 0

    cdef bint allows(self, int step) except -1 nogil:
        return self.enabled.has(step)

    cdef uint64_t valuation_on(self, int step) except? 1 nogil:
        return self.valuation

    cdef int list_true_atoms(self, int step, vector[int]& atoms) except -1 nogil:
        cdef int atom
        for atom in range(self.atoms):
            if self.cells[atom]:
                atoms.push_back(atom)
        return 0

    cdef int queue_helpers(self, int literal, uint64_t salt) except -1 nogil:
        """The actions that bring an atom nearer to a value. The literal is twice the atom, plus the value."""
        return 0

    cdef int queue_way_home(self, uint64_t salt) except -1 nogil:
        """The actions that undo one of the differences between this state and the initial one."""
        return 0

    cdef int queue_causes(self, int action, uint64_t salt) except -1 nogil:
        """The actions that bring a disabled one nearer to being enabled."""
        return 0

    cdef int queue_servants(self, int duty, uint64_t salt) except -1 nogil:
        return self.enqueue(duty)

    cdef int plan(self, uint64_t* generator, uint64_t salt) except -2 nogil:
        """As `approach`, for a system that can look further ahead."""
        return self.approach(generator, salt)

    cdef int distance(self, int literal) except -1 nogil:
        """If it `has_distances`: a guess at how far an atom is from a value, which is 0 if it has that."""
        return 0

    cdef size_t memory(self) noexcept nogil:
        """What has been added since `begin`."""
        return (
            self.overwritten.size() * sizeof(Overwritten) + self.history.size() * sizeof(Moment)
            + (self.enabled.edits.size() + self.duties.edits.size()) * sizeof(Edit)
        )

    cdef int forget_steps(self) except -1:
        """From now on, the numbers that steps have had may mean nothing."""
        return 0

    cdef object start_choice(self):
        """The initial state that it is in, as `systems.cursor.Choice`."""
        return None

    cdef object choice(self, int step):
        return step

    # What they all share.

    cdef int begin(self, uint64_t seed) except -1 nogil:
        """The same seed gives the same state, down to the order of its actions."""
        if not self.history.empty():
            self.history.resize(1)
            self.undo()
        self.remember()
        self.is_partial = self.has_given_up = False
        self.shunned.clear()
        return self.start(seed)

    cdef int remember(self) except -1 nogil:
        self.history.push_back(Moment(
            self.overwritten.size(), self.enabled.edits.size(), self.duties.edits.size(), self.fingerprint,
            self.valuation,
        ))
        return 0

    cdef int take(self, int step) except -1 nogil:
        cdef size_t before = self.overwritten.size() + 3 * self.enabled.edits.size()
        self.remember()
        if step != STUTTER:
            self.apply(step)
        return spend(self.meter, STEP_WORK + self.overwritten.size() + 3 * self.enabled.edits.size() - before)

    cdef int undo(self) except -1 nogil:
        cdef Moment moment = self.history.back()
        self.history.pop_back()
        while self.overwritten.size() > moment.cells:
            self.cells[self.overwritten.back().cell] = self.overwritten.back().value
            self.overwritten.pop_back()
        self.enabled.roll_back(moment.enabled)
        self.duties.roll_back(moment.duties)
        self.fingerprint, self.valuation = moment.fingerprint, moment.valuation
        return 0

    cdef int set_atom(self, int atom, bint value) except -1 nogil:
        if self.cells[atom] != value:
            overwrite(self, atom, value)
            self.valuation ^= key_of_atom(atom)
        return 0

    cdef int letter(self, int step) except -1 nogil:
        cdef uint64_t key = self.valuation_on(step)
        if self.valuations is not None:
            self.true_atoms.clear()
            self.list_true_atoms(step, self.true_atoms)
            spend(self.meter, self.atoms // 4)
            key = self.valuations.intern(self.true_atoms)
        cdef int number = lookup(self.letter_numbers, key)
        if number < 0:
            self.true_atoms.clear()
            self.list_true_atoms(step, self.true_atoms)
            with gil:
                number = len(self.letters)
                self.letters.append(listed(self.true_atoms))
            entry(self.letter_numbers, key)[0] = number
        return number

    cdef int enqueue(self, int action) except -1 nogil:
        if self.queued_in[action] != self.approaches and not is_among(self.shunned, action):
            self.queued_in[action] = self.approaches
            self.queue.push_back(action)
        self.meter.work += 1
        return 0

    cdef void clear_queue(self) noexcept nogil:
        self.approaches += 1
        self.queue.clear()

    cdef int approach(self, uint64_t* generator, uint64_t salt) except -2 nogil:
        """One of the enabled actions that are nearest to those in the queue, going back by causes; or NONE."""
        cdef size_t done = 0, end, at
        cdef int found = NONE, count = 0
        while found == NONE and done < self.queue.size():
            end = self.queue.size()
            for at in range(done, end):
                if self.enabled.has(self.queue[at]):
                    count += 1
                    if random_below(generator, count) == 0:
                        found = self.queue[at]
            for at in range(done, end if found == NONE else done):
                self.queue_causes(self.queue[at], salt)
            spend(self.meter, 2 * (end - done))
            done = end
        return found


cdef inline int overwrite(Steps steps, int cell, int64_t value) except -1 nogil:
    steps.overwritten.push_back(Overwritten(cell, steps.cells[cell]))
    steps.cells[cell] = value
    return 0


cdef inline uint64_t key_of_atom(int atom) noexcept nogil:
    return 1ULL << atom if atom < ATOMS_IN_A_WORD else scramble(atom)


cdef inline int depth_of(Steps steps) noexcept nogil:
    """The number of steps since the initial state."""
    return steps.history.size() - 1


cdef inline bint is_among(IntMap actions, int action) noexcept nogil:
    return actions.count and lookup(actions, action) >= 0
