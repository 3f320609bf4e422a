from libc.stdint cimport int64_t, uint64_t
from libcpp.utility cimport pair

from imc2_plugin.kernel.core.containers cimport priority_queue, vector


# A state of A with a set, reached from the node `parent` along `edge` on `letter`.
cdef struct Node:
    uint64_t key  # only nodes with one key are compared
    uint64_t signature  # a 64-bit summary of the set
    int start
    int size
    int state
    int parent
    int edge
    int letter
    int next_by_key
    int next_by_pivot
    int rank  # the number of nodes with this key, up to this one
    bint expanded


cdef class Antichain:
    cdef Meter meter
    cdef bint exhaustive
    cdef size_t most_nodes, most_elements
    cdef vector[Node] nodes
    cdef vector[int] elements  # each distinct set once: its size, then from its `start` its members
    cdef IntMap by_key, by_pivot, by_content
    cdef vector[unsigned int] pivot_uses
    cdef priority_queue[pair[int64_t, int]] queue  # the negated cost and number
    cdef size_t oldest, pops
    # The loaded set.
    cdef vector[int] loaded
    cdef vector[uint64_t] bits
    cdef uint64_t signature
    cdef int stored_at

    cdef void clear(self) noexcept nogil
    cdef int load(self, const int* members, int size) except -1 nogil
    cdef int load_stored(self, int start) except -1 nogil
    cdef int store(self) except -2 nogil
    cdef int covering(self, uint64_t key, int largest) noexcept nogil
    cdef bint covers(self, int node, uint64_t key, int largest) noexcept nogil
    cdef int offer(self, uint64_t key, int state, int parent, int edge, int letter, int64_t cost) except -1 nogil
    cdef int pop(self) noexcept nogil
    cdef int append_word(self, int node, vector[int]& word) except -1 nogil


cdef inline const int* members_of(Antichain antichain, int node) noexcept nogil:
    return antichain.elements.data() + antichain.nodes[node].start
