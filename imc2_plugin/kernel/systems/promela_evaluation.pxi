"""Runs the routines of a Promela model. This is the twin of `systems.promela.evaluation`.

It notes which cells are read and written, as one bit for each cell modulo 64. A guard has to be tested again only if a
bit that it has read is written. The lowest bit counts as written by every step.
"""

# From agenda.pxi: NONE
# From promela_code.pxi: ADD, AND_THEN, AT_LEAST, AT_MOST, BIT_AND, BIT_OR, BIT_XOR, CAN_BE_POLLED, CONSTANT, DIVIDE,
#     DROP, EQUAL, FIELD, FIRST_GLOBAL_CELL, FRAME_OF, GLOBAL, GREATER, IF_OF, INDEX, IS_ENABLED, IS_FULL, Instruction,
#     JUMP, JUMP_UNLESS, LENGTH, LESS, LOAD, LOCAL, LOCAL_ADDRESS, MAXIMUM, MINIMUM, MOST_CHANNELS, MOVABLE, MULTIPLY,
#     NEAREST, OLDEST_OF, OR_ELSE, OWN_CHANNEL, PC_VALUE, PID, POLL, Pattern, Proctype, PromelaProgram, REMAINDER,
#     REQUIRE, RETURN, RUN, SHIFT_LEFT, SHIFT_RIGHT, STORE, STORE_GLOBAL, STORE_LOCAL, SUBTRACT, TIMEOUT, UNEQUAL,
#     wrapped
# From promela_memory.pxi: Channel, PromelaMemory

from libc.stdint cimport uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport Meter

cdef enum:
    FAULT = -2  # an error at run time, in place of a count, a truth or a position
    NOBODY = -1
    DEEPEST_CALL = 4  # a routine can call another through run or enabled
    ANY_STEP = 1


cdef inline uint64_t bit_of(int number) noexcept nogil:
    return 1ULL << (number & 63)


