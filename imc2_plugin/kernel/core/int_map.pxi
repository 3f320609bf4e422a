"""The hash table of the kernel."""

cimport cython

from imc2_plugin.kernel.core.containers cimport prepare_to_throw, vector


@cython.final
cdef class IntMap:
    """A hash table from 64-bit keys to integers that is emptied in constant time."""

    def __cinit__(self):
        prepare_to_throw()  # every job of the kernel starts by making a table or a meter
        self.slots.resize(16)
        self.mask = 15
        self.epoch = 1

    cdef int grow(self) except -1 nogil:
        cdef vector[Slot] old
        cdef size_t i
        old.resize(2 * self.slots.size())
        old.swap(self.slots)
        self.mask = self.slots.size() - 1
        for i in range(old.size()):
            if old[i].epoch == self.epoch:
                probe(self, old[i].key)[0] = old[i]
        return 0

    cdef void clear(self) noexcept nogil:
        cdef size_t i
        self.count = 0
        self.epoch += 1
        if self.epoch == 0:
            for i in range(self.slots.size()):
                self.slots[i].epoch = 0
            self.epoch = 1
