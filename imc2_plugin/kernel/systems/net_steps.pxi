"""The steps of a Petri net. Each costs only what it touches."""

# From agenda.pxi: NONE
# From net_structure.pxi: NetStructure, permits
# From relaxed_plan.pxi: RelaxedPlan
# From rows.pxi: Link, Rows
# From steps.pxi: Change, STUTTER, Steps, depth_of, key_of_atom, overwrite

cimport cython
from libc.math cimport fabs
from libc.stdint cimport INT64_MAX, int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport Meter, require, scramble


class CountOverflowError(Exception):
    """Its argument is the place whose tokens, or a sum with them, no longer fit into 64 bits."""


cdef struct Interval:
    int64_t low, high
    bint negated


cdef inline bint overflows(int64_t total, int64_t more) noexcept nogil:
    return total > INT64_MAX - more if more > 0 else total < -INT64_MAX - more


cdef int refuse_count(int place) except -1 nogil:
    with gil:
        raise CountOverflowError(place)


@cython.final
cdef class NetSteps(Steps):
    """An atom says that a sum lies in an interval. It sums tokens, or else it counts enabled transitions.

    An atom about firing has an empty interval, and so is false of each marking. A step can add it to its letter.
    """

    cdef NetStructure net
    cdef RelaxedPlan relaxed
    cdef Rows summands, counted  # of each atom: places, and transitions
    cdef Rows sums_of_place, sums_of_transition
    cdef Rows firing, atoms_fired  # the transitions of each atom, and the other way round; or None
    cdef vector[Interval] intervals
    cdef int sums, tokens, lacking  # where their cells start. A transition lacks the guards that do not permit it
    cdef vector[int] touched

    def __cinit__(self, NetStructure net not None, summands, counted, intervals, bint is_fair, Meter meter not None):
        cdef int places = net.marking.size(), transitions = net.guards.count, place, transition, at
        self.net = net
        for low, high, negated in intervals:
            self.intervals.push_back(Interval(low, high, negated))
        self.set_up(transitions, self.intervals.size(), self.intervals.size() + places + transitions, meter)
        self.relaxed = RelaxedPlan(net, self.shunned, meter)
        self.sums, self.tokens, self.lacking = self.atoms, 2 * self.atoms, 2 * self.atoms + places
        self.summands, self.counted = Rows(summands, places), Rows(counted, transitions)
        require(self.summands.count == self.counted.count == self.atoms, "atom")
        self.sums_of_place, self.sums_of_transition = self.summands.transposed(), self.counted.transposed()
        if is_fair:
            self.duties, self.has_duties = self.enabled, True
        for at in range(self.atoms):
            self.set_sum(at, 0)
        for place in range(places):
            self.cells[self.tokens + place] = net.marking[place]
            self.add_to_sums(place, net.marking[place])
        for transition in range(transitions):
            for at in range(net.guards.first[transition], net.guards.first[transition + 1]):
                self.cells[self.lacking + transition] += not self.is_met(net.guards.links[at])
            self.settle(transition, 0)

    def observe_firing(self, firing):
        self.firing = Rows(firing, self.net.guards.count)
        require(self.firing.count == self.atoms, "atom")
        self.atoms_fired = self.firing.transposed()

    cdef uint64_t valuation_on(self, int step) except? 1 nogil:
        cdef uint64_t valuation = self.valuation
        cdef int at
        if self.firing is not None and step != STUTTER:
            for at in range(self.atoms_fired.first[step], self.atoms_fired.first[step + 1]):
                valuation ^= key_of_atom(self.atoms_fired.links[at].item)
        return valuation

    cdef int list_true_atoms(self, int step, vector[int]& atoms) except -1 nogil:
        cdef int at
        if self.firing is not None and step != STUTTER:
            for at in range(self.atoms_fired.first[step], self.atoms_fired.first[step + 1]):
                atoms.push_back(self.atoms_fired.links[at].item)
        return Steps.list_true_atoms(self, step, atoms)

    cdef inline bint is_met(self, Link guard) noexcept nogil:
        return permits(guard.weight, self.cells[self.tokens + guard.item])

    cdef int start(self, uint64_t seed) except -1 nogil:
        self.relaxed.rank.clear()
        return 0

    cdef int apply(self, int step) except -1 nogil:
        cdef int at, now = depth_of(self)
        self.touched.clear()
        for at in range(self.net.effects.first[step], self.net.effects.first[step + 1]):
            self.change(self.net.effects.links[at].item, self.net.effects.links[at].weight)
        self.enabled.renew(step, now)
        for at in range(<int>self.touched.size()):
            self.settle(self.touched[at], now)
        self.fingerprint += self.net.shifts[step]
        return 0

    cdef int list_changes(self, int step, vector[Change]& changes) except -1 nogil:
        cdef int at
        cdef Link effect
        cdef int64_t old
        for at in range(self.net.effects.first[step], self.net.effects.first[step + 1]):
            effect = self.net.effects.links[at]
            old = self.cells[self.tokens + effect.item]
            if overflows(old, effect.weight):
                refuse_count(effect.item)
            changes.push_back(Change(effect.item, old ^ (old + effect.weight)))
        return 0

    cdef inline int change(self, int place, int64_t more) except -1 nogil:
        cdef int64_t old = self.cells[self.tokens + place], new, lacks
        cdef int at
        cdef Link watcher
        if overflows(old, more):
            refuse_count(place)
        new = old + more
        overwrite(self, self.tokens + place, new)
        for at in range(self.net.watchers.first[place], self.net.watchers.first[place + 1]):
            watcher = self.net.watchers.links[at]
            if permits(watcher.weight, old) != permits(watcher.weight, new):
                lacks = self.cells[self.lacking + watcher.item] + (-1 if permits(watcher.weight, new) else 1)
                overwrite(self, self.lacking + watcher.item, lacks)
                if lacks <= 1:
                    self.touched.push_back(watcher.item)
        self.meter.work += 1 + self.net.watchers.length(place) // 2
        return self.add_to_sums(place, more)

    cdef inline int settle(self, int transition, int now) except -1 nogil:
        cdef bint is_enabled = self.cells[self.lacking + transition] == 0
        cdef int at, atom
        if is_enabled != self.enabled.has(transition):
            self.enabled.put(transition, is_enabled, now)
            for at in range(self.sums_of_transition.first[transition], self.sums_of_transition.first[transition + 1]):
                atom = self.sums_of_transition.links[at].item
                self.set_sum(atom, self.cells[self.sums + atom] + (1 if is_enabled else -1))
        return 0

    cdef inline int add_to_sums(self, int place, int64_t more) except -1 nogil:
        cdef int at
        cdef Link term
        for at in range(self.sums_of_place.first[place], self.sums_of_place.first[place + 1]):
            term = self.sums_of_place.links[at]
            if fabs(<double>term.weight * more) > 2.0 ** 62 and magnitude(term.weight) > INT64_MAX // magnitude(more):
                refuse_count(place)
            if overflows(self.cells[self.sums + term.item], term.weight * more):
                refuse_count(place)
            self.set_sum(term.item, self.cells[self.sums + term.item] + term.weight * more)
        return 0

    cdef inline int set_sum(self, int atom, int64_t total) except -1 nogil:
        cdef Interval interval = self.intervals[atom]
        overwrite(self, self.sums + atom, total)
        return self.set_atom(atom, (interval.low <= total <= interval.high) != interval.negated)

    cdef int queue_helpers(self, int literal, uint64_t salt) except -1 nogil:
        """With an odd salt, it keeps to one of the atom's places or transitions."""
        cdef int atom = literal >> 1, at, guard
        cdef Interval interval = self.intervals[atom]
        cdef int64_t total = self.cells[self.sums + atom]
        cdef bint must_rise = total < interval.low or (total <= interval.high and interval.high < INT64_MAX)
        cdef Link link
        cdef int first = self.summands.first[atom], count = self.summands.length(atom)
        if self.firing is not None and literal & 1:
            for at in range(self.firing.first[atom], self.firing.first[atom + 1]):
                self.enqueue(self.firing.links[at].item)
        if salt & 1 and count:
            first, count = first + (salt >> 1) % count, 1
        for at in range(first, first + count):
            link = self.summands.links[at]
            self.queue_changers(link.item, must_rise == (link.weight > 0))
        first, count = self.counted.first[atom], self.counted.length(atom)
        if salt & 1 and count and must_rise:
            first, count = first + (salt >> 1) % count, 1
        self.meter.work += count
        for at in range(first, first + count):
            link = self.counted.links[at]
            if must_rise:
                self.enqueue(link.item)
            elif self.enabled.has(link.item):
                for guard in range(self.net.guards.first[link.item], self.net.guards.first[link.item + 1]):
                    self.queue_changers(self.net.guards.links[guard].item, self.net.guards.links[guard].weight < 0)
        return 0

    cdef int queue_way_home(self, uint64_t salt) except -1 nogil:
        cdef int places = self.net.marking.size(), first = (salt >> 34) % max(places, 1), index, place
        cdef int64_t tokens
        for index in range(places):
            place = first + index - places * (first + index >= places)
            tokens = self.cells[self.tokens + place]
            if tokens > self.net.marking[place] or (tokens < self.net.marking[place] and salt & 8):
                self.queue_changers(place, tokens < self.net.marking[place])
                if not self.queue.empty():
                    break
            self.meter.work += index & 3 == 0
        return 0

    cdef int queue_causes(self, int action, uint64_t salt) except -1 nogil:
        """With the second bit of the salt, it keeps to one of the places that are lacking."""
        cdef int first = self.net.guards.first[action], count = self.net.guards.length(action), index
        cdef Link guard
        cdef int offset = scramble(salt + action) >> 34
        self.meter.work += count
        for index in range(count):
            guard = self.net.guards.links[first + (index + offset) % count]
            if not self.is_met(guard):
                self.queue_changers(guard.item, guard.weight > 0)
                if salt & 2:
                    break
        return 0

    cdef int plan(self, uint64_t* generator, uint64_t salt) except -2 nogil:
        cdef const int64_t* tokens = self.cells.data() + self.tokens
        cdef int found = self.relaxed.next_towards(self.relaxed.first_of(self.queue), tokens, salt)
        if found != NONE or self.queue.empty():
            return found
        cdef int spread = 2 << 2 * (salt >> 62)
        self.relaxed.make(tokens, self.cells.data() + self.lacking, self.enabled.members, generator, spread)
        return self.relaxed.next_towards(self.relaxed.first_of(self.queue), tokens, salt)

    cdef inline int queue_changers(self, int place, bint must_rise) except -1 nogil:
        cdef int at
        for at in range(self.net.changers.first[place], self.net.changers.first[place + 1]):
            if (self.net.changers.links[at].weight > 0) == must_rise:
                self.enqueue(self.net.changers.links[at].item)
        self.meter.work += self.net.changers.length(place) // 2
        return 0


cdef inline int64_t magnitude(int64_t value) noexcept nogil:
    return -value if value < 0 else value
