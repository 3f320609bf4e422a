"""A Promela model as tables, with code for a stack machine. `engines.systems.promela.coding` writes them.

A *routine* is code up to a RETURN. Jumps go forward, so each routine ends. The depth of the stack is checked here, and
addresses are checked where they are used. So no table can lead the machine outside its memory.
"""

# From agenda.pxi: NONE

cimport cython
from libc.stdint cimport uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport read_indices, require

cpdef enum Operation:
    # These take the value on top, and their right operand from above it, or from `a` if `b` is set.
    ADD
    SUBTRACT
    MULTIPLY
    DIVIDE
    REMAINDER
    BIT_AND
    BIT_OR
    BIT_XOR
    SHIFT_LEFT
    SHIFT_RIGHT
    EQUAL
    UNEQUAL
    LESS
    AT_MOST
    GREATER
    AT_LEAST
    MINIMUM
    MAXIMUM
    # These push a value.
    CONSTANT  # a
    GLOBAL  # the cell a
    LOCAL  # the cell a of the frame
    LOCAL_ADDRESS  # the address of that
    FIELD  # the field a of the message that is being received
    PID
    TIMEOUT
    OWN_CHANNEL  # the number of the process's channel a
    MOVABLE  # how many processes can begin a step
    NEAREST  # the least that the table at a has for the node of any process, or else b
    OLDEST_OF  # the first process of the proctype a, or -1
    # These replace the value on top.
    LOAD  # an address, by its cell
    LENGTH  # a channel, by the number of its messages
    IS_FULL
    CAN_BE_POLLED  # a channel, by whether it has a message. That fails for a rendezvous
    IS_ENABLED  # a pid
    PC_VALUE
    IF_OF  # a pid, by -1 unless it is of the proctype a
    LOOK_UP  # a pid, by what the table at a has for its node; or -1, by b
    # These pop a value.
    INDEX  # and add it, times b, to the address below. It has to be less than a
    STORE_GLOBAL  # into the cell a, with the width b
    STORE_LOCAL
    REQUIRE  # and fail if it is 0
    DROP
    # These jump to a, or may do so.
    JUMP
    JUMP_UNLESS  # pops
    AND_THEN  # jumps with a 0 on top, and pops anything else
    OR_ELSE  # pops a 0, and jumps with a 1 in place of anything else
    FRAME_OF  # replaces a pid by its frame; or -1 by 0, and then jumps
    # The others.
    STORE  # pops an address, and then the value for it, with the width b
    POLL  # replaces a channel and the values of the pattern a by whether a message matches
    RUN  # replaces the arguments for the proctype a by the new pid
    RETURN

cpdef enum Action:  # of a transition
    PLAIN
    OTHERWISE
    SEND
    SORTED_SEND
    RECEIVE
    PEEK
    DIE

cdef enum:  # as in `systems.promela.data` and `systems.promela.program`
    HALT_CELL = 0
    PROCESS_COUNT_CELL = 1
    LAST_MOVER_CELL = 2
    ACCEPT_CELL = 3
    FIRST_GLOBAL_CELL = 4
    HAS_FAILED = 1
    IS_SPINNING = 2
    MOST_PROCESSES = 255
    MOST_CHANNELS = 255
    HOLDS_NOTHING = 0
    HOLDS_ATOMIC = 1
    HOLDS_D_STEP = 2

cdef enum:
    MOST_CELLS = 1 << 22  # of the global variables, or of one frame
    ANY_INT = 0x7FFFFFFF


cdef struct Instruction:
    int operation
    int a, b


cdef struct PromelaTransition:
    int action
    int test  # a routine, or NONE. It gives the truth of a guard, or the number of a channel
    int values  # a routine, or NONE. It gives the fields of a message, or the values of a pattern
    int effect  # a routine, or NONE
    int pattern
    int source, target
    int hold, escape, d_step
    int is_straight  # whether its step can neither branch nor loop
    int passes_accept_label  # inside an atomic sequence
    int first_forgotten, end_forgotten  # in `numbers`, which has the cells of the frame that it sets to 0


cdef struct PromelaNode:
    int proctype
    int first, end  # of its transitions
    int pc_value
    uint64_t listens  # a bit for each rendezvous channel that it may receive from


cdef struct Pattern:
    int length  # in fields
    int first, end  # in `numbers`, which has the fields that are compared
    int is_anywhere, needs_all_fields


