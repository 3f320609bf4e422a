from libc.stdint cimport uint64_t

from imc2_plugin.kernel.core.containers cimport vector


cdef class Condition:
    cdef int colours
    cdef int words  # of a set of colours
    cdef int mark_sets
    cdef bint has_fin
    cdef vector[Branch] branches
    cdef vector[int] disjuncts
    cdef vector[uint64_t] table
    cdef vector[uint64_t] in_fin  # the colours that occur under Fin
    cdef vector[uint64_t] in_inf
    cdef vector[uint64_t] nothing


cdef inline const uint64_t* colours_of(Condition condition, int marks) noexcept nogil:
    return &condition.table[<size_t>marks * condition.words]


cdef inline bint disjunct_holds(
    Condition condition, int node, const uint64_t* for_inf, const uint64_t* for_fin
) noexcept nogil:
    """Evaluate with Inf(c) true if c is in `for_inf`, and Fin(c) true unless c is in `for_fin`."""
    cdef Branch* branch
    cdef int colour
    while node > 1:
        branch = &condition.branches[node]
        colour = branch.variable >> 1
        if (not has_bit(for_fin, colour)) if branch.variable & 1 else has_bit(for_inf, colour):
            node = branch.high
        else:
            node = branch.low
    return node


cdef inline bint satisfied(Condition condition, const uint64_t* seen) noexcept nogil:
    """Whether a cycle with exactly these colours accepts."""
    cdef size_t i
    for i in range(condition.disjuncts.size()):
        if disjunct_holds(condition, condition.disjuncts[i], seen, seen):
            return True
    return False
