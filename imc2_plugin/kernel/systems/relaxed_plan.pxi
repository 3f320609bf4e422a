"""How a net could enable a transition if firing took nothing away, as in the planner FF (Hoffmann and Nebel, 2001)."""

# From agenda.pxi: NONE
# From net_structure.pxi: NetStructure, permits
# From rows.pxi: Link
# From steps.pxi: is_among

cimport cython
from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport IntMap, Meter, random_below, spend


@cython.final
cdef class RelaxedPlan:
    """A *want* is twice a place, plus 1 if it needs more tokens and 0 if it needs fewer."""

    cdef NetStructure net
    cdef Meter meter
    cdef IntMap shunned
    cdef vector[int] supporter  # for each want, the first transition that helps it
    cdef vector[int] rank  # for each transition, its place in `order`; or NONE if it can never be enabled
    cdef vector[int] order
    cdef vector[int64_t] lacking

    def __cinit__(self, NetStructure net not None, IntMap shunned not None, Meter meter not None):
        self.net, self.shunned, self.meter = net, shunned, meter

    cdef int make(self, const int64_t* tokens, const int64_t* lacking, vector[int]& enabled, uint64_t* generator,
                  int spread) except -1 nogil:
        """The next transition is one of the first `spread` that wait, so that plans differ."""
        cdef int done = 0, at, other, transition
        self.supporter.fill(2 * self.net.marking.size(), NONE)
        self.rank.fill(self.net.guards.count, NONE)
        self.lacking.assign(lacking, lacking + self.net.guards.count)
        self.order.copy(enabled)
        while done < <int>self.order.size():
            other = done + random_below(generator, min(spread, <int>self.order.size() - done))
            transition = self.order[other]
            self.order[other], self.rank[transition] = self.order[done], done
            done += 1
            if is_among(self.shunned, transition):
                continue
            for at in range(self.net.effects.first[transition], self.net.effects.first[transition + 1]):
                self.support(self.net.effects.links[at], transition, tokens)
            self.meter.work += 2 + self.net.effects.length(transition) // 2
        return spend(self.meter, (self.supporter.size() + self.rank.size()) // 8)

    cdef inline int support(self, Link effect, int transition, const int64_t* tokens) except -1 nogil:
        cdef int at, want = 2 * effect.item + (effect.weight > 0)
        cdef Link watcher
        if self.supporter[want] == NONE:
            self.supporter[want] = transition
            for at in range(self.net.watchers.first[effect.item], self.net.watchers.first[effect.item + 1]):
                watcher = self.net.watchers.links[at]
                if (watcher.weight > 0) == (effect.weight > 0) and not permits(watcher.weight, tokens[effect.item]):
                    self.lacking[watcher.item] -= 1
                    if self.lacking[watcher.item] == 0:
                        self.order.push_back(watcher.item)
            self.meter.work += self.net.watchers.length(effect.item) // 2
        return 0

    cdef int first_of(self, vector[int]& goals) noexcept nogil:
        cdef int found = NONE
        cdef size_t i
        if self.rank.empty():  # no plan has been made
            return NONE
        for i in range(goals.size()):
            if self.rank[goals[i]] != NONE and (found == NONE or self.rank[goals[i]] < self.rank[found]):
                found = goals[i]
        return found

    cdef int next_towards(self, int transition, const int64_t* tokens, uint64_t salt) noexcept nogil:
        """An enabled transition, found by going back over the supporters; or NONE if the plan is out of date."""
        cdef int at, supporter, chosen
        cdef Link guard
        cdef bint prefers_latest = salt & 4 == 0  # for half of all salts. Of several supporters, it takes the latest
        while transition != NONE:
            chosen = transition
            for at in range(self.net.guards.first[transition], self.net.guards.first[transition + 1]):
                guard = self.net.guards.links[at]
                if not permits(guard.weight, tokens[guard.item]):
                    supporter = self.supporter[2 * guard.item + (guard.weight > 0)]
                    if supporter == NONE or self.rank[supporter] >= self.rank[transition]:
                        return NONE
                    if chosen == transition or (self.rank[supporter] > self.rank[chosen]) == prefers_latest:
                        chosen = supporter
            self.meter.work += 1 + self.net.guards.length(transition)
            if chosen == transition:
                return NONE if is_among(self.shunned, transition) else transition
            transition = chosen
        return NONE
