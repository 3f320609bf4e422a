"""Lets Python move a system by hand, so that the tests can hold each step against the system's cursor."""

# From steps.pxi: STUTTER, Steps, depth_of

cimport cython

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport listed, require


@cython.final
cdef class Probe:
    cdef Steps steps
    cdef vector[int] offered

    def __cinit__(self, Steps steps not None):
        self.steps = steps
        steps.begin(0)

    @property
    def true_atoms(self):
        return self.steps.letters[self.steps.letter(STUTTER)]

    @property
    def duties(self):
        return listed(self.steps.duties.members)

    def choices(self):
        cdef size_t i
        self.offered.clear()
        for i in range(self.steps.enabled.members.size()):
            self.steps.list_steps(self.steps.enabled.members[i], self.offered)
        return [self.steps.choice(step) for step in self.offered]

    def take(self, size_t index):
        """One of the last `choices`."""
        require(index < self.offered.size() and self.steps.allows(self.offered[index]), "step")
        self.steps.take(self.offered[index])

    def undo(self):
        require(depth_of(self.steps) > 0, "step")
        self.steps.undo()
