"""A set of numbers that knows how long each has waited in it, and whose changes can be undone."""

cimport cython

from imc2_plugin.kernel.core.containers cimport vector

cdef enum:
    NONE = -1


cdef struct Seat:
    int position  # in `members`, or NONE
    int since  # a depth of the path
    int older
    int newer


cdef struct Edit:
    int item
    Seat before


@cython.final
cdef class Agenda:
    cdef vector[int] members  # in no order
    cdef vector[Seat] seats  # a ring by age. The first seat is that of NONE, and lies between newest and oldest
    cdef vector[Edit] edits

    def __cinit__(self, int items):
        self.seats.fill(items + 1, Seat(NONE, 0, NONE, NONE))

    cdef inline Seat* seat(self, int item) noexcept nogil:
        return &self.seats[item + 1]

    cdef inline bint has(self, int item) noexcept nogil:
        return self.seat(item).position != NONE

    cdef inline int oldest(self) noexcept nogil:
        return self.seat(NONE).newer

    cdef inline int newest(self) noexcept nogil:
        return self.seat(NONE).older

    cdef inline int put(self, int item, bint is_member, int now) except -1 nogil:
        if is_member != self.has(item):
            self.edits.push_back(Edit(item, self.seat(item)[0]))
            if is_member:
                self.insert(item, Seat(self.members.size(), now, self.newest(), NONE))
            else:
                self.remove(item)
        return 0

    cdef inline int renew(self, int item, int now) except -1 nogil:
        """If it is a member, its waiting starts again."""
        if self.has(item):
            self.put(item, False, now)
            self.put(item, True, now)
        return 0

    cdef int roll_back(self, size_t size) except -1 nogil:
        while self.edits.size() > size:
            if self.edits.back().before.position == NONE:
                self.remove(self.edits.back().item)
            else:
                self.insert(self.edits.back().item, self.edits.back().before)
            self.edits.pop_back()
        return 0

    cdef inline int insert(self, int item, Seat seat) except -1 nogil:
        self.members.push_back(item)
        self.seat(self.members[seat.position]).position = self.members.size() - 1
        self.members[self.members.size() - 1], self.members[seat.position] = self.members[seat.position], item
        self.seat(item)[0] = seat
        self.seat(seat.older).newer = self.seat(seat.newer).older = item
        return 0

    cdef inline void remove(self, int item) noexcept nogil:
        cdef Seat seat = self.seat(item)[0]
        self.members[seat.position] = self.members.back()
        self.seat(self.members.back()).position = seat.position
        self.members.pop_back()
        self.seat(seat.older).newer, self.seat(seat.newer).older = seat.newer, seat.older
        self.seat(item).position = NONE
