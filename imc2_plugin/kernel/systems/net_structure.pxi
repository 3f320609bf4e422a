"""A Petri net, indexed both by its transitions and by its places."""

# From rows.pxi: Rows

cimport cython
from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport require, scramble


cdef inline bint permits(int64_t weight, int64_t tokens) noexcept nogil:
    """An inhibitor arc has a negative weight."""
    return tokens >= weight if weight > 0 else tokens < -weight


@cython.final
cdef class NetStructure:
    """What does not depend on the property. Threads share it."""

    cdef Rows guards, effects  # of each transition
    cdef Rows watchers, changers  # of each place
    cdef vector[int64_t] marking
    cdef vector[uint64_t] shifts  # the fingerprint is linear in the marking, so a transition adds a constant

    def __cinit__(self, marking, guards, effects):
        cdef int transition, at
        for tokens in marking:
            require(tokens >= 0, "marking")
            self.marking.push_back(tokens)
        self.guards, self.effects = Rows(guards, self.marking.size()), Rows(effects, self.marking.size())
        require(self.guards.count == self.effects.count, "net")
        self.watchers, self.changers = self.guards.transposed(), self.effects.transposed()
        self.shifts.resize(self.effects.count)
        for transition in range(self.effects.count):
            for at in range(self.effects.first[transition], self.effects.first[transition + 1]):
                self.shifts[transition] += (scramble(self.effects.links[at].item) | 1) * self.effects.links[at].weight

    @property
    def size(self):
        return self.marking.size() + self.guards.count + self.guards.links.size() + self.effects.links.size()
