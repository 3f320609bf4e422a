"""The steps of a Python model. Only a state that is new takes the GIL."""

# From agenda.pxi: NONE, Seat
# From steps.pxi: Change, Steps, depth_of, overwrite

cimport cython
from libc.stdint cimport uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport (
    IntMap, Meter, checked_number, entry, pair_key, random_below, require, scramble, spend,
)

cdef enum:
    NEW_STATE_WORK = 100  # for each of its successors. It takes far longer, but short restarts have to get somewhere


cdef struct Successor:
    int action
    int target
    int step


cdef struct Known:
    int first, end  # in `successors`; or NONE
    int first_atom, end_atom


@cython.final
cdef class ModelSteps(Steps):
    """A step is the first, second or later successor with some action, so that it can be tried in another state too.

    `table` numbers the states from 0, the initial one. Its `expand(state)` gives the true atoms, and for each successor
    the number of its action and its own. Its `clear()` forgets all other states.
    """

    cdef object table
    cdef size_t state_bytes, most_bytes
    cdef int current  # the cell of the state
    cdef vector[Known] known
    cdef vector[Successor] successors
    cdef vector[int] held, actions  # the atoms of the states, and the action of each step
    cdef vector[int] own_steps
    cdef IntMap step_numbers

    def __cinit__(self, table, int atoms, size_t state_bytes, size_t most_bytes, bint is_fair, Meter meter not None):
        self.set_up(0, atoms, 1, meter)
        self.table, self.state_bytes, self.most_bytes = table, state_bytes, most_bytes
        self.current, self.step_numbers = atoms, IntMap()
        if is_fair:
            self.duties, self.has_duties = self.enabled, True

    cdef size_t memory(self) noexcept nogil:
        return Steps.memory(self) + self.known.size() * self.state_bytes + self.successors.size() * sizeof(Successor)

    cdef int start(self, uint64_t seed) except -1 nogil:
        if self.memory() > self.most_bytes // 2:
            with gil:
                self.table.clear()
            self.known.clear()
            self.successors.clear()
            self.held.clear()
        return self.enter(0)

    cdef int apply(self, int step) except -1 nogil:
        self.enabled.renew(self.actions[step], depth_of(self))
        return self.enter(self.successors[self.find(step)].target)

    cdef int list_changes(self, int step, vector[Change]& changes) except -1 nogil:
        changes.push_back(Change(0, self.cells[self.current] ^ self.successors[self.find(step)].target))
        return 0

    cdef int enter(self, int state) except -1 nogil:
        cdef int at, atom
        if <size_t>state >= self.known.size() or self.known[state].first == NONE:
            with gil:
                self.learn(state)
        cdef Known known = self.known[state]
        overwrite(self, self.current, state)
        self.fingerprint = scramble(state)
        at = known.first_atom
        for atom in range(self.atoms):
            self.set_atom(atom, at < known.end_atom and self.held[at] == atom)
            at += self.cells[atom]
        self.clear_queue()
        for at in range(known.first, known.end):
            self.queued_in[self.successors[at].action] = self.approaches
            self.enabled.put(self.successors[at].action, True, depth_of(self))
        for at in reversed(range(<int>self.enabled.members.size())):
            if self.queued_in[self.enabled.members[at]] != self.approaches:
                self.enabled.put(self.enabled.members[at], False, 0)
        self.meter.work += self.atoms + known.end - known.first
        return 0

    cdef int learn(self, int state) except -1:
        cdef int action, target, last = state
        cdef int* step
        cdef Known known = Known(self.successors.size(), 0, self.held.size(), 0)
        atoms, successors = self.table.expand(state)
        for atom in atoms:
            self.held.push_back(atom)
        ranks = {}
        for action, target in successors:
            require(0 <= action <= <int>self.queued_in.size() and target >= 0, "successor")
            if action == <int>self.queued_in.size():
                self.queued_in.push_back(0)
                self.enabled.seats.push_back(Seat(NONE, 0, NONE, NONE))
            ranks[action] = ranks.get(action, -1) + 1
            step = entry(self.step_numbers, pair_key(action, ranks[action]))
            if step[0] < 0:
                step[0] = checked_number(self.actions.size())
                self.actions.push_back(action)
            self.successors.push_back(Successor(action, target, step[0]))
            last = max(last, target)
        known.end, known.end_atom = checked_number(self.successors.size()), checked_number(self.held.size())
        if <size_t>last >= self.known.size():
            self.known.resize(last + 1, Known(NONE, NONE, NONE, NONE))
        self.known[state] = known
        self.meter.work += NEW_STATE_WORK * (1 + known.end - known.first)
        return 0

    cdef inline Known here(self) noexcept nogil:
        self.meter.work += (self.known[self.cells[self.current]].end - self.known[self.cells[self.current]].first) // 4
        return self.known[self.cells[self.current]]

    cdef int find(self, int step) noexcept nogil:
        cdef Known known = self.here()
        cdef int at
        for at in range(known.first, known.end):
            if self.successors[at].step == step:
                return at
        return NONE

    cdef int draw(self, int action, uint64_t* generator) except -1 nogil:
        self.own_steps.clear()
        self.list_steps(action, self.own_steps)
        return self.own_steps[random_below(generator, self.own_steps.size())]

    cdef int list_steps(self, int action, vector[int]& steps) except -1 nogil:
        cdef Known known = self.here()
        cdef int at
        for at in range(known.first, known.end):
            if self.successors[at].action == action:
                steps.push_back(self.successors[at].step)
        return spend(self.meter, 1)

    cdef int action_of(self, int step) except -1 nogil:
        return self.actions[step]

    cdef bint allows(self, int step) except -1 nogil:
        return self.find(step) != NONE

    cdef object choice(self, int step):
        return self.find(step) - self.here().first
