from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector


cdef class Stepper:
    cdef Graph graph
    cdef Letters letters
    cdef Meter meter
    cdef uint64_t generation
    cdef vector[int] bit_of  # for each proposition, its place in a valuation
    cdef vector[int] point_of  # for each letter, the point label that it satisfies, or -1
    cdef vector[uint64_t] verdicts  # a direct-mapped cache: letter, label, and whether the one satisfies the other
    cdef vector[int] taken
    cdef int words  # of a set of states
    cdef vector[uint64_t] reached
    cdef bint dense
    cdef vector[int64_t] matrix_of  # for each letter, an offset into matrices, or minus the rows read without one
    cdef vector[uint64_t] matrices

    cdef int catch_up(self) except -1 nogil
    cdef size_t verdict_slots(self) noexcept nogil
    cdef bint evaluate(self, int label, int letter) noexcept nogil
    cdef int step(self, vector[int]& states, int letter, vector[int]& successors) except -1 nogil
    cdef int build_matrix(self, int letter) except -1 nogil
    cdef int dense_step(self, vector[int]& states, const uint64_t* matrix, vector[int]& successors) except -1 nogil


cdef inline int ready(Stepper stepper) except -1 nogil:
    """Call after letters may have been added or forgotten, and before `gather`."""
    if stepper.generation != stepper.letters.generation or <int>stepper.point_of.size() < stepper.letters.count:
        stepper.catch_up()
    return 0


cdef inline uint64_t* verdict_slot(Stepper stepper, int label, int letter) noexcept nogil:
    return &stepper.verdicts[(<size_t>letter * stepper.graph.labels.count + label) & (stepper.verdicts.size() - 1)]


cdef inline int gather(Stepper stepper, int state, int letter, vector[int]& taken) except -1 nogil:
    """Append the indices of the edges that leave a state on a letter."""
    cdef const Edge* edges = stepper.graph.edges.data()
    cdef int at = stepper.graph.first[state], wide = stepper.graph.first_wide[state]
    cdef int end = stepper.graph.first[state + 1], label = stepper.point_of[letter], span = wide - at, half
    cdef size_t before = taken.size()
    cdef uint64_t known
    cdef bint enabled = False
    if label >= 0 and span:
        while span > 1:
            half = span >> 1
            at += half if edges[at + half - 1].label < label else 0
            span -= half
        while at < wide and edges[at].label == label:
            taken.push_back(at)
            at += 1
    label = -1
    for at in range(wide, end):
        if edges[at].label != label:
            label = edges[at].label
            known = verdict_slot(stepper, label, letter)[0]
            enabled = known & 1 if known >> 1 == pair_key(letter + 1, label) else stepper.evaluate(label, letter)
        if enabled:
            taken.push_back(at)
    return spend(stepper.meter, 3 + (end - wide) // 2 + taken.size() - before)