cdef class PromelaEvaluation(PromelaMemory):
    cdef vector[int] stack
    cdef int calls
    cdef uint64_t read, written
    cdef bint is_timeout
    cdef int movable
    cdef const int* message  # that is being received
    cdef int message_width

    def __cinit__(self, PromelaProgram program not None, Meter meter not None):
        self.stack.resize(3 * (DEEPEST_CALL + 1) * <size_t>program.room)  # a message, a pattern and a routine for each

    cdef int is_enabled(self, int pid, int asking, int* stack) except -1 nogil:
        """Or FAULT."""
        return False

    cdef inline int truth(self, int routine, int pid, int* stack) except -1 nogil:
        """Or FAULT. With no routine it is true."""
        if routine == NONE:
            return True
        return FAULT if self.evaluate(routine, pid, stack) == FAULT else stack[0] != 0

    cdef inline int evaluate(self, int routine, int pid, int* stack) except -1 nogil:
        """Returns how many values it has left at `stack`, or FAULT."""
        cdef const Instruction* code = self.program.code.data()
        cdef const Instruction* here
        cdef int* top = stack - 1
        cdef int at = routine, right, frame = self.processes[pid].frame if pid != NOBODY else 0
        cdef size_t address
        while True:
            here = &code[at]
            at += 1
            if here.operation <= MAXIMUM:
                right = here.a if here.b else top[0]
                top -= not here.b
                if right == 0 and here.operation in (DIVIDE, REMAINDER):
                    return FAULT
                top[0] = calculated(here.operation, top[0], right)
            elif here.operation == CONSTANT:
                top += 1
                top[0] = here.a
            elif here.operation == GLOBAL:
                top += 1
                top[0] = self.value_of(here.a)
                self.read |= bit_of(here.a)
            elif here.operation == LOCAL:
                address = <size_t>frame + here.a
                if address >= <size_t>self.top:
                    return FAULT
                top += 1
                top[0] = self.value_of(address)
            elif here.operation == RETURN:
                self.meter.work += 1 + (at - routine) // 2
                return top + 1 - stack
            elif here.operation == AND_THEN or here.operation == OR_ELSE:
                if (top[0] != 0) == (here.operation == OR_ELSE):
                    top[0], at = here.operation == OR_ELSE, here.a
                else:
                    top -= 1
            elif here.operation == INDEX:
                top -= 1
                if <unsigned>top[1] >= <unsigned>here.a:
                    return FAULT
                top[0] = <unsigned>top[0] + <unsigned>top[1] * <unsigned>here.b
            elif here.operation == LOAD:
                if <unsigned>top[0] >= <unsigned>self.top:
                    return FAULT
                self.read |= bit_of(top[0])
                top[0] = self.value_of(top[0])
            elif here.operation == STORE_GLOBAL or here.operation == STORE_LOCAL or here.operation == STORE:
                top -= here.operation == STORE
                address = top[1] if here.operation == STORE else <size_t>here.a
                address += frame if here.operation == STORE_LOCAL else 0
                if not FIRST_GLOBAL_CELL <= address < <size_t>self.top:
                    return FAULT
                self.written |= 0 if here.operation == STORE_LOCAL else bit_of(address)
                self.write(address, wrapped(top[0], here.b))
                top -= 1
            elif here.operation == LOCAL_ADDRESS:
                top += 1
                top[0] = <unsigned>frame + <unsigned>here.a
            elif here.operation == JUMP or here.operation == JUMP_UNLESS:
                top -= here.operation == JUMP_UNLESS
                if here.operation == JUMP or top[1] == 0:
                    at = here.a
            elif here.operation == FRAME_OF:
                if self.is_process(top[0]):
                    top[0] = self.processes[top[0]].frame
                else:
                    top[0], at = 0, here.a
            elif self.do_rare(here, pid, &top) == FAULT:
                return FAULT

    cdef inline int do_rare(self, const Instruction* here, int pid, int** top) except -1 nogil:
        cdef int value
        if here.operation <= OLDEST_OF:
            if here.operation == FIELD and not 0 <= here.a < self.message_width:
                return FAULT
            top[0] += 1
            top[0][0] = self.pushed(here, pid)
            return 0
        if here.operation == REQUIRE or here.operation == DROP:
            top[0] -= 1
            return FAULT if here.operation == REQUIRE and top[0][1] == 0 else 0
        if here.operation == POLL:
            top[0] -= self.program.patterns[here.a].end - self.program.patterns[here.a].first
            value = self.find_message(self.channel(top[0][0]), &self.program.patterns[here.a], top[0] + 1)
            top[0][0] = value != NONE
        elif here.operation == RUN:
            top[0] -= self.program.proctypes[here.a].end_parameter - self.program.proctypes[here.a].first_parameter - 1
            value = top[0][0] = self.start_process(here.a, top[0])
        elif here.operation == IS_ENABLED:
            self.read |= ANY_STEP
            value = top[0][0] = self.is_process(top[0][0]) and self.is_enabled(top[0][0], pid, top[0])
        elif here.operation <= CAN_BE_POLLED:
            value = top[0][0] = self.about_channel(here.operation, self.channel(top[0][0]))
        else:
            top[0][0], value = self.about_process(here, top[0][0]), 0
        return FAULT if value == FAULT else 0

    cdef inline int pushed(self, const Instruction* here, int pid) noexcept nogil:
        cdef int other, least = here.b
        if here.operation == FIELD:
            return self.message[here.a]
        if here.operation == PID:
            return pid
        if here.operation == OWN_CHANNEL:
            return (self.processes[pid].older_channels if pid != NOBODY else 0) + (here.a & MOST_CHANNELS) + 1
        self.read |= ANY_STEP
        if here.operation == TIMEOUT:
            return self.is_timeout
        if here.operation == MOVABLE:
            return self.movable
        self.meter.work += self.process_count // 2
        for other in range(self.process_count):
            if here.operation == NEAREST:
                least = min(least, self.looked_up(here, other))
            elif self.processes[other].proctype == here.a:
                return other
        return least if here.operation == NEAREST else NOBODY

    cdef inline bint is_process(self, int pid) noexcept nogil:
        return 0 <= pid < self.process_count

    cdef inline int looked_up(self, const Instruction* here, int pid) noexcept nogil:
        cdef size_t index = <size_t>here.a + self.value_of(self.processes[pid].frame)
        return self.program.numbers[index] if index < self.program.numbers.size() else here.b

    cdef inline int about_process(self, const Instruction* here, int pid) noexcept nogil:
        self.read |= ANY_STEP
        if here.operation == IF_OF:
            return pid if self.is_process(pid) and self.processes[pid].proctype == here.a else NOBODY
        if here.operation == PC_VALUE:
            return self.node_of(pid).pc_value if self.is_process(pid) else 0
        return self.looked_up(here, pid) if self.is_process(pid) else here.b

    cdef inline int length_of(self, const Channel* channel) noexcept nogil:
        self.read |= bit_of(channel.start)
        return min(<unsigned>self.value_of(channel.start), <unsigned>channel.capacity)

    cdef inline int about_channel(self, int operation, const Channel* channel) noexcept nogil:
        if channel == NULL or (operation == CAN_BE_POLLED and channel.capacity == 0):
            return FAULT
        cdef int length = self.length_of(channel)
        if operation == IS_FULL:
            return 0 < length == channel.capacity
        return length if operation == LENGTH else length > 0

    cdef inline int find_message(self, const Channel* channel, const Pattern* pattern,
                                 const int* values) noexcept nogil:
        """Its position; or NONE, or FAULT."""
        cdef int position, length
        if channel == NULL or pattern.length > channel.width:
            return FAULT
        length = self.length_of(channel)
        for position in range(length if pattern.is_anywhere else min(length, 1)):
            self.meter.work += 1
            if self.matches(self.message_at(channel.start + 1 + position * channel.width, pattern), pattern, values):
                return position
        return NONE

    cdef inline const int* message_at(self, int start, const Pattern* pattern) noexcept nogil:
        """The fields that the pattern compares count as read."""
        cdef int at
        for at in range(pattern.first, pattern.end if self.is_noting else pattern.first):
            self.value_of(start + self.program.numbers[at])
        return &self.cells[start]

    cdef inline bint matches(self, const int* message, const Pattern* pattern, const int* values) noexcept nogil:
        cdef int at
        for at in range(pattern.first, pattern.end):
            if message[self.program.numbers[at]] != values[at - pattern.first]:
                return False
        return True

    cdef int start_process(self, int number, int* arguments) except -1 nogil:
        """Its pid, or FAULT."""
        cdef const Proctype* proctype = &self.program.proctypes[number]
        cdef int at, outcome, pid = self.process_count, frame = self.top
        if self.calls == DEEPEST_CALL or not self.add_process(number):
            return FAULT
        self.written = ~0ULL
        for at in range(proctype.end_parameter - proctype.first_parameter):
            self.write(frame + 1 + at, wrapped(arguments[at], self.program.numbers[proctype.first_parameter + at]))
        self.calls += 1
        outcome = 0 if proctype.setup == NONE else self.evaluate(proctype.setup, pid, arguments)
        self.calls -= 1
        return FAULT if outcome == FAULT else pid


cdef inline int calculated(int operation, int left, int right) noexcept nogil:
    """With wrap-around, which C promises only for unsigned numbers. A divisor is not 0."""
    if operation == EQUAL:
        return left == right
    elif operation == ADD:
        return <unsigned>left + <unsigned>right
    elif operation == SUBTRACT:
        return <unsigned>left - <unsigned>right
    elif operation == MULTIPLY:
        return <unsigned>left * <unsigned>right
    elif operation == DIVIDE:
        return 0U - <unsigned>left if right == -1 else left // right
    elif operation == REMAINDER:
        return 0 if right == -1 else left % right
    elif operation == BIT_AND:
        return left & right
    elif operation == BIT_OR:
        return left | right
    elif operation == BIT_XOR:
        return left ^ right
    elif operation == SHIFT_LEFT:
        return <unsigned>left << (right & 31)
    elif operation == SHIFT_RIGHT:
        return left >> (right & 31)
    elif operation == UNEQUAL:
        return left != right
    elif operation == LESS:
        return left < right
    elif operation == AT_MOST:
        return left <= right
    elif operation == GREATER:
        return left > right
    elif operation == AT_LEAST:
        return left >= right
    elif operation == MINIMUM:
        return min(left, right)
    return max(left, right)
