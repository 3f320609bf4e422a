"""The steps of a network of automata over letters. The states of all components are numbered in one row."""

# From agenda.pxi: Agenda, NONE
# From rows.pxi: Rows
# From steps.pxi: Change, NUMBERED_STARTS, STUTTER, Steps, depth_of, key_of_atom, overwrite

cimport cython
from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport (
    Meter, SequenceTable, afford, listed, random_below, read_indices, require, scramble, spend,
)


@cython.final
cdef class Components:
    """What does not depend on the property. Threads share it."""

    cdef Rows initial  # of each component
    cdef Rows edges  # of each state: its targets, weighted by their labels, in the order of those
    cdef vector[int] owner, is_accepting  # of each state
    cdef vector[int] first_state  # of each component

    def __cinit__(self, owner, is_accepting, initial, edges):
        cdef int state, at
        self.initial = Rows(([(start, 0) for start in row] for row in initial), len(owner))
        self.edges = Rows(edges, len(owner))
        read_indices(owner, 0, self.initial.count, self.owner)
        read_indices(is_accepting, 0, 2, self.is_accepting)
        require(self.edges.count == len(owner) == len(is_accepting), "network")
        self.first_state.resize(self.initial.count)
        for state in reversed(range(self.edges.count)):
            self.first_state[self.owner[state]] = state
            for at in range(self.edges.first[state], self.edges.first[state + 1]):
                require(self.owner[self.edges.links[at].item] == self.owner[state], "edge")

    @property
    def size(self):
        return self.edges.count + self.edges.links.size()

    cdef int require_labels(self, int count) except -1:
        cdef size_t at
        for at in range(self.edges.links.size()):
            require(0 <= self.edges.links[at].weight < count, "label")
        return 0


cdef class ComponentSteps(Steps):
    """What the two kinds of network share. A component has two duties: the even one to accept, the odd one to move."""

    cdef Components parts
    cdef int states  # where their cells start
    cdef SequenceTable steps
    cdef vector[int] record

    cdef int set_up_components(self, Components parts, int actions, int atoms, int cells, Meter meter) except -1:
        cdef int component, state
        self.set_up(actions, atoms, parts.initial.count + cells, meter)
        self.parts, self.states, self.steps = parts, atoms, SequenceTable()
        self.duties = Agenda(2 * parts.initial.count)
        for component in range(parts.initial.count):
            self.cells[self.states + component] = NONE
            self.starts = min(<int64_t>self.starts * parts.initial.length(component), NUMBERED_STARTS)
        for state in range(parts.edges.count):
            self.has_duties |= not parts.is_accepting[state]
        return 0

    cdef bint enter_initial_states(self, uint64_t seed) except -1 nogil:
        """False if some component has none."""
        cdef int component, count, index
        cdef bint is_numbered = seed < NUMBERED_STARTS
        if self.starts == 0:
            return False
        self.is_partial |= self.starts > 1
        for component in range(self.parts.initial.count):
            count = self.parts.initial.length(component)
            if is_numbered:
                index, seed = seed % count, seed // count
            else:
                index = random_below(&seed, count)
            self.enter(self.parts.initial.links[self.parts.initial.first[component] + index].item)
        self.meter.work += self.overwritten.size()
        return True

    cdef int enter(self, int state) except -1 nogil:
        cdef int component = self.parts.owner[state]
        self.fingerprint += scramble(state) - scramble(self.cells[self.states + component])
        overwrite(self, self.states + component, state)
        return self.duties.put(2 * component, not self.parts.is_accepting[state], depth_of(self))

    cdef int list_start(self, vector[Change]& changes) except -1 nogil:
        cdef int component
        for component in range(self.parts.initial.count):
            self.list_change(self.parts.first_state[component], changes)
        return 0

    cdef int list_change(self, int state, vector[Change]& changes) except -1 nogil:
        cdef int component = self.parts.owner[state], first = self.parts.first_state[component]
        cdef int old = self.cells[self.states + component]
        if old != state:
            changes.push_back(Change(component, (old - first) ^ (state - first)))
        return 0

    cdef bint is_duty_to_move(self, int duty) noexcept nogil:
        return duty & 1

    cdef int list_movers(self, int step, vector[int]& duties) except -1 nogil:
        return 0

    cdef int intern_record(self) except -1 nogil:
        spend(self.meter, 8 + self.record.size())
        afford(self.meter, self.steps.memory())
        return self.steps.intern(self.record)

    cdef size_t memory(self) noexcept nogil:
        return Steps.memory(self) + self.steps.memory()

    cdef int forget_steps(self) except -1:
        self.steps = SequenceTable()
        return 0

    cdef object start_choice(self):
        return [self.cells[self.states + component] for component in range(self.parts.initial.count)]

    cdef object choice(self, int step):
        self.steps.read(step, self.record)
        return listed(self.record)


