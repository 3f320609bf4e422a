"""Spoiler's side of the simulation game: where he is in A, and which of his edges count towards acceptance.

Under a Büchi condition his *place* is a state. Under any other it is a state of A's Büchi form, and he has to
announce the goal that he will keep to, as a move of its own. That tells Duplicator which part of B she needs.
"""

# From buchi_form.pxi: BARRED, BuchiForm, Copy, NO_GOAL

cimport cython

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport Edge, GAINS, Graph, INSIDE, require, satisfied


@cython.final
cdef class Spoiler:
    cdef Graph graph
    cdef BuchiForm form
    cdef bint has_form
    cdef int accepting_flag

    def __cinit__(self, Graph graph not None, BuchiForm form):
        if form is None:
            require(graph.condition.colours <= 1 and not graph.condition.has_fin, "condition")
        else:
            require(form.source is graph and form.graph is not None, "graph")
        self.graph, self.form, self.has_form = graph, form, form is not None
        self.accepting_flag = INSIDE if satisfied(graph.condition, graph.condition.nothing.data()) else GAINS

    cdef inline int start(self, int state) noexcept nogil:
        return self.form.useful_number(self.form.base_copy(state)) if self.has_form else state

    cdef inline int state(self, int place) noexcept nogil:
        return self.form.copies[place].state if self.has_form else place

    cdef inline int announced_goal(self, int place) noexcept nogil:
        if not self.has_form or self.form.is_base(self.form.copies[place]):
            return NO_GOAL
        return self.form.copies[place].goal

    cdef inline int follow(self, int place, Edge edge, bint* accepts) noexcept nogil:
        """The place that an edge leads to, or -1 if he may not take it."""
        if not self.has_form:
            accepts[0] = edge.flags & self.accepting_flag != 0
            return edge.target
        cdef Copy copy = self.form.copies[place]
        cdef int ends_round = self.form.follow(&copy, edge)
        accepts[0] = ends_round > 0
        return -1 if ends_round == BARRED else self.form.useful_number(copy)

    cdef int list_announcements(self, int place, vector[int]& places) except -1 nogil:
        cdef size_t i
        cdef int state, announced
        places.clear()
        if self.has_form and self.form.copies[place].goal == NO_GOAL:
            state = self.form.copies[place].state
            for i in range(1, self.form.choice_at(state).size()):
                announced = self.form.useful_number(Copy(state, self.form.choice_at(state)[0][i], 0))
                if announced >= 0:
                    places.push_back(announced)
        return 0
