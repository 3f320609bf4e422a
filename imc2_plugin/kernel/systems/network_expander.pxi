"""The steps of a network over letters for the sweep. A question is about one letter, and is put to its first sharer."""

# From agenda.pxi: NONE
# From expander.pxi: Expander, MOST_STEPS_OF_AN_ANSWER
# From network_steps.pxi: Components, NetworkSteps
# From promela_expander.pxi: MOST_BYTES_OF_A_WALK
# From rows.pxi: Rows

cimport cython
from libc.stdint cimport uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport require, spend


@cython.final
cdef class NetworkExpander(Expander):
    """A part is a component, and its value is the number of its state among its own."""

    cdef NetworkSteps source  # whose lists of steps it uses. Only the cells of the states are kept up to date
    cdef vector[int] states, read, ways
    cdef vector[int] letters_led, first_letter_led  # of each state
    cdef vector[uint64_t] atoms_of_state
    cdef vector[int] watched  # the components that atoms speak of

    def __cinit__(self, NetworkSteps source not None):
        cdef Components parts = source.parts
        cdef int component
        require(source.starts == 1, "start")
        self.set_up(source.atoms, source.meter)
        self.source = source
        source.valuation, source.patience = 0, MOST_STEPS_OF_AN_ANSWER
        for component in range(parts.initial.count):
            self.states.push_back(parts.initial.links[component].item - parts.first_state[component])
        self.values = self.states.data()
        self.find_letters_led(parts)
        self.find_watched(parts)

    cdef int find_letters_led(self, Components parts) except -1:
        cdef int state, at, letter, previous
        self.first_letter_led.push_back(0)
        for state in range(parts.edges.count):
            previous = NONE
            for at in range(parts.edges.first[state], parts.edges.first[state + 1]):
                letter = parts.edges.links[at].weight
                if letter != previous and self.source.sharer(letter, 0) == parts.owner[state]:
                    self.letters_led.push_back(letter)
                previous = letter
            self.first_letter_led.push_back(self.letters_led.size())
        return 0

    cdef int find_watched(self, Components parts) except -1:
        cdef Rows states = self.source.states_of_atom
        cdef int atom, at
        watched = set()
        self.atoms_of_state.resize(parts.edges.count)
        for atom in range(self.atoms):
            for at in range(states.first[atom], states.first[atom + 1]):
                self.atoms_of_state[states.links[at].item] |= 1ULL << atom
                watched.add(parts.owner[states.links[at].item])
        for component in watched:
            self.watched.push_back(component)
        return 0

    cdef inline int state_of(self, int component) noexcept nogil:
        return self.source.parts.first_state[component] + self.values[component]

    cdef int look_around(self) except -1 nogil:
        cdef int state, count
        cdef size_t i
        for i in range(self.states.size()):
            state = self.state_of(i)
            count = self.first_letter_led[state + 1] - self.first_letter_led[state]
            if count:
                self.ask(state, state, count)
        for i in range(self.watched.size()):
            self.valuation |= self.atoms_of_state[self.state_of(self.watched[i])]
        self.work += self.states.size() // 2
        return 0

    cdef int work_out(self, int state, int index) except -1 nogil:
        cdef int letter = self.letters_led[self.first_letter_led[state] + index]
        cdef size_t i
        self.ways.clear()
        if self.load_sharers(letter):
            self.source.list_steps(letter, self.ways)
            self.is_partial |= self.source.is_partial
        for i in range(self.ways.size()):
            self.source.list_changes(self.ways[i], self.changes)
            self.add_step(self.source.valuation_on(self.ways[i]))
        if self.source.steps.memory() > MOST_BYTES_OF_A_WALK:
            with gil:
                self.source.forget_steps()
        self.parts_read, self.count_read = self.read.data(), self.read.size()
        return self.ways.size()

    cdef inline bint load_sharers(self, int letter) except -1 nogil:
        """False at the first that has no edge on the letter."""
        cdef int index, component
        self.read.clear()
        for index in range(self.source.sharers.length(letter)):
            component = self.source.sharer(letter, index)
            self.source.cells[self.source.states + component] = self.state_of(component)
            spend(self.meter, 4)
            if index:
                self.read.push_back(component)
            if self.source.count_edges(component, letter) == 0:
                return False
        return True
