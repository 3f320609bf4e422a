"""The way in and out of the kernel: Python values to checked vectors, and vectors to bytes."""

from imc2_plugin.kernel.core.containers cimport vector


cdef int require(bint condition, str what) except -1:
    """The kernel indexes without bounds checks, so everything that enters it passes through here."""
    if not condition:
        raise ValueError(f"malformed automaton or word: bad {what}")
    return 0


cdef int read_branches(object triples, int variables, vector[Branch]& branches) except -1:
    """Read a branching program whose nodes, numbered from 2, lead only to earlier ones."""
    cdef Branch node
    branches.resize(2)
    for node.variable, node.low, node.high in triples:
        require(0 <= node.variable < variables, "variable")
        require(<size_t>node.low < branches.size() and <size_t>node.high < branches.size(), "branch")
        require(node.low != 0 or node.high != 0, "branch")
        branches.push_back(node)
    return 0


cdef int read_indices(object values, int low, int bound, vector[int]& indices) except -1:
    cdef int value
    indices.clear()
    for value in values:
        require(low <= value < bound, "index")
        indices.push_back(value)
    return 0


cdef list listed(vector[int]& values):
    cdef int value
    return [value for value in values]


cdef bytes column(vector[int]& values):
    """Move a vector into bytes."""
    cdef vector[int] taken
    taken.swap(values)
    return (<char*>taken.data())[:taken.size() * sizeof(int)] if taken.size() else b""
