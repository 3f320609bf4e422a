"""The steps of a network of automata over propositions, in which all components move together."""

# From agenda.pxi: NONE
# From network_steps.pxi: ComponentSteps, Components
# From rows.pxi: Rows
# From steps.pxi: Change, depth_of, key_of_atom, overwrite

cimport cython
from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport Meter, random_bits, read_indices, scramble, spend

cdef enum:
    FREE = 2  # the value of a proposition that no edge has fixed
    TRIES_PER_PATIENCE = 4  # for each component: finding edges that agree is as hard as satisfiability


cdef struct Level:
    int tried
    int offset  # the option that comes first
    size_t fixed  # how many propositions were fixed before it


@cython.final
cdef class Lockstep(ComponentSteps):
    """Its one action has all the steps. A step is an edge of each component, and then the true propositions.

    The label of an edge is a cube.
    """

    cdef Rows cubes  # of each label: propositions, weighted by their values
    cdef vector[char] values
    cdef vector[int] fixed, observed, atom_of  # the propositions of the atoms, and the other way round
    cdef vector[Level] levels  # one for each component, and then one for each atom
    cdef int level, count, witness  # `witness` is the cell that has some step of the state
    cdef int64_t tries

    def __cinit__(self, Components parts not None, Rows cubes not None, observed, Meter meter not None):
        cdef int atoms = len(observed), atom
        read_indices(observed, 0, cubes.columns, self.observed)
        self.atom_of.fill(cubes.columns, NONE)
        for atom in range(atoms):
            self.atom_of[self.observed[atom]] = atom
        parts.require_labels(cubes.count)
        self.set_up_components(parts, 1, atoms, 1, meter)
        self.cubes, self.count, self.witness = cubes, parts.initial.count, self.states + parts.initial.count
        self.values.fill(cubes.columns, FREE)
        self.levels.resize(self.count + atoms + 1)

    cdef int start(self, uint64_t seed) except -1 nogil:
        return self.settle() if self.enter_initial_states(seed) else 0

    cdef int apply(self, int step) except -1 nogil:
        cdef int component
        self.steps.read(step, self.record)
        for component in range(self.count):
            self.enter(self.parts.edges.links[self.record[component]].item)
        return self.settle()

    cdef int list_changes(self, int step, vector[Change]& changes) except -1 nogil:
        cdef int component
        self.steps.read(step, self.record)
        for component in range(self.count):
            self.list_change(self.parts.edges.links[self.record[component]].item, changes)
        return 0

    cdef int settle(self) except -1 nogil:
        cdef uint64_t generator = self.fingerprint
        self.rewind(&generator)
        overwrite(self, self.witness, self.solution() if self.solve(&generator) else NONE)
        return self.enabled.put(0, self.cells[self.witness] != NONE, depth_of(self))

    cdef int draw(self, int action, uint64_t* generator) except -1 nogil:
        self.rewind(generator)
        return self.solution() if self.solve(generator) else self.cells[self.witness]

    cdef int list_steps(self, int action, vector[int]& steps) except -1 nogil:
        cdef uint64_t generator = scramble(self.fingerprint + depth_of(self))
        self.rewind(&generator)
        for _ in range(self.patience):
            if not self.solve(&generator):
                return 0
            steps.push_back(self.solution())
            self.level -= 1
        self.is_partial = True
        return 0

    cdef void rewind(self, uint64_t* generator) noexcept nogil:
        self.release(0)
        self.level, self.tries, self.levels[0] = 0, 0, Level(0, random_bits(generator) >> 34, 0)

    cdef void release(self, size_t fixed) noexcept nogil:
        while self.fixed.size() > fixed:
            self.values[self.fixed.back()] = FREE
            self.fixed.pop_back()

    cdef bint solve(self, uint64_t* generator) except -1 nogil:
        """Go on to the next way of choosing edges that agree, and values for the atoms."""
        cdef Level* level
        while 0 <= self.level < self.count + self.atoms:
            level = &self.levels[self.level]
            self.release(level.fixed)
            if level.tried == self.options(self.level):
                self.level -= 1
                continue
            self.tries += 1
            if self.tries > TRIES_PER_PATIENCE * self.patience * (self.count + self.atoms):
                self.is_partial = self.has_given_up = True
                return False
            level.tried += 1
            if self.agrees(self.level):
                self.level += 1
                self.levels[self.level] = Level(0, random_bits(generator) >> 34, self.fixed.size())
        return self.level >= 0

    cdef inline int options(self, int level) noexcept nogil:
        return self.parts.edges.length(self.cells[self.states + level]) if level < self.count else 2

    cdef inline int option(self, int level) noexcept nogil:
        """The edge or the value in hand."""
        cdef int index = (self.levels[level].tried + self.levels[level].offset) % self.options(level)
        return self.parts.edges.first[self.cells[self.states + level]] + index if level < self.count else index

    cdef bint agrees(self, int level) except -1 nogil:
        cdef int cube, at
        if level >= self.count:
            return self.fix(self.observed[level - self.count], self.option(level))
        cube = self.parts.edges.links[self.option(level)].weight
        spend(self.meter, 4 + self.cubes.length(cube))
        for at in range(self.cubes.first[cube], self.cubes.first[cube + 1]):
            if not self.fix(self.cubes.links[at].item, self.cubes.links[at].weight != 0):
                return False
        return True

    cdef inline bint fix(self, int proposition, bint value) except -1 nogil:
        if self.values[proposition] == FREE:
            self.values[proposition] = value
            self.fixed.push_back(proposition)
        return self.values[proposition] == value

    cdef int solution(self) except -1 nogil:
        cdef int index
        self.record.clear()
        for index in range(self.count):
            self.record.push_back(self.option(index))
        for index in range(<int>self.fixed.size()):
            if self.values[self.fixed[index]]:
                self.record.push_back(self.fixed[index])
        return self.intern_record()

    cdef int action_of(self, int step) except -1 nogil:
        return 0

    cdef bint allows(self, int step) except -1 nogil:
        cdef int component, state
        self.steps.read(step, self.record)
        for component in range(self.count):
            state = self.cells[self.states + component]
            if not self.parts.edges.first[state] <= self.record[component] < self.parts.edges.first[state + 1]:
                return False
        return True

    cdef uint64_t valuation_on(self, int step) except? 1 nogil:
        cdef uint64_t valuation = 0
        cdef size_t i
        self.steps.read(step, self.record)
        for i in range(<size_t>self.count, self.record.size()):
            if self.atom_of[self.record[i]] != NONE:
                valuation ^= key_of_atom(self.atom_of[self.record[i]])
        return valuation

    cdef int list_true_atoms(self, int step, vector[int]& atoms) except -1 nogil:
        cdef size_t i
        self.steps.read(step, self.record)
        for i in range(<size_t>self.count, self.record.size()):
            if self.atom_of[self.record[i]] != NONE:
                atoms.push_back(self.atom_of[self.record[i]])
        return 0

    cdef int queue_servants(self, int duty, uint64_t salt) except -1 nogil:
        return self.enqueue(0)

    cdef object choice(self, int step):
        return ComponentSteps.choice(self, step)[self.count:]
