"""Chooses the transitions of a net that are enough in a marking. The twin of `checker.systems.net_stubborn`.

An enabled transition pulls in those that could disable it, and those that it could disable. A disabled one pulls in
those that could meet one of the guards that it lacks. A set that pulls in nothing else is stubborn (Valmari, 1990).
"""

# From agenda.pxi: NONE
# From net_steps.pxi: NetSteps
# From net_structure.pxi: NetStructure
# From rows.pxi: Link, Rows
# From stubborn_sets.pxi: StubbornSets

cimport cython
from libc.stdint cimport int64_t
from libcpp.algorithm cimport sort

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport read_indices, require, spend

cdef enum:  # the transitions around a place
    RAISERS
    LOWERERS
    NEEDERS
    INHIBITED
    GROUPS_OF_A_PLACE

cdef enum:
    MOST_SEEDS = 16


@cython.final
cdef class NetStubbornSets(StubbornSets):
    cdef NetSteps net_steps
    cdef NetStructure net
    cdef Rows groups  # of each place
    cdef vector[int] is_visible, seeds, members, best
    cdef vector[int64_t] joined_in, pulled_in, spent_in  # the last closure, or choice, in which that happened
    cdef int64_t closures, choices

    def __cinit__(self, NetSteps steps not None, is_visible, bint is_of_deadlocks):
        self.set_up(steps, is_of_deadlocks)
        self.net_steps, self.net = steps, steps.net
        read_indices(is_visible, 0, 2, self.is_visible)
        require(self.is_visible.size() == <size_t>self.net.guards.count, "transition")
        self.groups = Rows((), self.net.guards.count)
        for place in range(<int>self.net.marking.size()):
            self.add_group(self.net.changers, place, True)
            self.add_group(self.net.changers, place, False)
            self.add_group(self.net.watchers, place, True)
            self.add_group(self.net.watchers, place, False)
        self.is_chosen.resize(self.net.guards.count)
        self.joined_in.resize(self.net.guards.count)
        self.spent_in.resize(self.net.guards.count)
        self.pulled_in.resize(GROUPS_OF_A_PLACE * self.net.marking.size())

    cdef int add_group(self, Rows rows, int place, bint is_positive) except -1:
        cdef int at
        for at in range(rows.first[place], rows.first[place + 1]):
            if (rows.links[at].weight > 0) == is_positive:
                self.groups.links.push_back(rows.links[at])
        self.groups.first.push_back(self.groups.links.size())
        return spend(self.steps.meter, 1 + rows.length(place))

    cdef bint choose(self) except -1 nogil:
        cdef int size, enabled = self.steps.enabled.members.size(), smallest = enabled, tried = 0
        cdef size_t i
        self.mark_best(False)
        self.choices += 1
        self.seeds.copy(self.steps.enabled.members)
        sort(self.seeds.data(), self.seeds.data() + self.seeds.size())
        for i in range(self.seeds.size()):
            if smallest > 1 and tried < MOST_SEEDS and not self.is_visible[self.seeds[i]]:
                size, tried = self.close_over(self.seeds[i], smallest), tried + 1
                self.spent_in[self.seeds[i]] = self.choices
                if size < smallest:
                    smallest = size
                    self.best.swap(self.members)
        self.mark_best(True)
        self.actions_enabled += enabled
        self.actions_chosen += smallest
        spend(self.steps.meter, 2 * enabled)
        return smallest < enabled

    cdef inline void mark_best(self, bint is_chosen) noexcept nogil:
        cdef size_t i
        for i in range(self.best.size()):
            self.is_chosen[self.best[i]] = is_chosen

    cdef inline int close_over(self, int seed, int limit) except -1 nogil:
        """The number of its enabled members. The limit if it reaches that, a visible step, or an earlier seed."""
        cdef int transition, enabled = 0
        cdef size_t at = 0
        self.closures += 1
        self.members.fill(1, seed)
        self.joined_in[seed] = self.closures
        while at < self.members.size():
            transition = self.members[at]
            at += 1
            if not self.steps.enabled.has(transition):
                self.pull_in(self.cheapest_remedy(transition))
                continue
            enabled += 1
            if enabled >= limit or self.is_visible[transition] or self.spent_in[transition] == self.choices:
                return limit
            self.pull_in_rivals(transition)
        return enabled

    cdef inline int pull_in_rivals(self, int transition) except -1 nogil:
        cdef int at
        cdef Link arc
        for at in range(self.net.guards.first[transition], self.net.guards.first[transition + 1]):
            arc = self.net.guards.links[at]
            self.pull_in(GROUPS_OF_A_PLACE * arc.item + (LOWERERS if arc.weight > 0 else RAISERS))
        for at in range(self.net.effects.first[transition], self.net.effects.first[transition + 1]):
            arc = self.net.effects.links[at]
            self.pull_in(GROUPS_OF_A_PLACE * arc.item + (INHIBITED if arc.weight > 0 else NEEDERS))
        return 0

    cdef inline int cheapest_remedy(self, int transition) except -1 nogil:
        """The smallest group of which one has to fire before this transition can."""
        cdef int at, group, cheapest = NONE
        cdef Link guard
        for at in range(self.net.guards.first[transition], self.net.guards.first[transition + 1]):
            guard = self.net.guards.links[at]
            group = GROUPS_OF_A_PLACE * guard.item + (RAISERS if guard.weight > 0 else LOWERERS)
            if not self.net_steps.is_met(guard) and (cheapest == NONE or self.cost(group) < self.cost(cheapest)):
                cheapest = group
        spend(self.steps.meter, 1 + self.net.guards.length(transition) // 2)
        return cheapest

    cdef inline int cost(self, int group) noexcept nogil:
        return 0 if self.pulled_in[group] == self.closures else self.groups.length(group)

    cdef inline int pull_in(self, int group) except -1 nogil:
        cdef int at, transition
        if self.pulled_in[group] == self.closures:
            return 0
        self.pulled_in[group] = self.closures
        for at in range(self.groups.first[group], self.groups.first[group + 1]):
            transition = self.groups.links[at].item
            if self.joined_in[transition] != self.closures:
                self.joined_in[transition] = self.closures
                self.members.push_back(transition)
        return spend(self.steps.meter, 1 + self.groups.length(group) // 2)
