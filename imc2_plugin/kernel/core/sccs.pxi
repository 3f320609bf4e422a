"""Strongly connected components, by the path-based algorithm (Gabow, 2000)."""

# From meter.pxd: Meter, spend

from imc2_plugin.kernel.core.containers cimport vector


cdef int find_sccs(
    vector[int]& first, vector[Edge]& edges, vector[int]& roots, vector[int]& scc, vector[int]& order, Meter meter
) except -1 nogil:
    """Number the SCCs that `roots` reach, successors first, and return how many there are.

    `scc` is -1 for the other states. `order` lists the states SCC by SCC.
    """
    cdef vector[int] height, open_states, boundaries, path, cursors
    cdef int count = 0, state, target
    cdef size_t root
    scc.fill(first.size() - 1, -1)
    height.fill(first.size() - 1, -1)  # of a state on the stack of open states
    order.clear()
    for root in range(roots.size()):
        target = roots[root]
        while target >= 0 or not path.empty():
            if target >= 0 and height[target] < 0:
                height[target] = open_states.size()
                boundaries.push_back(height[target])
                open_states.push_back(target)
                path.push_back(target)
                cursors.push_back(first[target])
                spend(meter, 4 + first[target + 1] - first[target])
            elif target >= 0 and scc[target] < 0:
                while boundaries.back() > height[target]:
                    boundaries.pop_back()
            target = -1
            if path.empty():
                break
            state = path.back()
            if cursors.back() < first[state + 1]:
                target = edges[cursors.back()].target
                cursors[cursors.size() - 1] += 1
                continue
            path.pop_back()
            cursors.pop_back()
            if boundaries.back() == height[state]:
                boundaries.pop_back()
                while <int>open_states.size() > height[state]:
                    scc[open_states.back()] = count
                    order.push_back(open_states.back())
                    open_states.pop_back()
                count += 1
    return count
