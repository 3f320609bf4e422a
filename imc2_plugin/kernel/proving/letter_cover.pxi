"""The letters that a proof has to follow on an edge of A.

A cover of a label is a list of its letters such that any letter of the label enables all the labels of B that
one of the list does. Unlike the guided search's selection, a cover is never guessed or cut short.
"""

# From buchi_form.pxi: BuchiForm
# From truth_tables.pxi: MOST_TABULATED_PROPOSITIONS, TruthTables

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport sort

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport (
    IntMap, Meter, MinimalLetters, SequenceTable, Stepper, Watch, afford, bytes_of, checked_number, entry, listed,
    lookup, pair_key, require, spend,
)

cdef enum:
    NOT_YET = -2
    NO_COVER = -1
    SPLIT_WORK = 20_000
    SPLIT_WORK_PER_TERM = 128
    MOST_GLOBAL_FAILURES = 4
    DIAGRAM_WORK_PER_LABEL = 1_000  # what one letter costs in Python


@cython.final
cdef class LetterCover:
    """A cover is an offset into `lists`, where its length stands before its letters."""

    cdef Stepper a, b
    cdef Meter meter
    cdef MinimalLetters minimal
    cdef TruthTables tables  # None if there are too many propositions
    cdef object split_by_diagrams
    cdef vector[int] lists, found
    cdef vector[int] global_cover
    cdef vector[int] letter_of  # each explicit label, or -1 if the alphabet lacks it
    cdef int global_failures
    cdef SequenceTable label_sets
    cdef IntMap local_cover
    cdef vector[int] labels  # that leave the states aimed at
    cdef int label_set
    cdef vector[char] is_listed
    cdef int64_t patience

    def __cinit__(self, Stepper a not None, Stepper b not None, split_by_diagrams):
        """`split_by_diagrams(label of A, labels of B, most)` gives a cover with at most so many letters, or None."""
        cdef int letter
        require(a.letters is b.letters and a.meter is b.meter, "alphabet")
        self.a, self.b, self.meter, self.split_by_diagrams = a, b, a.meter, split_by_diagrams
        self.label_sets, self.local_cover, self.patience = SequenceTable(), IntMap(), 1
        self.global_cover.fill(a.graph.labels.count, NOT_YET)
        if a.letters.explicit:
            self.letter_of.fill(a.graph.labels.count, -1)
            for letter in range(a.letters.count):
                if a.point_of[letter] >= 0:
                    self.letter_of[a.point_of[letter]] = letter
        else:
            self.minimal = MinimalLetters(a, b, 0, is_thrifty=True)
            self.is_listed.resize(b.graph.labels.count)
            if a.letters.propositions <= MOST_TABULATED_PROPOSITIONS:
                self.tables = TruthTables(a, b)

    @property
    def memory(self):
        if self.minimal is None:
            return self.lists.capacity() * sizeof(int)
        return (
            (self.lists.capacity() + self.minimal.found.capacity()) * sizeof(int)
            + self.minimal.watches.capacity() * sizeof(Watch) + self.label_sets.memory() + bytes_of(self.local_cover)
            + self.a.letters.valuations.capacity() * sizeof(uint64_t) + bytes_of(self.a.letters.numbers)
        )

    cdef int globally(self, int label) except -2 nogil:
        """A cover against all the labels of B, or NO_COVER if that would be long."""
        if self.global_cover[label] != NOT_YET:
            return self.global_cover[label]
        self.global_cover[label] = NO_COVER
        if self.a.letters.explicit or self.minimal.has_one_letter(label):
            self.found.fill(not self.a.letters.explicit or self.letter_of[label] >= 0, self.any_letter(label))
            self.global_cover[label] = self.store()
        elif self.tables is not None:
            self.tables.cover(label, self.found)
            self.global_cover[label] = self.store()
        elif self.global_failures < MOST_GLOBAL_FAILURES:
            if self.minimal.split(label, self.minimal.all_labels, self.allowance(self.minimal.all_labels), self.found):
                self.global_cover[label] = self.store()
            else:
                self.global_failures += 1
        return self.global_cover[label]

    cdef int aim(self, vector[int]& states, BuchiForm form) except -1 nogil:
        """Choose the states that `locally` speaks of: those of B, or their copies in its Büchi form.

        Even for a copy it takes all the labels of the original, as the checker of certificates does.
        """
        cdef size_t i
        cdef int edge, state, label
        self.labels.clear()
        for i in range(states.size()):
            state = states[i] if form is None else form.copies[states[i]].state
            for edge in range(self.b.graph.first[state], self.b.graph.first[state + 1]):
                label = self.b.graph.edges[edge].label
                if not self.is_listed[label]:
                    self.is_listed[label] = True
                    self.labels.push_back(label)
            spend(self.meter, 1 + self.b.graph.first[state + 1] - self.b.graph.first[state])
        for i in range(self.labels.size()):
            self.is_listed[self.labels[i]] = False
        sort(self.labels.begin(), self.labels.end())
        self.label_set = self.label_sets.intern(self.labels)
        return spend(self.meter, 16 + 4 * self.labels.size())

    cdef int locally(self, int label) except -2 nogil:
        """A cover against the labels that leave some states. After NO_COVER, the next try works twice as hard."""
        cdef uint64_t key = pair_key(self.label_set, label)
        cdef int cover = lookup(self.local_cover, key)
        if cover >= 0:
            return cover
        cdef int64_t work = self.patience * self.allowance(self.labels)
        if not self.minimal.split(label, self.labels, work, self.found) and not self.ask_diagrams(label, work):
            afford(self.meter, 4 * self.minimal.memory())  # more patience would not help
            self.patience *= 2
            return NO_COVER
        cover = self.store()
        entry(self.local_cover, key)[0] = cover
        return cover

    cdef bint ask_diagrams(self, int label, int64_t work) except -1 nogil:
        """Splitting can take exponential time to find a few letters, as it does for a long conjunction of clauses."""
        cdef int64_t cost = DIAGRAM_WORK_PER_LABEL * (1 + self.labels.size())
        if <int64_t>self.found.size() * cost > work:
            return False
        with gil:
            letters = self.split_by_diagrams(label, listed(self.labels), 1 + work // cost)
            spend(self.meter, work if letters is None else cost * len(letters))
            if letters is None:
                return False
            self.a.letters.read_word(letters, self.found)
            return True

    cdef int any_letter(self, int label) except -2 nogil:
        cdef vector[int] no_labels
        return self.letter_of[label] if self.a.letters.explicit else self.minimal.guess(label, no_labels)

    cdef int64_t allowance(self, vector[int]& labels) noexcept nogil:
        return SPLIT_WORK + SPLIT_WORK_PER_TERM * self.minimal.count_terms(labels)

    cdef int store(self) except -1 nogil:
        cdef int cover = checked_number(self.lists.size())
        self.lists.push_back(self.found.size())
        self.lists.insert(self.lists.end(), self.found.begin(), self.found.end())
        return cover