@cython.final
cdef class NetworkSteps(ComponentSteps):
    """An action is a letter. A step is a letter, and then the next state of each component that has it."""

    cdef Rows sharers, atoms_of_letter, atoms_of_state, letters_of_atom, states_of_atom
    cdef int lacking  # the cells that count, for each letter, its sharers with no edge on it
    cdef int chances  # and those that count the enabled letters of each component
    cdef bint is_fair
    cdef vector[int] touched, concerned, odometer

    def __cinit__(self, Components parts not None, Rows sharers not None, letters_of_atom, states_of_atom,
                  bint is_fair, Meter meter not None):
        cdef int letter, components = parts.initial.count
        self.sharers, self.is_fair = sharers, is_fair
        self.letters_of_atom = Rows(letters_of_atom, sharers.count)
        self.states_of_atom = Rows(states_of_atom, parts.edges.count)
        require(sharers.columns == components and self.letters_of_atom.count == self.states_of_atom.count, "network")
        parts.require_labels(sharers.count)
        self.atoms_of_letter, self.atoms_of_state = self.letters_of_atom.transposed(), self.states_of_atom.transposed()
        self.set_up_components(parts, sharers.count, self.states_of_atom.count, sharers.count + components, meter)
        self.has_duties |= is_fair
        self.lacking, self.chances = self.states + components, self.states + components + sharers.count
        for letter in range(sharers.count):
            self.cells[self.lacking + letter] = sharers.length(letter)

    cdef int start(self, uint64_t seed) except -1 nogil:
        self.touched.clear()
        self.enter_initial_states(seed)
        return self.settle()

    cdef int apply(self, int step) except -1 nogil:
        cdef size_t i
        self.steps.read(step, self.record)
        self.touched.clear()
        self.enabled.renew(self.record[0], depth_of(self))
        for i in range(1, self.record.size()):
            self.enter(self.record[i])
            self.duties.renew(2 * self.parts.owner[self.record[i]] + 1, depth_of(self))
        return self.settle()

    cdef int list_changes(self, int step, vector[Change]& changes) except -1 nogil:
        cdef size_t i
        self.steps.read(step, self.record)
        for i in range(1, self.record.size()):
            self.list_change(self.record[i], changes)
        return 0

    cdef int enter(self, int state) except -1 nogil:
        cdef int old = self.cells[self.states + self.parts.owner[state]]
        if old != state:
            if old != NONE:
                self.announce(old, False)
            self.announce(state, True)
            ComponentSteps.enter(self, state)
        return 0

    cdef int announce(self, int state, bint is_in) except -1 nogil:
        """Tell the letters and the atoms of a state that its component has come or gone."""
        cdef int at, letter, previous = NONE
        for at in range(self.parts.edges.first[state], self.parts.edges.first[state + 1]):
            letter = self.parts.edges.links[at].weight
            if letter != previous:
                overwrite(self, self.lacking + letter, self.cells[self.lacking + letter] + (-1 if is_in else 1))
                self.touched.push_back(letter)
            previous = letter
        for at in range(self.atoms_of_state.first[state], self.atoms_of_state.first[state + 1]):
            self.set_atom(self.atoms_of_state.links[at].item, is_in)
        self.meter.work += self.parts.edges.length(state)
        return 0

    cdef int settle(self) except -1 nogil:
        """Only when all sharers have moved, so that nobody seems to be disabled for a moment."""
        cdef int letter, at, component, now = depth_of(self)
        cdef size_t i
        cdef bint is_enabled
        self.concerned.clear()
        for i in range(self.touched.size()):
            letter = self.touched[i]
            is_enabled = self.cells[self.lacking + letter] == 0
            if self.is_fair and is_enabled != self.enabled.has(letter):
                for at in range(self.sharers.first[letter], self.sharers.first[letter + 1]):
                    component = self.sharers.links[at].item
                    overwrite(self, self.chances + component, self.cells[self.chances + component] + 2 * is_enabled - 1)
                    self.concerned.push_back(component)
            self.enabled.put(letter, is_enabled, now)
        for i in range(self.concerned.size()):
            self.duties.put(2 * self.concerned[i] + 1, self.cells[self.chances + self.concerned[i]] > 0, now)
        return 0

    cdef int first_edge(self, int component, int letter) noexcept nogil:
        """The first edge of the component's state that has this letter or a later one."""
        cdef int state = self.cells[self.states + component]
        cdef int low = self.parts.edges.first[state], high = self.parts.edges.first[state + 1], middle
        while low < high:
            middle = (low + high) // 2
            if self.parts.edges.links[middle].weight < letter:
                low = middle + 1
            else:
                high = middle
        return low

    cdef inline int count_edges(self, int component, int letter) noexcept nogil:
        return self.first_edge(component, letter + 1) - self.first_edge(component, letter)

    cdef inline int target(self, int component, int letter, int index) noexcept nogil:
        return self.parts.edges.links[self.first_edge(component, letter) + index].item

    cdef inline int sharer(self, int letter, int index) noexcept nogil:
        return self.sharers.links[self.sharers.first[letter] + index].item

    cdef int draw(self, int action, uint64_t* generator) except -1 nogil:
        cdef int index, component
        self.record.fill(1, action)
        for index in range(self.sharers.length(action)):
            component = self.sharer(action, index)
            self.record.push_back(
                self.target(component, action, random_below(generator, self.count_edges(component, action)))
            )
        return self.intern_record()

    cdef int list_steps(self, int action, vector[int]& steps) except -1 nogil:
        cdef int index, count = self.sharers.length(action)
        self.odometer.fill(count, 0)
        for _ in range(self.patience):
            self.record.fill(1, action)
            for index in range(count):
                self.record.push_back(self.target(self.sharer(action, index), action, self.odometer[index]))
            steps.push_back(self.intern_record())
            for index in range(count):
                self.odometer[index] = (self.odometer[index] + 1) % self.count_edges(self.sharer(action, index), action)
                if self.odometer[index]:
                    break
            else:
                return 0
        self.is_partial = True
        return 0

    cdef int action_of(self, int step) except -1 nogil:
        self.steps.read(step, self.record)
        return self.record[0]

    cdef int list_movers(self, int step, vector[int]& duties) except -1 nogil:
        cdef int letter = self.action_of(step), index
        for index in range(self.sharers.length(letter)):
            duties.push_back(2 * self.sharer(letter, index) + 1)
        return 0

    cdef bint allows(self, int step) except -1 nogil:
        cdef int letter = self.action_of(step), index, at, component
        for index in range(self.sharers.length(letter)):
            component = self.sharer(letter, index)
            for at in range(self.first_edge(component, letter), self.first_edge(component, letter + 1)):
                self.meter.work += 1
                if self.parts.edges.links[at].item == self.record[1 + index]:
                    break
            else:
                return False
        return True

    cdef uint64_t valuation_on(self, int step) except? 1 nogil:
        if step == STUTTER:
            return self.valuation
        cdef int letter = self.action_of(step), at
        cdef uint64_t valuation = self.valuation
        for at in range(self.atoms_of_letter.first[letter], self.atoms_of_letter.first[letter + 1]):
            valuation ^= key_of_atom(self.atoms_of_letter.links[at].item)
        return valuation

    cdef int list_true_atoms(self, int step, vector[int]& atoms) except -1 nogil:
        if step == STUTTER:
            return Steps.list_true_atoms(self, step, atoms)
        cdef int letter = self.action_of(step), at
        for at in range(self.atoms_of_letter.first[letter], self.atoms_of_letter.first[letter + 1]):
            atoms.push_back(self.atoms_of_letter.links[at].item)
        return Steps.list_true_atoms(self, step, atoms)

    cdef int queue_helpers(self, int literal, uint64_t salt) except -1 nogil:
        cdef int atom = literal >> 1
        if self.states_of_atom.length(atom):
            self.queue_letters(self.parts.owner[self.states_of_atom.links[self.states_of_atom.first[atom]].item])
        elif self.letters_of_atom.length(atom) and literal & 1:
            self.enqueue(self.letters_of_atom.links[self.letters_of_atom.first[atom]].item)
        return 0

    cdef int queue_causes(self, int action, uint64_t salt) except -1 nogil:
        cdef int index
        self.meter.work += 4 * self.sharers.length(action)
        for index in range(self.sharers.length(action)):
            if self.count_edges(self.sharer(action, index), action) == 0:
                self.queue_letters(self.sharer(action, index))
        return 0

    cdef int queue_servants(self, int duty, uint64_t salt) except -1 nogil:
        return self.queue_letters(duty >> 1)

    cdef int queue_letters(self, int component) except -1 nogil:
        cdef int state = self.cells[self.states + component], at
        for at in range(self.parts.edges.first[state], self.parts.edges.first[state + 1]):
            self.enqueue(self.parts.edges.links[at].weight)
        return 0
