"""Accepting cycles under conditions with Fin.

An accepting subgraph is a strongly connected set of arcs whose colours satisfy the condition. The search
follows Baier, Blahoudek, Duret-Lutz, Klein, Müller and Strejček, "Generic Emptiness Check for Fun and
Profit" (ATVA 2019). It is polynomial for Rabin, Streett and parity; the general problem is NP-complete.
"""

# From bit_sets.pxd: clear_bit, has_bit, overlap, set_bit, unite
# From condition.pxd: Condition, colours_of, disjunct_holds
# From meter.pxd: Meter, afford, spend
# From sccs.pxd: find_sccs

from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.support.errors import InputError

cdef enum:
    EXPONENTIAL_WORK = 200_000_000  # allowed over the life of a check, beyond a polynomial share for each call


cdef class EmptinessCheck:
    def __cinit__(self, Condition condition not None, Meter meter not None):
        self.condition, self.meter = condition, meter
        self.allowance = EXPONENTIAL_WORK
        meter.weigh(condition.branches.size() + condition.words)

    cdef int find(self, vector[Arc]& arcs, size_t most) except -1 nogil:
        """Fill `subgraphs` and `colour_sets` with up to `most` subgraphs, and with at least one if there is any."""
        cdef int64_t program = min(<int64_t>self.condition.branches.size(), 4096), before
        cdef int64_t share = program * (16 * <int64_t>arcs.size() + 4 * program)
        cdef int64_t enough = self.meter.work + share
        cdef size_t i
        self.allowance += share
        self.subgraphs.clear()
        self.colour_sets.clear()
        for i in range(self.condition.disjuncts.size()):
            self.pending.clear()
            self.conceded.clear()
            self.pending_arcs = 0
            self.given_up.fill(self.condition.words, 0)
            self.banned.fill(self.condition.words, 0)
            self.split(arcs)
            while not self.pending.empty():
                before = self.meter.work
                self.examine(self.condition.disjuncts[i])
                self.allowance -= self.meter.work - before
                if self.subgraphs.size() >= most or (self.subgraphs.size() and self.meter.work > enough):
                    return self.subgraphs.size()
                if self.allowance < 0:
                    with gil:
                        raise InputError("the acceptance condition is too hard to decide on this automaton")
        return self.subgraphs.size()

    cdef int examine(self, int disjunct) except -1 nogil:
        """Take one SCC off the stack: keep it as accepting, drop it, or replace it by smaller tasks."""
        cdef int words = self.condition.words, colour
        cdef size_t i
        cdef bint forced = False
        self.current.swap(self.pending.back())
        self.pending.pop_back()
        self.pending_arcs -= self.current.size()
        self.given_up.assign(self.conceded.end() - words, self.conceded.end())
        self.conceded.resize(self.conceded.size() - words)
        self.present.fill(words, 0)
        self.banned.fill(words, 0)
        for i in range(self.current.size()):
            unite(self.present.data(), colours_of(self.condition, self.current[i].marks), words)
            spend(self.meter, 1)
        spend(self.meter, self.condition.branches.size())
        cdef uint64_t* present = self.present.data()
        cdef uint64_t* given_up = self.given_up.data()
        if disjunct_holds(self.condition, disjunct, present, present):
            if self.narrow(self.current):
                return self.split(self.current)
            self.subgraphs.push_back(self.current)
            self.colour_sets.insert(self.colour_sets.end(), self.present.begin(), self.present.end())
            return 0
        if not disjunct_holds(self.condition, disjunct, present, given_up):
            return 0
        for colour in range(self.condition.colours):
            if self.may_avoid(colour):
                spend(self.meter, self.condition.branches.size() // 4)
                set_bit(given_up, colour)
                if not disjunct_holds(self.condition, disjunct, present, given_up):
                    set_bit(self.banned.data(), colour)
                    forced = True
                clear_bit(given_up, colour)
        if not forced:  # a cycle either avoids this colour or gives up its Fin
            colour = self.deciding_colour(disjunct)
            set_bit(self.banned.data(), colour)
            self.pending_arcs += self.current.size()
            afford(self.meter, (self.pending_arcs - self.current.size()) * sizeof(Arc))  # beyond the one copy
            self.pending.push_back(self.current)
            self.conceded.insert(self.conceded.end(), self.given_up.begin(), self.given_up.end())
            set_bit(&self.conceded[self.conceded.size() - words], colour)
        return self.split(self.current)

    cdef int narrow(self, vector[Arc]& arcs) except -1 nogil:
        """A subclass that asks more of a cycle removes arcs that none of its cycles takes, and says whether it did."""
        return False

    cdef int without_banned(self, int marks) except -2 nogil:
        """The marks that are left of an arc with a banned colour, or -1. In a subclass an arc may have a choice."""
        return -1

    cdef bint may_avoid(self, int colour) noexcept nogil:
        return (
            has_bit(self.present.data(), colour)
            and has_bit(self.condition.in_fin.data(), colour)
            and not has_bit(self.given_up.data(), colour)
        )

    cdef int deciding_colour(self, int node) noexcept nogil:
        """The first Fin on which the hopeful evaluation, which succeeds, parts from the real one."""
        cdef int variable, colour = 0
        cdef bint value
        while node > 1:
            variable = self.condition.branches[node].variable
            colour = variable >> 1
            if variable & 1 and self.may_avoid(colour):
                break
            value = not has_bit(self.given_up.data(), colour) if variable & 1 else has_bit(self.present.data(), colour)
            node = self.condition.branches[node].high if value else self.condition.branches[node].low
        return colour

    cdef int split(self, vector[Arc]& arcs) except -1 nogil:
        """Push the SCCs that are left once the arcs with a banned colour are gone."""
        cdef size_t i
        cdef int state, part
        cdef Arc arc
        for i in range(self.numbered.size()):
            self.local[self.numbered[i]] = -1
        self.numbered.clear()
        self.roots.clear()
        self.kept.clear()
        for i in range(arcs.size()):
            arc = arcs[i]
            if overlap(colours_of(self.condition, arc.marks), self.banned.data(), self.condition.words):
                arc.marks = self.without_banned(arc.marks)
            if arc.marks >= 0:
                self.kept.push_back(arc)
                self.number(arc.source)
                self.number(arc.target)
            spend(self.meter, 3)
        spend(self.meter, 8)
        self.first.fill(self.roots.size() + 1, 0)
        for i in range(self.kept.size()):
            self.first[self.local[self.kept[i].source]] += 1
        for i in range(self.roots.size()):
            self.first[i + 1] += self.first[i]
        self.edges.resize(self.kept.size())
        for i in range(self.kept.size()):
            state = self.local[self.kept[i].source]
            self.first[state] -= 1
            self.edges[self.first[state]].target = self.local[self.kept[i].target]
        part = find_sccs(self.first, self.edges, self.roots, self.scc, self.order, self.meter)
        self.place.fill(part, -1)
        for i in range(self.kept.size()):
            part = self.scc[self.local[self.kept[i].source]]
            if part == self.scc[self.local[self.kept[i].target]]:
                if self.place[part] < 0:
                    self.place[part] = self.pending.size()
                    self.pending.resize(self.pending.size() + 1)
                    self.conceded.insert(self.conceded.end(), self.given_up.begin(), self.given_up.end())
                    afford(self.meter, self.conceded.size() * sizeof(uint64_t))
                self.pending[self.place[part]].push_back(self.kept[i])
                self.pending_arcs += 1
            spend(self.meter, 1)
        return 0

    cdef int number(self, int state) except -1 nogil:
        if <size_t>state >= self.local.size():
            self.local.resize(state + 1, -1)
        if self.local[state] < 0:
            self.local[state] = self.roots.size()
            self.roots.push_back(self.local[state])
            self.numbered.push_back(state)
        return 0
