"""What the methods of the prover have in common: they work in turns, and follow every move of A."""

# From buchi_form.pxi: BuchiForm
# From letter_cover.pxi: LetterCover, NO_COVER

from libc.stdint cimport int64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport Graph, Meter, Stepper, afford, ready, require, spend


# A letter, with the range of edges that have the label which it was taken from.
cdef struct MoveOfA:
    int letter
    int first
    int end


cdef class Method:
    cdef Graph a
    cdef Stepper b
    cdef BuchiForm form  # that `b` steps in, or None if that is B itself
    cdef LetterCover cover
    cdef Meter meter
    cdef vector[MoveOfA] moves
    cdef readonly bint finished

    cdef int prepare(self, LetterCover cover, Stepper b, BuchiForm form) except -1:
        require(b.letters is cover.b.letters and b.meter is cover.meter, "alphabet")
        require(b.graph is cover.b.graph if form is None else b.graph is form.graph, "graph")
        require(form is None or form.source is cover.b.graph, "graph")
        self.a, self.b, self.form, self.cover, self.meter = cover.a.graph, b, form, cover, cover.meter
        return 0

    def run(self, int64_t work):
        """Go on for about this much work, or until finished."""
        cdef int64_t limit = self.meter.work + work
        with nogil:
            while not self.finished and self.meter.work < limit:
                self.advance()

    cdef int advance(self) except -1 nogil:
        """Take one step. It has to spend some work, or set `finished`."""
        return 0

    cdef vector[int]* states_of_b(self) except NULL nogil:
        """The states that B can be in at the node in hand."""
        with gil:
            raise NotImplementedError

    cdef bint list_moves(self, int state) except -1 nogil:
        """Fill `moves` for a state of A. If a label has too many letters for now, return False: try again later."""
        cdef int first = self.a.first[state], end = first, label, cover, i
        cdef bint aimed = False
        self.moves.clear()
        while first < self.a.first[state + 1]:
            label = self.a.edges[first].label
            while end < self.a.first[state + 1] and self.a.edges[end].label == label:
                end += 1
            cover = self.cover.globally(label)
            if cover == NO_COVER:
                if not aimed:
                    self.cover.aim(self.states_of_b()[0], self.form)
                aimed, cover = True, self.cover.locally(label)
                if cover == NO_COVER:
                    return False
            for i in range(self.cover.lists[cover]):
                self.moves.push_back(MoveOfA(self.cover.lists[cover + 1 + i], first, end))
            first = end
            afford(self.meter, self.moves.size() * sizeof(MoveOfA))
        ready(self.b)
        spend(self.meter, 4 + self.moves.size())
        return True

    cdef object written(self, int letter):
        return self.b.letters.written_word(&letter, 1)[0]
