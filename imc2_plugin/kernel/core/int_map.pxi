"""The hash table of the kernel."""

# From containers.pxd: prepare_to_throw

cimport cython

from imc2_plugin.kernel.core.containers cimport prepare_to_throw, vector

from imc2_plugin.support.clock import checkpoint

cdef enum:
    SLOTS_BETWEEN_POLLS = 1 << 21
    SLOTS_OF_A_SMALL_TABLE = 1 << 13


@cython.final
cdef class IntMap:
    """A hash table from 64-bit keys to integers that is emptied in constant time."""

    def __cinit__(self):
        prepare_to_throw()  # every job of the kernel starts by making a table or a meter
        self.slots.resize(16)
        self.mask, self.room = 15, 12
        self.epoch = 1

    cdef int grow(self) except -1 nogil:
        """A large table takes seconds, so this looks at the clock. If it raises, the table is as it was."""
        cdef vector[Slot] grown
        cdef size_t mask = 2 * self.mask + 1, i, at
        grown.reserve(mask + 1)
        while grown.size() <= mask:
            grown.resize(min(mask + 1, grown.size() + SLOTS_BETWEEN_POLLS))
            if grown.size() <= mask:
                with gil:
                    checkpoint()
        for i in range(self.slots.size()):
            if self.slots[i].epoch == self.epoch:
                at = home_of(self.slots[i].key, mask)
                while grown[at].epoch:
                    at = (at + 1) & mask
                grown[at] = self.slots[i]
            if i % SLOTS_BETWEEN_POLLS == SLOTS_BETWEEN_POLLS - 1:
                with gil:
                    checkpoint()
        self.slots.swap(grown)
        # A small table costs more in fresh pages than in probes.
        self.mask, self.room = mask, (mask + 1) // 4 * (3 if mask < SLOTS_OF_A_SMALL_TABLE else 2)
        return 0

    cdef void clear(self) noexcept nogil:
        cdef size_t i
        self.count = 0
        self.epoch += 1
        if self.epoch == 0:
            for i in range(self.slots.size()):
                self.slots[i].epoch = 0
            self.epoch = 1
