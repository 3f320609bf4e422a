"""The cells of a Promela model, with a journal by which each write can be undone.

The cells are those of `systems.promela.memory`, and all after the last frame are 0. Where the frames and channels lie
follows from them, and is worked out again if an undo has changed the number of processes.
"""

# From agenda.pxi: NONE
# From promela_code.pxi: Buffer, MOST_CHANNELS, MOST_PROCESSES, PROCESS_COUNT_CELL, Proctype, PromelaNode,
#     PromelaProgram
# From steps.pxi: Change

from libc.stdint cimport int64_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport Meter, afford, require, scramble, spend

cdef enum:
    BYTES_OF_A_CELL = 64  # with its key and its copies


cdef struct Write:
    int cell
    int before


cdef struct Process:
    int frame
    int proctype
    int older_channels


cdef struct Channel:
    int start  # the cell with the number of its messages
    int capacity
    int width  # of a message
    const int* fields  # their widths


cdef class PromelaMemory:
    cdef PromelaProgram program
    cdef Meter meter
    cdef vector[int] cells
    cdef vector[uint64_t] keys  # the fingerprint is the sum of the cells, each times its key
    cdef uint64_t fingerprint
    cdef vector[Write] journal
    cdef Process processes[MOST_PROCESSES]
    cdef Channel channels[MOST_CHANNELS + 1]  # from 1 on
    cdef int process_count, channel_count
    cdef int top  # the first cell after the last frame
    # For a sweep: the cells that have been read or written since `start_noting`, each once and in order.
    cdef bint is_noting
    cdef vector[int] noted
    cdef int count_noted
    cdef vector[int64_t] noted_in  # for each cell, the last round in which it was
    cdef int64_t noting_round

    def __cinit__(self, PromelaProgram program not None, Meter meter not None):
        cdef int cell, frame = program.globals, count = 0, channels = program.global_buffers
        cdef Proctype proctype
        self.program, self.meter = program, meter
        self.make_room(program.initial.size())
        for cell in range(<int>program.initial.size()):
            self.write(cell, program.initial[cell])
        self.journal.clear()
        while frame < <int>program.initial.size():
            require(0 < self.cells[frame] < <int>program.nodes.size(), "state")
            proctype = program.proctypes[program.nodes[self.cells[frame]].proctype]
            frame, count = frame + proctype.size, count + 1
            channels += proctype.end_buffer - proctype.first_buffer
        require(frame == <int>program.initial.size() and channels <= MOST_CHANNELS, "state")
        require(count == self.cells[PROCESS_COUNT_CELL] <= MOST_PROCESSES, "state")
        self.find_processes()

    cdef inline void start_noting(self, int known_cell) noexcept nogil:
        self.noting_round, self.count_noted = self.noting_round + 1, 0
        if known_cell != NONE:
            self.noted_in[known_cell] = self.noting_round

    cdef inline int value_of(self, int cell) noexcept nogil:
        """Whatever decides a step has to be read by this, unless it follows from which processes there are."""
        if self.is_noting and self.noted_in[cell] != self.noting_round:
            self.noted_in[cell], self.noted[self.count_noted] = self.noting_round, cell
            self.count_noted += 1
        return self.cells[cell]

    cdef inline int write(self, int cell, int value) except -1 nogil:
        cdef int before = self.value_of(cell)
        if value != before:
            self.journal.push_back(Write(cell, before))
            self.fingerprint += (<int64_t>value - before) * self.keys[cell]
            self.cells[cell] = value
        return 0

    cdef inline int roll_back(self, size_t size, vector[Change]* changes = NULL) except -1 nogil:
        """To when the journal had this size. `changes` gets the bits that flip."""
        cdef Write write
        cdef bint are_frames_stale = False
        while self.journal.size() > size:
            write = self.journal.back()
            if changes != NULL:
                changes.push_back(Change(write.cell, <unsigned>(self.cells[write.cell] ^ write.before)))
            self.journal.pop_back()
            self.fingerprint += (<int64_t>write.before - self.cells[write.cell]) * self.keys[write.cell]
            self.cells[write.cell] = write.before
            are_frames_stale |= write.cell == PROCESS_COUNT_CELL
        if are_frames_stale:
            self.find_processes()
        return 0

    cdef inline const PromelaNode* node_of(self, int pid) noexcept nogil:
        return &self.program.nodes[self.value_of(self.processes[pid].frame)]

    cdef inline Channel* channel(self, int number) noexcept nogil:
        """NULL if there is no such channel."""
        return &self.channels[number] if 0 < number <= self.channel_count else NULL

    cdef inline int add_process(self, int number) except -1 nogil:
        """Whether there was room for it."""
        cdef const Proctype* proctype = &self.program.proctypes[number]
        if self.process_count == MOST_PROCESSES:
            return False
        if self.channel_count + proctype.end_buffer - proctype.first_buffer > MOST_CHANNELS:
            return False
        self.make_room(self.top + proctype.size)
        self.write(self.top, proctype.start)
        self.write(PROCESS_COUNT_CELL, self.process_count + 1)
        self.enlist()
        return True

    cdef inline int remove_youngest(self) except -1 nogil:
        cdef Process process = self.processes[self.process_count - 1]
        cdef int cell
        self.write(PROCESS_COUNT_CELL, self.process_count - 1)
        for cell in range(process.frame, self.top):
            self.write(cell, 0)
        self.meter.work += (self.top - process.frame) // 4
        self.top, self.channel_count = process.frame, process.older_channels
        self.process_count -= 1
        return 0

    cdef inline int make_room(self, size_t size) except -1 nogil:
        afford(self.meter, <double>size * BYTES_OF_A_CELL)
        while self.keys.size() < size:
            self.keys.push_back(scramble(self.keys.size()) | 1)
        if self.cells.size() < size:
            self.cells.resize(size)
        if self.is_noting:
            self.noted.resize(self.cells.size())
            self.noted_in.resize(self.cells.size())
        return 0

    cdef bint sort_frames(self) except -1 nogil:
        """Those of neighbours that are interchangeable. Returns whether any has moved."""
        cdef int pid, at
        cdef bint has_moved = False
        for pid in range(1, self.process_count):
            at = pid
            while at > 0 and self.belongs_before_neighbour(at):
                self.swap_with_neighbour(at)
                at, has_moved = at - 1, True
        return has_moved

    cdef inline bint belongs_before_neighbour(self, int pid) noexcept nogil:
        cdef Process process = self.processes[pid]
        cdef int cell, size = self.program.proctypes[process.proctype].size
        if process.proctype != self.processes[pid - 1].proctype:
            return False
        for cell in range(size if self.program.proctypes[process.proctype].is_symmetric else 0):
            self.meter.work += 1
            if self.value_of(process.frame + cell) != self.value_of(process.frame - size + cell):
                return self.cells[process.frame + cell] < self.cells[process.frame - size + cell]
        return False

    cdef inline int swap_with_neighbour(self, int pid) except -1 nogil:
        cdef int cell, value, frame = self.processes[pid].frame, size = frame - self.processes[pid - 1].frame
        for cell in range(frame, frame + size):
            value = self.value_of(cell)
            self.write(cell, self.value_of(cell - size))
            self.write(cell - size, value)
        return spend(self.meter, 2 * size)

    cdef inline void find_processes(self) noexcept nogil:
        self.process_count, self.channel_count, self.top = 0, 0, self.program.globals
        self.add_channels(0, self.program.global_buffers, 0)
        while self.process_count < self.cells[PROCESS_COUNT_CELL]:
            self.enlist()
        self.meter.work += self.process_count + self.channel_count

    cdef inline void enlist(self) noexcept nogil:
        """The process whose frame begins at the top."""
        cdef int number = self.program.nodes[self.cells[self.top]].proctype
        cdef const Proctype* proctype = &self.program.proctypes[number]
        self.processes[self.process_count] = Process(self.top, number, self.channel_count)
        self.process_count += 1
        self.add_channels(proctype.first_buffer, proctype.end_buffer, self.top)
        self.top += proctype.size

    cdef inline void add_channels(self, int first, int end, int frame) noexcept nogil:
        cdef Buffer buffer
        cdef int at
        for at in range(first, end):
            buffer = self.program.buffers[at]
            self.channel_count += 1
            self.channels[self.channel_count] = Channel(
                frame + buffer.offset, buffer.capacity, buffer.end - buffer.first, &self.program.numbers[buffer.first]
            )