cdef struct Buffer:
    int offset, capacity
    int first, end  # in `numbers`, which has the widths of its fields


cdef struct Proctype:
    int start, size
    int first_parameter, end_parameter  # in `numbers`, which has their widths. They are the first variables
    int first_buffer, end_buffer
    int setup, provided  # routines, or NONE
    int is_symmetric  # then the frames of neighbours are sorted after each step


cdef inline int wrapped(int value, int width) noexcept nogil:
    """A width is the number of bits that are cut off, and is negative for a signed type."""
    if width < 0:
        return <int>(<unsigned>value << (-width & 31)) >> (-width & 31)
    return <unsigned>value & 0xFFFFFFFFU >> (width & 31)


@cython.final
cdef class PromelaProgram:
    cdef vector[Instruction] code
    cdef vector[PromelaTransition] transitions
    cdef vector[PromelaNode] nodes
    cdef vector[Pattern] patterns
    cdef vector[Buffer] buffers  # those of the global variables first
    cdef vector[Proctype] proctypes
    cdef vector[int] numbers  # lists and tables that the others point into
    cdef vector[int] initial  # the cells of the first state
    cdef vector[int] depths  # of the stack before each instruction
    cdef vector[uint64_t] ever_listens  # for each proctype, what any of its nodes `listens` to
    cdef int globals, global_buffers
    cdef int room  # that one routine or one message can take on the stack
    cdef bint tracks_last_mover, has_timeout, has_rendezvous, has_symmetry

    def __cinit__(self, tables):
        """`tables` has an attribute for each field, with a dictionary for each struct."""
        self.globals, self.global_buffers = tables.globals, tables.global_buffers
        self.tracks_last_mover = tables.tracks_last_mover
        read_indices(tables.numbers, -ANY_INT, ANY_INT, self.numbers)
        for value in tables.initial:
            self.initial.push_back(value)
        for operation, a, b in tables.code:
            self.code.push_back(Instruction(operation, a, b))
        for row in tables.transitions:
            self.transitions.push_back(<PromelaTransition>row)
        for row in tables.nodes:
            self.nodes.push_back(<PromelaNode>row)
        for row in tables.patterns:
            self.patterns.push_back(<Pattern>row)
        for row in tables.buffers:
            self.buffers.push_back(<Buffer>row)
        for row in tables.proctypes:
            self.proctypes.push_back(<Proctype>row)
        require(FIRST_GLOBAL_CELL <= self.globals <= min(MOST_CELLS, <int>self.initial.size()), "program")
        self.check_messages()
        self.check_code()
        self.check_proctypes()
        self.check_graph()

    cdef int require_list(self, int first, int end) except -1:
        self.room = max(self.room, end - first + 1)
        return require(0 <= first <= end <= <int>self.numbers.size(), "list")

    cdef int require_routine(self, int start) except -1:
        return require(start == NONE or (0 <= start < <int>self.code.size() and self.depths[start] == 0), "routine")

    cdef int require_buffers(self, int first, int end, int lowest, int size) except -1:
        cdef Buffer buffer
        require(0 <= first <= end <= min(<int>self.buffers.size(), first + MOST_CHANNELS), "channel")
        for at in range(first, end):
            buffer = self.buffers[at]
            require(lowest <= buffer.offset < size and buffer.capacity >= 0 and buffer.first < buffer.end, "channel")
            require(<double>buffer.capacity * (buffer.end - buffer.first) < size - buffer.offset, "channel")
        return 0

    cdef int check_messages(self) except -1:
        cdef size_t i
        cdef int at
        for i in range(self.buffers.size()):
            self.require_list(self.buffers[i].first, self.buffers[i].end)
            self.has_rendezvous |= self.buffers[i].capacity == 0
        for i in range(self.patterns.size()):
            self.require_list(self.patterns[i].first, self.patterns[i].end)
            for at in range(self.patterns[i].first, self.patterns[i].end):
                require(0 <= self.numbers[at] < self.patterns[i].length, "pattern")
        return self.require_buffers(0, self.global_buffers, FIRST_GLOBAL_CELL, self.globals)

    cdef int check_proctypes(self) except -1:
        cdef Proctype proctype
        cdef size_t i
        for i in range(self.proctypes.size()):
            proctype = self.proctypes[i]
            self.require_list(proctype.first_parameter, proctype.end_parameter)
            require(proctype.end_parameter - proctype.first_parameter < proctype.size <= MOST_CELLS, "proctype")
            require(0 < proctype.start < <int>self.nodes.size(), "proctype")
            require(self.nodes[proctype.start].proctype == <int>i, "proctype")
            self.require_buffers(proctype.first_buffer, proctype.end_buffer, 1, proctype.size)
            self.require_routine(proctype.setup)
            self.require_routine(proctype.provided)
            require(not proctype.is_symmetric or proctype.first_buffer == proctype.end_buffer, "proctype")
            self.has_symmetry |= proctype.is_symmetric
        self.ever_listens.resize(self.proctypes.size())
        return 0

    cdef int check_graph(self) except -1:
        cdef PromelaTransition transition
        cdef PromelaNode node
        cdef size_t i
        for i in range(1, self.nodes.size()):
            node = self.nodes[i]
            require(0 <= node.proctype < <int>self.proctypes.size(), "node")
            require(0 <= node.first < node.end <= <int>self.transitions.size(), "node")
            self.ever_listens[node.proctype] |= node.listens
            for at in range(node.first, node.end):
                transition = self.transitions[at]
                require(transition.source == <int>i and 0 < transition.target < <int>self.nodes.size(), "transition")
                require(self.nodes[transition.target].proctype == node.proctype, "transition")
                require(PLAIN <= transition.action <= DIE, "transition")
                require(transition.action != DIE or transition.hold == HOLDS_NOTHING, "transition")
                if SEND <= transition.action <= PEEK:
                    require(transition.test != NONE and transition.values != NONE, "transition")
                if transition.action in (RECEIVE, PEEK):
                    require(0 <= transition.pattern < <int>self.patterns.size(), "transition")
                for routine in transition.test, transition.values, transition.effect:
                    self.require_routine(routine)
                self.require_cells(transition.first_forgotten, transition.end_forgotten, node.proctype)
        return 0

    cdef int require_cells(self, int first, int end, int proctype) except -1:
        cdef int at
        require(0 <= first <= end <= <int>self.numbers.size(), "list")
        for at in range(first, end):
            require(0 < self.numbers[at] < self.proctypes[proctype].size, "cell")
        return 0

    cdef int check_code(self) except -1:
        cdef Instruction instruction
        cdef int at, taken, depth = 0, count = self.code.size()
        require(count > 0 and self.code.back().operation == RETURN, "code")
        self.depths.fill(count, NONE)
        for at in range(count):
            instruction = self.code[at]
            depth = self.join(at, depth)
            taken = self.operands(instruction)
            require(depth >= taken, "stack")
            if JUMP <= instruction.operation <= FRAME_OF:
                require(at < instruction.a < count, "jump")
                self.join(instruction.a, depth - (instruction.operation == JUMP_UNLESS))
            depth += self.results(instruction.operation) - taken
            self.room = max(self.room, depth + 1)
            self.has_timeout |= instruction.operation == TIMEOUT
            if instruction.operation in (JUMP, RETURN):
                depth = NONE if instruction.operation == JUMP else 0
        return 0

    cdef int join(self, int at, int depth) except -1:
        """All ways to an instruction have to agree on the depth."""
        require(self.depths[at] == depth or NONE in (self.depths[at], depth), "stack")
        self.depths[at] = max(self.depths[at], depth)
        require(self.depths[at] != NONE, "stack")
        return self.depths[at]

    cdef int operands(self, Instruction instruction) except -1:
        cdef int operation = instruction.operation
        require(ADD <= operation <= RETURN, "code")
        if operation in (GLOBAL, STORE_GLOBAL):
            require(0 <= instruction.a < self.globals, "address")
        if operation == POLL:
            require(0 <= instruction.a < <int>self.patterns.size(), "pattern")
            return 1 + self.patterns[instruction.a].end - self.patterns[instruction.a].first
        if operation == RUN:
            require(0 <= instruction.a < <int>self.proctypes.size(), "proctype")
            return max(0, self.proctypes[instruction.a].end_parameter - self.proctypes[instruction.a].first_parameter)
        if operation <= MAXIMUM:
            return 1 if instruction.b else 2
        if operation <= OLDEST_OF or operation in (JUMP, RETURN):
            return 0
        return 2 if operation in (INDEX, STORE) else 1

    cdef int results(self, int operation) noexcept:
        return operation <= INDEX or operation in (FRAME_OF, POLL, RUN)
