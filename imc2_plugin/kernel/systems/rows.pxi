"""A sparse matrix, by rows."""

cimport cython
from libc.stdint cimport int64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport checked_number, require


cdef struct Link:
    int item
    int64_t weight


@cython.final
cdef class Rows:
    """The links of a row are links[first[row]] up to links[first[row + 1]]."""

    cdef int count, columns
    cdef vector[int] first
    cdef vector[Link] links

    def __cinit__(self, rows, int columns):
        """Each row is some pairs of a column and a weight."""
        cdef Link link
        self.columns = columns
        self.first.push_back(0)
        for row in rows:
            for link.item, link.weight in row:
                require(0 <= link.item < columns, "column")
                self.links.push_back(link)
            self.first.push_back(checked_number(self.links.size()))
        self.count = checked_number(self.first.size() - 1)

    cdef inline int length(self, int row) noexcept nogil:
        return self.first[row + 1] - self.first[row]

    cdef Rows transposed(self):
        cdef Rows other = Rows((), self.count)
        cdef vector[int] free
        cdef int row, at
        other.count = self.columns
        other.first.fill(self.columns + 1, 0)
        other.links.resize(self.links.size())
        for at in range(<int>self.links.size()):
            other.first[self.links[at].item + 1] += 1
        for row in range(self.columns):
            other.first[row + 1] += other.first[row]
        free.copy(other.first)
        for row in range(self.count):
            for at in range(self.first[row], self.first[row + 1]):
                other.links[free[self.links[at].item]] = Link(row, self.links[at].weight)
                free[self.links[at].item] += 1
        return other
