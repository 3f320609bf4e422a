"""The labels of one automaton.

A label is a disjunction of terms, and a term is a branching program: a chain for a cube, a decision
diagram for anything else. A label that just one letter satisfies is a point, and is found by hashing.
"""

# From bit_sets.pxd: has_bit
# From int_map.pxd: IntMap, entry
# From randomness.pxd: scramble
# From validation.pxd: Branch, read_branches, require

cimport cython
from libc.stdint cimport uint64_t

from imc2_plugin.support.clock import checkpoint

cdef enum:
    LABELS_BETWEEN_POLLS = 64


@cython.final
cdef class Labels:
    def __cinit__(self, labels, int propositions=0, diagrams=()):
        """`labels` is a number of letters, or holds for each label its cubes or its root in `diagrams`."""
        cdef int number
        self.explicit = isinstance(labels, int)
        self.count = labels if self.explicit else len(labels)
        require(self.count >= 0 and propositions >= 0, "count")
        self.propositions = propositions
        self.points = IntMap()
        self.is_point.fill(self.count, self.explicit)
        for number in range(self.count):
            self.canonical.push_back(number)
        if self.explicit:
            return
        read_branches(diagrams, propositions, self.branches)
        roots = self.branches.size()
        first_with = {}
        self.first_term.push_back(0)
        for number in range(self.count):
            if number % LABELS_BETWEEN_POLLS == LABELS_BETWEEN_POLLS - 1:
                checkpoint()
            label = labels[number]
            if isinstance(label, int):
                require(0 <= label < roots, "root")
                if label:
                    self.terms.push_back(label)
            else:
                for cube in label:
                    self.terms.push_back(self.add_cube(cube))
                self.classify(number, label, first_with)
            self.first_term.push_back(self.terms.size())
            if self.first_term[number] == self.first_term[number + 1]:
                self.canonical[number] = -1

    cdef int add_cube(self, tuple cube) except -1:
        cdef int node = 1, bound = self.propositions, literal
        for literal in reversed(cube):
            require(0 <= literal >> 1 < bound, "literal")
            bound = literal >> 1
            self.branches.push_back(Branch(bound, 0, node) if literal & 1 else Branch(bound, node, 0))
            node = self.branches.size() - 1
        return node

    cdef int classify(self, int label, tuple cubes, object first_with) except -1:
        cdef uint64_t digest = 0
        cdef int literal
        cdef int* point
        self.canonical[label] = first_with.setdefault(cubes, label)
        if self.canonical[label] == label and len(cubes) == 1 and len(cubes[0]) == self.propositions:
            for literal in cubes[0]:
                if literal & 1:
                    digest += scramble(literal >> 1)
            point = entry(self.points, digest)
            if point[0] < 0:  # after a collision the label is simply tested like any other
                point[0] = label
                self.is_point[label] = True
        return 0

    cdef bint holds(self, int label, const uint64_t* valuation, const int* bit_of) noexcept nogil:
        """Whether a valuation satisfies the label. Proposition p is its bit bit_of[p]."""
        cdef int term, node
        cdef Branch* branch
        for term in range(self.first_term[label], self.first_term[label + 1]):
            node = self.terms[term]
            while node > 1:
                branch = &self.branches[node]
                node = branch.high if has_bit(valuation, bit_of[branch.variable]) else branch.low
            if node:
                return True
        return False
