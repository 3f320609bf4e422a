"""A deterministic automaton for B, built as far as it is asked for. Its states are called macrostates."""

# From buchi_form.pxi: BuchiForm

cimport cython
from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport (
    Condition, Edge, Graph, IntMap, Meter, Stepper, bytes_of, checked_number, colours_of, entry, gather, has_bit,
    pair_key, require, set_bit, spend, unite,
)

cdef enum:  # in place of a macrostate
    NO_RUN = -1
    SEVERAL_RUNS = -2


cdef struct Step:
    int letter
    int target
    int events  # what the step means for acceptance; each subclass has its own numbers
    int weight  # the number of states in the target


cdef class Determinization:
    cdef Stepper b
    cdef BuchiForm form  # that `b` steps in, or None if that is B itself
    cdef Meter meter
    cdef vector[Step] steps
    cdef IntMap step_numbers
    cdef int loaded
    cdef vector[int] states  # of the loaded macrostate

    cdef int prepare(self, Stepper b) except -1:
        self.b, self.meter, self.step_numbers, self.loaded = b, b.meter, IntMap(), -1
        return 0

    cdef int step(self, int macrostate, int letter) except -1 nogil:
        """An index into `steps`. Each step is worked out once, however many states of A meet it."""
        cdef int* number = entry(self.step_numbers, pair_key(macrostate, letter))
        cdef Step step = Step(letter, NO_RUN, 0, 0)
        if number[0] < 0:
            self.load(macrostate)
            self.find_successor(&step)
            self.steps.push_back(step)
            number[0] = checked_number(self.steps.size() - 1)
        return number[0]

    cdef int64_t memory(self) noexcept nogil:
        return self.steps.capacity() * sizeof(Step) + bytes_of(self.step_numbers)

    cdef int start(self, vector[int]& states) except -3 nogil:
        """The macrostate in which B starts from some states."""
        with gil:
            raise NotImplementedError

    cdef int load(self, int macrostate) except -1 nogil:
        with gil:
            raise NotImplementedError

    cdef int find_successor(self, Step* step) except -1 nogil:
        """Fill in the target and the events of a step from the loaded macrostate, if B has a run."""
        with gil:
            raise NotImplementedError

    cdef int reduce(self, vector[int]& states) except -1 nogil:
        """Drop states that add nothing to the language of a set. Returns False if the set cannot be followed."""
        with gil:
            raise NotImplementedError

    cdef int marks_of(self, int marks_of_a, Step step) except -1 nogil:
        """The marks of an arc of the product, for the emptiness check."""
        return marks_of_a

    cdef list slots(self):
        """For a certificate, those of the loaded macrostate: (name, runs, runs that have seen an accepting edge)."""
        return []


@cython.final
cdef class SingleRun(Determinization):
    """Follows a B that is deterministic already, under any condition. A macrostate is a state; events are marks."""

    cdef Condition of_a, joint
    cdef IntMap joint_marks
    cdef vector[int] taken

    def __cinit__(self, Graph a not None, Stepper b not None, Condition joint not None):
        """`joint` says that A accepts and B rejects. It has the colours of A, then those of B, and no mark set yet."""
        require(joint.colours == a.condition.colours + b.graph.condition.colours and not joint.mark_sets, "condition")
        self.prepare(b)
        self.of_a, self.joint, self.joint_marks = a.condition, joint, IntMap()

    cdef int start(self, vector[int]& states) except -3 nogil:
        return states[0]

    cdef int load(self, int macrostate) except -1 nogil:
        self.states.fill(1, macrostate)
        return 0

    cdef int find_successor(self, Step* step) except -1 nogil:
        cdef size_t i
        self.taken.clear()
        gather(self.b, self.states[0], step.letter, self.taken)
        if self.taken.empty():
            return 0
        cdef Edge edge = self.b.graph.edges[self.taken[0]], other
        step.target, step.events = edge.target, edge.marks
        for i in range(1, self.taken.size()):
            other = self.b.graph.edges[self.taken[i]]
            if other.target != edge.target or other.marks != edge.marks:
                step.target = SEVERAL_RUNS
        return 0

    cdef int reduce(self, vector[int]& states) except -1 nogil:
        return states.size() <= 1

    cdef int marks_of(self, int marks_of_a, Step step) except -1 nogil:
        cdef int* marks = entry(self.joint_marks, pair_key(marks_of_a, step.events))
        cdef uint64_t* colours
        cdef int colour
        if marks[0] < 0:
            self.joint.table.resize(self.joint.table.size() + self.joint.words)
            colours = &self.joint.table[self.joint.table.size() - self.joint.words]
            unite(colours, colours_of(self.of_a, marks_of_a), self.of_a.words)
            for colour in range(self.b.graph.condition.colours):
                if has_bit(colours_of(self.b.graph.condition, step.events), colour):
                    set_bit(colours, self.of_a.colours + colour)
            marks[0] = self.joint.mark_sets
            self.joint.mark_sets += 1
            spend(self.meter, self.joint.colours)
        return marks[0]

    cdef int64_t memory(self) noexcept nogil:
        return Determinization.memory(self) + self.joint.table.capacity() * sizeof(uint64_t)
