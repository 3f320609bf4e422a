"""A depth-first search of the product of a system and a monitor, with Couvreur's test for a cycle (FM 1999).

A *root* stands for nodes that are known to be strongly connected. They hold a violation if nothing is owed by all of
their arcs, and if no duty is open on all of them.
"""

# From agenda.pxi: NONE
# From monitor.pxi: EVERYTHING_OWED, Monitor, NOTHING_OWED
# From steps.pxi: STUTTER, Steps
# From strong_fairness.pxi: StrongFairness
# From tour.pxi: ProductArc, Tour

cimport cython
from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport checked_number

cpdef enum Outcome:
    GAVE_UP
    EXHAUSTED  # which is a proof only from the exhaustive search, as fingerprints can collide
    FOUND
    FAILED  # with an exception


cdef enum:  # the factor by which the arcs of a root have to grow before strong fairness is judged again
    WHEN_DOUBLED = 2
    WHEN_GROWN = 1


cdef struct Frame:
    int node
    int arc  # the last that was taken from it


cdef struct Root:
    int node, depth
    int owed  # by all the arcs inside
    int owed_on_entry  # by the arc that leads to its node
    int first_arc  # those from here on are inside
    size_t first_clearing  # those from here on were made since it was entered
    int arcs_judged  # by `StrongFairness`


cdef struct Clearing:  # what an entry of `served_by` was before, so that it can be put back
    int duty
    int before


@cython.final
cdef class Run:
    """A stem and a loop. An empty loop is a deadlock, unless the stem `is_enough`."""

    cdef uint64_t seed  # of its start
    cdef vector[int] stem, loop
    cdef bint is_enough

    cdef inline size_t length(self) noexcept nogil:
        return self.stem.size() + self.loop.size()

    cdef int copy(self, Run other) except -1 nogil:
        self.seed, self.is_enough = other.seed, other.is_enough
        self.stem.copy(other.stem)
        self.loop.copy(other.loop)
        return 0


