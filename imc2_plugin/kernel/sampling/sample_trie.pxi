"""A set of samples, each known by its random choices.

On a long chain a sample takes a million steps but makes few choices, and so comes up again and again.
The tree tells from the generator alone that it has, with no need to walk it.
"""

cimport cython
from libc.stdint cimport uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport IntMap, entry, lookup, pair_key, random_below, random_unit

cdef enum:
    END = -1
    MOST_NODES = 1 << 20


cdef enum:
    COIN = 0


cdef struct Choice:
    int options  # or COIN
    int outcome


cdef inline int draw(uint64_t* generator, int options, double heads) noexcept nogil:
    return random_unit(generator) < heads if options == COIN else random_below(generator, options)


@cython.final
cdef class SampleTrie:
    cdef double heads
    cdef size_t most_nodes
    cdef vector[int] options  # of the choice that each node stands before
    cdef IntMap children

    def __cinit__(self, double heads, size_t most_nodes):
        self.heads, self.most_nodes, self.children = heads, most_nodes, IntMap()

    cdef int add(self, vector[Choice]& choices) except -1 nogil:
        cdef int node = 0
        cdef int* child
        cdef size_t i
        if self.options.size() + choices.size() > self.most_nodes:
            return 0
        if self.options.empty():
            self.options.push_back(END)
        for i in range(choices.size()):
            self.options[node] = choices[i].options
            child = entry(self.children, pair_key(node, choices[i].outcome))
            if child[0] < 0:
                child[0] = self.options.size()
                self.options.push_back(END)
            node = child[0]
        return 0

    cdef bint contains(self, uint64_t generator) noexcept nogil:
        cdef int node = -1 if self.options.empty() else 0
        while node >= 0 and self.options[node] != END:
            node = lookup(self.children, pair_key(node, draw(&generator, self.options[node], self.heads)))
        return node >= 0
