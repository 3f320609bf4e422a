"""The steps of a Petri net for the sweep. A question is about what an enabled transition flips."""

# From agenda.pxi: NONE
# From expander.pxi: Expander, SAVING_OF_THE_MEMO
# From net_steps.pxi: Interval, NetSteps
# From net_structure.pxi: NetStructure, permits
# From promela_code.pxi: ANY_INT
# From rows.pxi: Link, Rows
# From steps.pxi: Change

cimport cython
from libc.math cimport fabs
from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport spend


@cython.final
cdef class NetExpander(Expander):
    """A part is a place. Counts that do not fit into 31 bits, and sums that could overflow, make it `is_partial`."""

    cdef NetSteps source
    cdef NetStructure net
    cdef vector[int] tokens, read
    cdef Rows anchored  # for each place, the transitions that are tested only if it has a token; and last, all others
    cdef vector[uint64_t] counted_by  # for each transition, the atoms that count it
    cdef uint64_t counting  # the atoms that count some enabled transition

    def __cinit__(self, NetSteps source not None):
        cdef int transition, at, places = source.net.marking.size()
        self.set_up(source.atoms, source.meter)
        self.source, self.net = source, source.net
        source.valuation = 0
        for at in range(places):
            self.is_partial |= self.net.marking[at] > ANY_INT
            self.tokens.push_back(min(self.net.marking[at], <int64_t>ANY_INT))
        self.values = self.tokens.data()
        self.anchored = Rows([[(self.anchor_of(x), 0)] for x in range(self.net.guards.count)], places + 1).transposed()
        self.counted_by.resize(self.net.guards.count)
        for atom in range(self.atoms):
            for at in range(source.counted.first[atom], source.counted.first[atom + 1]):
                transition = source.counted.links[at].item
                self.counted_by[transition] |= 1ULL << atom
            self.is_partial |= self.total_weight(atom) > ANY_INT

    cdef int anchor_of(self, int transition) noexcept:
        """Of the places that it needs, one that few others do, since a shared one most often has a token."""
        cdef int at, place, anchor = NONE
        for at in range(self.net.guards.first[transition], self.net.guards.first[transition + 1]):
            place = self.net.guards.links[at].item
            if self.net.guards.links[at].weight > 0:
                if anchor == NONE or self.net.watchers.length(place) < self.net.watchers.length(anchor):
                    anchor = place
        return <int>self.net.marking.size() if anchor == NONE else anchor

    cdef double total_weight(self, int atom) noexcept:
        cdef double total = 0
        cdef int at
        for at in range(self.source.summands.first[atom], self.source.summands.first[atom + 1]):
            total += fabs(self.source.summands.links[at].weight)
        return total

    cdef int look_around(self) except -1 nogil:
        cdef int place, atom, places = self.tokens.size()
        self.counting = 0
        for place in range(0 if self.is_partial else places + 1):
            if place == places or self.values[place]:
                self.try_those_anchored_at(place)
        for atom in range(0 if self.is_partial else self.atoms):
            self.valuation |= <uint64_t>self.holds(atom) << atom
        self.work += places // 4 + self.source.summands.links.size() // 4 + self.atoms
        return 0

    cdef inline int try_those_anchored_at(self, int place) except -1 nogil:
        cdef int at, transition
        for at in range(self.anchored.first[place], self.anchored.first[place + 1]):
            transition = self.anchored.links[at].item
            if self.is_enabled(transition):
                self.counting |= self.counted_by[transition]
                self.ask(transition, transition, 1)
        self.work += self.anchored.length(place)
        return 0

    cdef inline bint is_enabled(self, int transition) noexcept nogil:
        cdef int at
        for at in range(self.net.guards.first[transition], self.net.guards.first[transition + 1]):
            if not permits(self.net.guards.links[at].weight, self.values[self.net.guards.links[at].item]):
                return False
        return True

    cdef inline bint holds(self, int atom) noexcept nogil:
        """An atom that counts transitions asks only whether there is one."""
        cdef Interval interval = self.source.intervals[atom]
        cdef int64_t total = self.counting >> atom & 1
        cdef int at
        for at in range(self.source.summands.first[atom], self.source.summands.first[atom + 1]):
            total += self.source.summands.links[at].weight * self.values[self.source.summands.links[at].item]
        return (interval.low <= total <= interval.high) != interval.negated

    cdef int work_out(self, int transition, int index) except -1 nogil:
        cdef Link effect
        cdef int at, old
        self.read.clear()
        for at in range(self.net.effects.first[transition], self.net.effects.first[transition + 1]):
            effect = self.net.effects.links[at]
            old = self.values[effect.item]
            self.read.push_back(effect.item)
            if effect.weight > ANY_INT - old:
                self.is_partial = True
            else:
                self.changes.push_back(Change(effect.item, old ^ (old + effect.weight)))
        self.add_step(self.source.valuation_on(transition))
        self.parts_read, self.count_read = self.read.data(), self.read.size()
        spend(self.meter, SAVING_OF_THE_MEMO * self.read.size())
        return 1
