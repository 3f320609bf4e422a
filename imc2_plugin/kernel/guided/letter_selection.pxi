"""Which letters to try on an edge of A.

A label is split once against all the labels of B. Where that gives too many letters, it is split
each time against only the labels that leave B's current states.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport IntMap, MinimalLetters, Stepper, entry, lookup, scaled, scramble, spend

cdef enum:
    UNKNOWN = -2
    TOO_MANY = -1
    GLOBAL_WORK = 100_000
    LOCAL_WORK = 10_000
    WORK_PER_TERM = 128
    MOST_FAILURES = 4  # of global splits, before they are no longer tried
    GUESSES = 4
    MOST_STORED = 1 << 22


@cython.final
cdef class LetterSelection:
    cdef Stepper a, b
    cdef MinimalLetters minimal
    cdef vector[int] lists  # each list of letters is its length, then its letters
    cdef vector[int] list_of  # for each label of A
    cdef IntMap local_lists
    cdef vector[int] labels_of_b, no_labels
    cdef vector[char] is_listed
    cdef int failures

    def __cinit__(self, Stepper a not None, Stepper b not None, uint64_t seed):
        self.a, self.b = a, b
        if a.letters.explicit:
            return
        self.minimal, self.local_lists = MinimalLetters(a, b, seed), IntMap()
        self.list_of.fill(a.graph.labels.count, UNKNOWN)
        self.is_listed.resize(b.graph.labels.count)

    cdef int choose(self, int label, const int* states, int count, vector[int]& letters) except -1 nogil:
        """Fill `letters` with at least one letter of the label, for B in the given states."""
        if self.a.letters.explicit:
            letters.fill(1, label)
            return 0
        if self.list_of[label] == UNKNOWN:
            self.list_of[label] = self.choose_globally(label, letters)
        if self.list_of[label] == TOO_MANY:
            return self.choose_locally(label, states, count, letters)
        return self.recall(self.list_of[label], letters)

    cdef int choose_globally(self, int label, vector[int]& letters) except -2 nogil:
        cdef int64_t work
        if self.a.letters.is_crowded() or self.minimal.has_one_letter(label):
            letters.fill(1, self.minimal.guess(label, self.no_labels))
            return self.store(letters)
        if self.failures < MOST_FAILURES and self.lists.size() < scaled(self.b.meter, MOST_STORED):
            work = GLOBAL_WORK + WORK_PER_TERM * self.minimal.count_terms(self.minimal.all_labels)
            if self.minimal.split(label, self.minimal.all_labels, work, letters):
                return self.store(letters)
            self.failures += 1
        return TOO_MANY

    cdef int choose_locally(self, int label, const int* states, int count, vector[int]& letters) except -1 nogil:
        cdef uint64_t key = scramble(~<uint64_t>label)
        cdef int i, edge, label_of_b, start, _guess
        self.labels_of_b.clear()
        for i in range(count):
            for edge in range(self.b.graph.first[states[i]], self.b.graph.first[states[i] + 1]):
                label_of_b = self.b.graph.edges[edge].label
                if not self.is_listed[label_of_b]:
                    self.is_listed[label_of_b] = True
                    self.labels_of_b.push_back(label_of_b)
                    key += scramble(label_of_b)
            spend(self.b.meter, 1 + self.b.graph.first[states[i] + 1] - self.b.graph.first[states[i]])
        for i in range(<int>self.labels_of_b.size()):
            self.is_listed[self.labels_of_b[i]] = False
        start = lookup(self.local_lists, key)
        # The hash may collide, and a letter of another label would make a word that A rejects.
        if start >= 0 and self.lists[start - 1] == label:
            return self.recall(start, letters)
        cdef int64_t work = LOCAL_WORK + WORK_PER_TERM * self.minimal.count_terms(self.labels_of_b)
        if self.a.letters.is_crowded():
            self.list_of[label] = self.choose_globally(label, letters)
        elif not self.minimal.split(label, self.labels_of_b, work, letters):
            for _guess in range(GUESSES):
                letters.push_back(self.minimal.guess(label, self.labels_of_b))
        elif self.lists.size() < scaled(self.b.meter, MOST_STORED):
            self.lists.push_back(label)
            start = self.store(letters)
            entry(self.local_lists, key)[0] = start
        return 0

    cdef int store(self, vector[int]& letters) except -1 nogil:
        cdef int start = self.lists.size()
        self.lists.push_back(letters.size())
        self.lists.insert(self.lists.end(), letters.begin(), letters.end())
        return start

    cdef int recall(self, int start, vector[int]& letters) except -1 nogil:
        letters.assign(self.lists.begin() + start + 1, self.lists.begin() + start + 1 + self.lists[start])
        return 0
