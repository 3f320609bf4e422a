"""Which statements the processes can take, and what they do. The twin of `systems.promela.options` and `.machine`."""

# From agenda.pxi: NONE
# From promela_code.pxi: DIE, LAST_MOVER_CELL, OTHERWISE, PEEK, PLAIN, Pattern, PromelaNode, PromelaTransition, RECEIVE,
#     SORTED_SEND, wrapped
# From promela_evaluation.pxi: DEEPEST_CALL, FAULT, PromelaEvaluation, bit_of
# From promela_memory.pxi: Channel

cimport cython
from libc.stdint cimport uint64_t

from imc2_plugin.kernel.core.containers cimport vector


cdef struct Option:
    int pid, transition
    int receiver, reception  # or NONE
    bint fails


cdef inline bint is_same_option(const Option* one, const Option* other) noexcept nogil:
    return (
        one.transition == other.transition and one.pid == other.pid and one.reception == other.reception
        and one.receiver == other.receiver and one.fails == other.fails
    )


@cython.final
cdef class PromelaMachine(PromelaEvaluation):
    cdef vector[Option] options  # a stack of lists
    cdef bint wants_one  # whether a list may end after its first option
    cdef bint is_answering_enabled
    # As `read` and `written`, with a bit for each rendezvous channel: whose receivers were sought, or have changed.
    cdef uint64_t sought, offered

    cdef int is_enabled(self, int pid, int asking, int* stack) except -1 nogil:
        if pid == asking or self.is_answering_enabled or self.calls == DEEPEST_CALL:
            return FAULT
        self.is_answering_enabled, self.calls = True, self.calls + 1
        cdef bint can_move = self.can_move(pid, False, stack)
        self.is_answering_enabled, self.calls = False, self.calls - 1
        return can_move

    cdef int can_move(self, int pid, bint heeds_provided, int* stack) except -1 nogil:
        cdef size_t first = self.options.size()
        cdef bint wanted_one = self.wants_one
        self.wants_one = True
        cdef int count = self.list_options(pid, heeds_provided, stack)
        self.wants_one = wanted_one
        self.options.resize(first)
        return count > 0

    cdef int list_options(self, int pid, bint heeds_provided, int* stack) except -1 nogil:
        """Returns how many it has added."""
        cdef const PromelaNode* node = self.node_of(pid)
        cdef const PromelaTransition* transition
        cdef size_t before, first = self.options.size()
        cdef int number, escape = 0, d_step = 0  # of the last transition that can be taken
        cdef int is_allowed = self.is_allowed(pid, stack) if heeds_provided else 1
        if is_allowed == FAULT:
            self.options.push_back(Option(pid, node.first, NONE, NONE, True))
        for number in range(node.first, node.end if is_allowed > 0 else node.first):
            transition, before = &self.program.transitions[number], self.options.size()
            if (escape and transition.escape != escape) or (self.wants_one and before > first):
                break
            if d_step and transition.d_step == d_step:
                continue
            self.add_ways(pid, number, before > first, stack)
            if self.options.size() > before:
                escape, d_step = transition.escape, transition.d_step
        self.meter.work += 2
        return self.options.size() - first

    cdef inline int is_allowed(self, int pid, int* stack) except -1 nogil:
        return self.truth(self.program.proctypes[self.processes[pid].proctype].provided, pid, stack)

    cdef inline int add_ways(self, int pid, int number, bint has_earlier, int* stack) except -1 nogil:
        cdef const PromelaTransition* transition = &self.program.transitions[number]
        cdef const Channel* channel
        cdef int is_possible = FAULT
        if transition.action == PLAIN:
            is_possible = self.truth(transition.test, pid, stack)
        elif transition.action == OTHERWISE:
            is_possible = not has_earlier
        elif transition.action == DIE:
            is_possible = pid == self.process_count - 1
        else:
            channel = self.channel(self.named_by(transition, pid, stack))
            if channel == NULL:
                pass
            elif transition.action >= RECEIVE:
                is_possible = self.can_receive(transition, channel, pid, stack)
            elif channel.capacity:
                is_possible = self.length_of(channel) < channel.capacity
            elif not transition.d_step and self.compose(transition, channel, pid, stack):
                return self.add_rendezvous(pid, number, channel, stack)
        if is_possible:
            self.options.push_back(Option(pid, number, NONE, NONE, is_possible == FAULT))
        return 0

    cdef inline int named_by(self, const PromelaTransition* transition, int pid, int* stack) except -1 nogil:
        """The number of its channel, or 0."""
        return 0 if self.evaluate(transition.test, pid, stack) == FAULT else max(0, stack[0])

    cdef inline int can_receive(self, const PromelaTransition* receive, const Channel* channel, int pid,
                                int* stack) except -1 nogil:
        if channel.capacity == 0:
            return FAULT if receive.action == PEEK else 0
        cdef int position = self.position_for(receive, channel, pid, stack)
        return FAULT if position == FAULT else position != NONE

    cdef inline int position_for(self, const PromelaTransition* receive, const Channel* channel, int pid,
                                 int* stack) except -3 nogil:
        if self.length_of(channel) == 0:
            return NONE
        if self.evaluate(receive.values, pid, stack) == FAULT:
            return FAULT
        return self.find_message(channel, &self.program.patterns[receive.pattern], stack)

    cdef inline bint compose(self, const PromelaTransition* send, const Channel* channel, int pid,
                             int* message) except -1 nogil:
        """Whether that has worked. Only for a rendezvous are the fields cut to their widths."""
        cdef int field
        if self.evaluate(send.values, pid, message) != channel.width:
            return False
        for field in range(0 if channel.capacity else channel.width):
            message[field] = wrapped(message[field], channel.fields[field])
        return True

    cdef int add_rendezvous(self, int sender, int sending, const Channel* channel, int* message) except -1 nogil:
        cdef uint64_t bit = bit_of(channel - &self.channels[0])
        cdef size_t first = self.options.size()
        cdef int pid
        self.sought |= bit
        self.meter.work += self.process_count // 2
        for pid in range(self.process_count):
            if pid != sender and self.listens(pid, bit):
                self.add_receptions(Option(sender, sending, pid, NONE, False), channel, message)
                if self.wants_one and self.options.size() > first:
                    break
        return 0

    cdef inline bint listens(self, int pid, uint64_t bit) noexcept nogil:
        """The node of a process that never does is not even read."""
        return self.program.ever_listens[self.processes[pid].proctype] & bit and self.node_of(pid).listens & bit

    cdef inline int add_receptions(self, Option option, const Channel* channel, int* message) except -1 nogil:
        cdef const PromelaNode* node = self.node_of(option.receiver)
        cdef const PromelaTransition* receive
        cdef const Pattern* pattern
        cdef int* stack = message + channel.width
        cdef int number, escape = 0, d_step = 0
        for number in range(node.first, node.end):
            receive = &self.program.transitions[number]
            if escape and receive.escape != escape:
                break
            if receive.action != RECEIVE or (d_step and receive.d_step == d_step):
                continue
            if self.channel(self.named_by(receive, option.receiver, stack)) != channel:
                continue
            if self.is_allowed(option.receiver, stack) <= 0:
                continue
            pattern, option.reception = &self.program.patterns[receive.pattern], number
            option.fails = pattern.length > channel.width
            option.fails = option.fails or self.evaluate(receive.values, option.receiver, stack) == FAULT
            if option.fails or self.matches(message, pattern, stack):
                self.options.push_back(option)
                escape, d_step = receive.escape, receive.d_step
        return 0

    cdef bint execute(self, Option option) except -1 nogil:
        """False after an error at run time. The option has to be one of this state."""
        cdef const PromelaTransition* transition = &self.program.transitions[option.transition]
        cdef int* stack = self.stack.data()
        cdef const Channel* channel
        cdef int mover = option.pid if option.receiver == NONE else option.receiver
        if option.fails:
            return False
        if transition.action == DIE:
            self.written = ~0ULL
            self.remove_youngest()
        elif transition.action <= OTHERWISE:
            if transition.effect != NONE and self.evaluate(transition.effect, option.pid, stack) == FAULT:
                return False
        else:
            channel = self.channel(self.named_by(transition, option.pid, stack))
            if channel == NULL or not self.communicate(option, channel):
                return False
        if transition.action != DIE:
            self.advance(option.pid, transition)
        if option.receiver != NONE:
            self.advance(option.receiver, &self.program.transitions[option.reception])
        if self.program.tracks_last_mover:
            self.written |= bit_of(LAST_MOVER_CELL)
            self.write(LAST_MOVER_CELL, mover)
        return True

    cdef inline int advance(self, int pid, const PromelaTransition* transition) except -1 nogil:
        cdef int at
        for at in range(transition.first_forgotten, transition.end_forgotten):
            self.write(self.processes[pid].frame + self.program.numbers[at], 0)
        self.offered |= self.program.nodes[transition.source].listens | self.program.nodes[transition.target].listens
        return self.write(self.processes[pid].frame, transition.target)

    cdef inline bint communicate(self, Option option, const Channel* channel) except -1 nogil:
        cdef const PromelaTransition* transition = &self.program.transitions[option.transition]
        cdef int* message = self.stack.data()
        cdef int position, field
        if transition.action >= RECEIVE:
            position = self.position_for(transition, channel, option.pid, message)
            if position < 0:
                return False
            for field in range(channel.width):
                message[field] = self.value_of(channel.start + 1 + position * channel.width + field)
            if not self.unpack(transition, channel, option.pid):
                return False
            return transition.action == PEEK or self.remove_message(channel, position)
        if not self.compose(transition, channel, option.pid, message):
            return False
        if option.receiver != NONE:
            return self.unpack(&self.program.transitions[option.reception], channel, option.receiver)
        return self.insert_message(channel, message, transition.action == SORTED_SEND)

    cdef inline bint unpack(self, const PromelaTransition* receive, const Channel* channel, int pid) except -1 nogil:
        """The message is at the bottom of the stack."""
        cdef const Pattern* pattern = &self.program.patterns[receive.pattern]
        if pattern.needs_all_fields and pattern.length != channel.width:
            return False
        self.message, self.message_width = self.stack.data(), channel.width
        return receive.effect == NONE or self.evaluate(receive.effect, pid, self.stack.data() + channel.width) != FAULT

    cdef inline bint insert_message(self, const Channel* channel, const int* message, bint is_sorted) except -1 nogil:
        cdef int cell, field, width = channel.width, length = self.length_of(channel)
        cdef int end = channel.start + 1 + length * width, place = channel.start + 1 if is_sorted else end
        if length == channel.capacity:
            return False
        while place < end and not self.is_greater(place, message, width):
            place += width
        for cell in range(end - 1, place - 1, -1):
            self.write(cell + width, self.value_of(cell))
        for field in range(width):
            self.write(place + field, wrapped(message[field], channel.fields[field]))
        return self.set_length(channel, length + 1)

    cdef inline bint remove_message(self, const Channel* channel, int position) except -1 nogil:
        cdef int cell, width = channel.width, length = self.length_of(channel)
        cdef int end = channel.start + 1 + length * width
        for cell in range(channel.start + 1 + position * width, end):
            self.write(cell, self.value_of(cell + width) if cell + width < end else 0)
        return self.set_length(channel, length - 1)

    cdef inline bint set_length(self, const Channel* channel, int length) except -1 nogil:
        self.meter.work += 2 + length * channel.width // 2
        self.written |= bit_of(channel.start)
        self.write(channel.start, length)
        return True

    cdef inline bint is_greater(self, int start, const int* message, int width) noexcept nogil:
        cdef int field
        for field in range(width):
            if self.value_of(start + field) != message[field]:
                return self.cells[start + field] > message[field]
        return False