cdef class CycleSearch:
    """A subclass numbers the nodes, from 0 in the order of their discovery, and chooses the arcs."""

    cdef Steps steps
    cdef Monitor monitor
    cdef Tour tour
    cdef StrongFairness strong  # or None
    cdef readonly Run run  # after FOUND
    cdef size_t most_bytes
    cdef vector[char] is_live  # for each node: false once all that it reaches has been searched
    cdef vector[int] live
    cdef vector[Frame] frames
    cdef vector[Root] roots
    cdef vector[ProductArc] arcs  # between live nodes
    cdef vector[int] served_by  # for each duty, an arc that served it and is no longer on the path
    cdef vector[Clearing] clearings

    def __cinit__(self, Steps steps not None, Monitor monitor not None, size_t most_bytes, *_):
        self.steps, self.monitor, self.most_bytes = steps, monitor, most_bytes
        self.tour, self.run = Tour(steps.meter), Run()
        self.strong = StrongFairness(steps, monitor) if steps.is_strongly_fair else None

    cdef int begin(self, uint64_t seed) except -1 nogil:
        """Put the system into an initial state, with no path."""
        self.run.seed = seed
        self.forget_clearings(0)
        self.live.clear()
        self.frames.clear()
        self.roots.clear()
        self.arcs.clear()
        return self.steps.begin(seed)

    cdef size_t memory(self) noexcept nogil:
        return (
            self.steps.memory() + self.is_live.size() + self.live.size() * sizeof(int)
            + self.frames.size() * sizeof(Frame) + self.roots.size() * sizeof(Root)
            + self.arcs.size() * sizeof(ProductArc) + self.clearings.size() * sizeof(Clearing)
            + (0 if self.strong is None else self.strong.memory() + 4 * self.arcs.size() * sizeof(ProductArc))
        )

    cdef int descend(self, int step, int owed) except -1 nogil:
        """To a new node, by a step that has been taken."""
        cdef int node = self.is_live.size()
        if not self.frames.empty():
            self.add_arc(step, owed, node)
        if self.strong is not None:
            self.strong.note(node)
        self.is_live.push_back(True)
        self.live.push_back(node)
        self.roots.push_back(
            Root(node, self.frames.size(), EVERYTHING_OWED, owed, self.arcs.size(), self.clearings.size(), 0)
        )
        self.frames.push_back(Frame(node, NONE))
        return 0

    cdef int add_arc(self, int step, int owed, int target) except -1 nogil:
        self.frames.back().arc = checked_number(self.arcs.size())
        self.arcs.push_back(ProductArc(self.frames.back().node, target, step, owed))
        return 0

    cdef bint close(self, int step, int owed, int target) except -1 nogil:
        """Whether an arc to a live node completes a violation. If there are duties, its step has been taken."""
        self.add_arc(step, owed, target)
        while self.roots.back().node > target:
            owed = self.monitor.meet(self.monitor.meet(owed, self.roots.back().owed), self.roots.back().owed_on_entry)
            self.roots.pop_back()
        owed = self.roots.back().owed = self.monitor.meet(owed, self.roots.back().owed)
        if owed == NOTHING_OWED and self.open_duty() == NONE:
            if self.strong is not None:
                return self.has_strongly_fair_loop(WHEN_DOUBLED)
            self.spell_stem(self.roots.back().depth)
            self.spell_loop()
            return True
        return False

    cdef int retreat(self) except -1 nogil:
        cdef int node = self.frames.back().node
        self.frames.pop_back()
        if self.roots.back().node != node:
            return self.step_back()
        while not self.live.empty() and self.live.back() >= node:
            self.is_live[self.live.back()] = False
            self.live.pop_back()
        self.forget_clearings(self.roots.back().first_clearing)
        if not self.frames.empty():
            self.arcs.resize(self.roots.back().first_arc - 1)
            self.steps.undo()
        self.roots.pop_back()
        return 0

    cdef int step_back(self) except -1 nogil:
        """Undo the step of an arc whose two ends both belong to the last root.

        If that step has opened, closed or renewed a duty, then the duty is not open on all the arcs of the root. The
        path is about to forget that, so the arc is noted as one that serves the duty.
        """
        cdef size_t i
        cdef int duty, arc = self.frames.back().arc
        if self.served_by.size() < self.steps.duties.seats.size():
            self.served_by.resize(self.steps.duties.seats.size(), NONE)
        for i in range(self.steps.history.back().duties, self.steps.duties.edits.size()):
            duty = self.steps.duties.edits[i].item
            if self.served_by[duty] < self.roots.back().first_arc:
                self.clearings.push_back(Clearing(duty, self.served_by[duty]))
                self.served_by[duty] = arc
        return self.steps.undo()

    cdef void forget_clearings(self, size_t size) noexcept nogil:
        while self.clearings.size() > size:
            self.served_by[self.clearings.back().duty] = self.clearings.back().before
            self.clearings.pop_back()

    cdef int open_duty(self) noexcept nogil:
        """One that is open on all the arcs of the last root, or NONE."""
        cdef int duty = self.steps.duties.oldest()
        while duty != NONE and self.steps.duties.seat(duty).since <= self.roots.back().depth:
            if <size_t>duty >= self.served_by.size() or self.served_by[duty] < self.roots.back().first_arc:
                return duty
            duty = self.steps.duties.seat(duty).newer
            self.steps.meter.work += 1
        return NONE

    cdef int spell_stem(self, int depth) except -1 nogil:
        cdef int index, step
        self.run.stem.clear()
        self.run.loop.clear()
        self.run.is_enough = True
        for index in range(depth):
            step = self.arcs[self.frames[index].arc].step
            if step == STUTTER:
                self.run.is_enough = False
            else:
                self.run.stem.push_back(step)
        return 0

    cdef int spell_loop(self) except -1 nogil:
        cdef Root root = self.roots.back()
        cdef int arc, since, duty, owed = self.arcs.back().owed
        cdef size_t i
        self.run.is_enough = False
        if self.arcs.back().step == STUTTER:
            return 0
        self.tour.waypoints.fill(1, self.arcs.size() - 1)
        for arc in range(root.first_arc, <int>self.arcs.size()):
            if self.monitor.meet(owed, self.arcs[arc].owed) != owed:
                owed = self.monitor.meet(owed, self.arcs[arc].owed)
                self.tour.waypoints.push_back(arc)
        for i in range(self.steps.duties.members.size()):
            duty = self.steps.duties.members[i]
            since = self.steps.duties.seat(duty).since
            if since > root.depth:  # an arc of the path inside the root has opened it
                self.tour.waypoints.push_back(self.frames[since - 1].arc)
            else:
                self.tour.waypoints.push_back(self.served_by[duty])
        self.tour.index(self.arcs, root.first_arc, root.node, self.is_live.size())
        return self.tour.spell(root.node, self.run.loop)

    cdef bint has_last_violation(self) except -1 nogil:
        """Before a retreat. Under strong fairness, the last arcs of a complete root may not have been judged."""
        if self.strong is None or self.roots.back().node != self.frames.back().node:
            return False
        return self.roots.back().owed == NOTHING_OWED and self.has_strongly_fair_loop(WHEN_GROWN)

    cdef bint has_strongly_fair_loop(self, int growth) except -1 nogil:
        """It looks only if the arcs of the last root have grown by more than this factor since it last did."""
        cdef Root* root = &self.roots.back()
        cdef vector[ProductArc] inside
        cdef size_t i
        cdef int arcs = self.arcs.size() - root.first_arc
        if arcs <= <int64_t>growth * root.arcs_judged:
            return False
        root.arcs_judged = arcs
        if not self.strong.search(self.arcs, root.first_arc):
            return False
        for i in range(self.strong.part.size()):
            inside.push_back(self.arcs[self.strong.part[i]])
        self.spell_stem(root.depth)
        self.run.is_enough = False
        if inside[0].step != STUTTER:
            self.tour.index(self.arcs, root.first_arc, root.node, self.is_live.size())
            self.tour.connect(root.node, inside[0].source, self.run.stem)
            self.tour.index(inside, 0, root.node, self.is_live.size())
            self.tour.waypoints.copy(self.strong.waypoints)
            self.tour.spell(inside[0].source, self.run.loop)
        return True
