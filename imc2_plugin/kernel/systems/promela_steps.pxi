"""The steps of a Promela model. An action is a process, and so is a duty."""

# From agenda.pxi: Agenda, NONE
# From promela_code.pxi: HALT_CELL, HAS_FAILED, IS_SPINNING, MOST_PROCESSES, PromelaProgram
# From promela_evaluation.pxi: ANY_STEP, FAULT, NOBODY
# From promela_machine.pxi: Option, PromelaMachine
# From promela_walk.pxi: PromelaWalk
# From steps.pxi: Change, FARTHEST, Steps, depth_of, overwrite

cimport cython
from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport IntMap, Meter, random_below, require, spend


@cython.final
cdef class PromelaSteps(Steps):
    """Each of the `atoms` has three routines: its truth, its distance from being false, and that from being true."""

    cdef PromelaMachine machine
    cdef PromelaWalk walk
    cdef vector[int] truths, distances  # of each atom, and of each literal
    # Where the cells after the atoms begin. The last three have one for each atom or process.
    cdef int journal_cell, timeout_cell, read_by_atoms, read_by_processes, sought_by_processes
    cdef vector[int] movers, candidates
    cdef vector[char] is_able
    cdef int wish, planned, planned_at
    # Whether any step so far has met an error, an atomic sequence with no end, or an atom with no value.
    cdef readonly bint has_failed, has_spun, has_lacked_value

    def __cinit__(self, PromelaProgram program not None, atoms, bint is_fair, Meter meter not None):
        self.set_up(MOST_PROCESSES, len(atoms), 2 + len(atoms) + 2 * MOST_PROCESSES, meter)
        self.journal_cell, self.timeout_cell, self.read_by_atoms = self.atoms, self.atoms + 1, self.atoms + 2
        self.read_by_processes = self.read_by_atoms + self.atoms
        self.sought_by_processes = self.read_by_processes + MOST_PROCESSES
        self.machine = PromelaMachine(program, meter)
        self.walk, self.planned, self.has_distances = PromelaWalk(self.machine), NONE, True
        for truth, from_false, from_true in atoms:
            for routine in truth, from_false, from_true:
                require(routine != NONE, "routine")
                program.require_routine(routine)
            self.truths.push_back(truth)
            self.distances.push_back(from_false)
            self.distances.push_back(from_true)
        require(not (is_fair and program.has_symmetry), "fairness")
        if is_fair:
            self.duties, self.has_duties = Agenda(MOST_PROCESSES), True

    @property
    def state(self):
        """As the cursor has it."""
        return tuple([self.machine.cells[cell] for cell in range(self.machine.top)])

    cdef size_t memory(self) noexcept nogil:
        return Steps.memory(self) + self.walk.memory()

    cdef int forget_steps(self) except -1:
        self.walk, self.planned = PromelaWalk(self.machine), NONE
        return 0

    cdef inline int* ready(self) except NULL nogil:
        """The machine as it is between two steps, even if an exception has ended one. Returns its stack."""
        self.machine.is_timeout = self.cells[self.timeout_cell]
        self.machine.calls = self.machine.wants_one = self.machine.is_answering_enabled = 0
        self.machine.options.clear()
        self.machine.roll_back(self.cells[self.journal_cell])
        return self.machine.stack.data()

    cdef int start(self, uint64_t seed) except -1 nogil:
        self.ready()
        self.machine.written, self.planned = ~0ULL, NONE
        self.movers.clear()
        return self.look_around(0)

    cdef int undo(self) except -1 nogil:
        Steps.undo(self)
        return self.machine.roll_back(self.cells[self.journal_cell])

    cdef int apply(self, int step) except -1 nogil:
        cdef int processes = self.machine.process_count
        cdef size_t i
        self.ready()
        self.machine.written = self.machine.offered = 0
        self.walk.take(step)
        self.note_halt()
        self.movers.clear()
        self.list_movers(step, self.movers)
        for i in range(self.movers.size()):
            self.enabled.renew(self.movers[i], depth_of(self))
            if self.has_duties:
                self.duties.renew(self.movers[i], depth_of(self))
        return self.look_around(processes)

    cdef inline void note_halt(self) noexcept nogil:
        self.has_failed |= self.walk.halt == HAS_FAILED
        self.has_spun |= self.walk.halt == IS_SPINNING

    cdef int look_around(self, int earlier_processes) except -1 nogil:
        """Brings all that follows from the cells up to date."""
        cdef uint64_t written = self.machine.written | ANY_STEP
        cdef bint is_all_new = written == ~0ULL or self.cells[self.timeout_cell]
        cdef int pid, processes = max(earlier_processes, self.machine.process_count)
        cdef size_t i
        overwrite(self, self.journal_cell, self.machine.journal.size())
        self.fingerprint, self.machine.is_timeout = self.machine.fingerprint, False
        for i in range(0 if is_all_new else self.movers.size()):
            self.reconsider(self.movers[i])
        for pid in range(processes):
            if is_all_new or (self.may_be_affected(pid, written) and pid != self.movers[0]):
                self.reconsider(pid)
        self.machine.is_timeout = self.enabled.members.empty() and not self.machine.cells[HALT_CELL]
        for pid in range(processes if self.machine.is_timeout and self.machine.program.has_timeout else 0):
            self.reconsider(pid)
        self.update(self.timeout_cell, self.machine.is_timeout)
        if self.has_duties:
            self.note_who_is_able(processes)
        self.meter.work += processes // 2 + self.atoms // 2
        return self.note_atoms(written, is_all_new)

    cdef inline bint may_be_affected(self, int pid, uint64_t written) noexcept nogil:
        if self.cells[self.read_by_processes + pid] & written:
            return True
        return self.cells[self.sought_by_processes + pid] & self.machine.offered != 0

    cdef inline int update(self, int cell, int64_t value) except -1 nogil:
        return overwrite(self, cell, value) if self.cells[cell] != value else 0

    cdef inline int reconsider(self, int pid) except -1 nogil:
        cdef bint can_move = self.machine.is_process(pid) and not self.machine.cells[HALT_CELL]
        self.machine.read = self.machine.sought = 0
        can_move = can_move and self.machine.can_move(pid, True, self.machine.stack.data())
        self.update(self.read_by_processes + pid, self.machine.read)
        self.update(self.sought_by_processes + pid, self.machine.sought)
        return self.enabled.put(pid, can_move, depth_of(self))

    cdef int note_who_is_able(self, int processes) except -1 nogil:
        """A process that could receive in a rendezvous can move too."""
        cdef size_t i
        cdef int pid
        self.is_able.fill(processes, False)
        for i in range(self.enabled.members.size() if self.machine.program.has_rendezvous else 0):
            self.machine.list_options(self.enabled.members[i], True, self.machine.stack.data())
        for i in range(self.machine.options.size()):
            if self.machine.options[i].receiver != NONE:
                self.is_able[self.machine.options[i].receiver] = True
        self.machine.options.clear()
        for pid in range(processes):
            self.duties.put(pid, self.is_able[pid] or self.enabled.has(pid), depth_of(self))
        return 0

    cdef inline int note_atoms(self, uint64_t written, bint is_all_new) except -1 nogil:
        cdef int atom, truth
        self.machine.movable = self.enabled.members.size()
        for atom in range(self.atoms):
            if is_all_new or self.cells[self.read_by_atoms + atom] & written:
                self.machine.read = 0
                truth = self.machine.truth(self.truths[atom], NOBODY, self.machine.stack.data())
                self.has_lacked_value |= truth == FAULT
                self.set_atom(atom, truth > 0)
                self.update(self.read_by_atoms + atom, self.machine.read)
        return 0

    cdef int list_changes(self, int step, vector[Change]& changes) except -1 nogil:
        self.ready()
        self.walk.take(step)
        return self.machine.roll_back(self.cells[self.journal_cell], &changes)

    cdef int draw(self, int action, uint64_t* generator) except -1 nogil:
        cdef int step = self.planned
        self.planned = NONE
        if step != NONE and self.planned_at == depth_of(self) and self.action_of(step) == action:
            return step
        cdef int count = self.machine.list_options(action, True, self.ready())
        return self.walk.draw(self.machine.options[random_below(generator, count)], generator)

    cdef int list_steps(self, int action, vector[int]& steps) except -1 nogil:
        cdef int at, count = self.machine.list_options(action, True, self.ready())
        for at in range(count):
            self.machine.is_timeout = self.cells[self.timeout_cell]
            self.is_partial |= not self.walk.list_steps(self.machine.options[at], steps, self.patience)
        return spend(self.meter, 2 * count)

    cdef int action_of(self, int step) except -1 nogil:
        return self.walk.first_option(step).pid

    cdef int list_movers(self, int step, vector[int]& duties) except -1 nogil:
        duties.push_back(self.action_of(step))
        while step != NONE:
            if self.walk.picks[step].option.receiver != NONE:
                duties.push_back(self.walk.picks[step].option.receiver)
            step = self.walk.picks[step].earlier
        return 0

    cdef bint allows(self, int step) except -1 nogil:
        cdef Option first = self.walk.first_option(step)[0]
        if not self.enabled.has(first.pid):
            return False
        self.machine.list_options(first.pid, True, self.ready())
        cdef bint fits = self.walk.is_listed(&first, 0)
        if fits and not self.walk.is_straight(&first):
            fits = self.walk.take(step)
            self.ready()
        return fits

    cdef object choice(self, int step):
        cdef Option option
        picks = []
        while step != NONE:
            option, step = self.walk.picks[step].option, self.walk.picks[step].earlier
            reception = [] if option.receiver == NONE else [option.receiver, option.reception]
            picks.append([option.pid, option.transition, *reception])
        return picks[::-1]

    cdef int distance(self, int literal) except -1 nogil:
        cdef int* stack = self.ready()
        self.machine.movable = self.enabled.members.size()
        if self.machine.evaluate(self.distances[literal], NOBODY, stack) == FAULT:
            return FARTHEST
        return min(max(0, stack[0]), <int>FARTHEST)

    cdef int queue_helpers(self, int literal, uint64_t salt) except -1 nogil:
        self.wish = literal
        return 0

    cdef int plan(self, uint64_t* generator, uint64_t salt) except -2 nogil:
        """It tries each step, and takes one of those that come nearest to the wish."""
        cdef int distance, nearest = self.distance(self.wish), count = 0, chosen = NONE
        cdef size_t i
        self.candidates.clear()
        for i in range(self.enabled.members.size()):
            self.list_steps(self.enabled.members[i], self.candidates)
        for i in range(self.candidates.size()):
            self.take(self.candidates[i])
            distance = self.distance(self.wish)
            self.undo()
            if distance < nearest:
                nearest, count = distance, 0
            count += distance == nearest
            if distance == nearest and random_below(generator, count) == 0:
                chosen = self.candidates[i]
        self.planned, self.planned_at = chosen, depth_of(self)
        return NONE if chosen == NONE else self.action_of(chosen)
