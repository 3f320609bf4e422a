"""Chooses the processes whose steps are enough in a state. The twin of `checker.systems.promela_stubborn`.

A process *pulls in* each other one that may ever do something that its transitions mind. A set that pulls in nobody
else is stubborn.
"""

# From agenda.pxi: NONE
# From promela_code.pxi: MOST_PROCESSES, PEEK, Proctype, PromelaNode, PromelaTransition, RECEIVE
# From promela_machine.pxi: PromelaMachine
# From promela_memory.pxi: Channel, Process
# From promela_steps.pxi: PromelaSteps
# From state_store.pxi: WordTable
# From stubborn_sets.pxi: StubbornSets

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memcpy

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport require, spend

cdef enum:  # as in `systems.promela.footprints.Minded`
    IF_ENABLED
    IF_BLOCKED
    IF_WRONG_MESSAGE
    CASES_OF_A_TRANSITION

cdef enum:
    VISIBLE = 1
    TOO_MANY = MOST_PROCESSES + 1
    WORK_OF_A_FOOTPRINT = 8000  # in Python, and half as much again for each of its transitions


@cython.final
cdef class PromelaStubbornSets(StubbornSets):
    """It remembers the footprints that `source` has given. `engines.systems.promela.reduction` says what that has."""

    cdef PromelaSteps model
    cdef PromelaMachine machine
    cdef object source
    cdef size_t words  # of a set of deeds
    cdef vector[int] key_cells, first_key_cell  # of each proctype
    cdef vector[char] minds_count
    cdef WordTable layouts, keys
    cdef vector[uint32_t] key
    cdef vector[size_t] footprints  # for each key, where its future is in `deeds`. What its transitions mind follows
    cdef vector[uint64_t] deeds
    # For each process in the state in hand:
    cdef vector[size_t] footprint_of
    cdef vector[char] is_member, is_spent
    cdef vector[int] members
    cdef vector[uint64_t] minded

    def __cinit__(self, PromelaSteps steps not None, source):
        cdef size_t proctype
        self.set_up(steps, source.is_of_deadlocks)
        self.model, self.machine, self.source, self.words = steps, steps.machine, source, 1 + source.width // 64
        self.layouts, self.keys = WordTable(steps.meter), WordTable(steps.meter)
        self.first_key_cell.push_back(0)
        for proctype in range(self.machine.program.proctypes.size()):
            for cell in source.key_cells[proctype]:
                require(0 <= cell < self.machine.program.proctypes[proctype].size, "cell")
                self.key_cells.push_back(cell)
            self.first_key_cell.push_back(self.key_cells.size())
            self.minds_count.push_back(source.minds_count[proctype])

    cdef size_t memory(self) noexcept nogil:
        return (
            self.layouts.memory() + self.keys.memory() + StubbornSets.memory(self)
            + (self.footprints.size() + self.deeds.size()) * sizeof(uint64_t)
        )

    cdef bint has_halted(self) noexcept nogil:
        return self.model.walk.halt != 0

    cdef bint choose(self) except -1 nogil:
        cdef int seed, size, enabled = self.steps.enabled.members.size(), smallest = enabled
        if enabled < 2 or self.steps.cells[self.model.timeout_cell]:
            return False
        self.find_footprints()
        self.is_spent.fill(self.machine.process_count, False)
        for seed in range(self.machine.process_count - 1, -1, -1):
            if smallest > 1 and self.steps.enabled.has(seed):
                size, self.is_spent[seed] = self.close_over(seed, smallest), True
                if size < smallest:
                    smallest = size
                    self.is_chosen.swap(self.is_member)
        self.actions_enabled += enabled
        self.actions_chosen += smallest
        return smallest < enabled

    cdef inline int close_over(self, int seed, int limit) except -1 nogil:
        """The number of its enabled members. TOO_MANY if it reaches the limit, a visible step, or an earlier seed."""
        cdef int other, enabled = 1
        cdef size_t at = 0
        self.is_member.fill(self.machine.process_count, False)
        self.is_member[seed] = True
        self.members.fill(1, seed)
        while at < self.members.size():
            self.find_minded(self.members[at])
            at += 1
            if self.minded[0] & VISIBLE:
                return TOO_MANY
            spend(self.steps.meter, 4 + self.machine.process_count * (2 + self.words) // 8)
            for other in range(self.machine.process_count):
                if not self.is_member[other] and self.is_minded(other):
                    enabled += self.steps.enabled.has(other)
                    if self.is_spent[other] or enabled >= limit:
                        return TOO_MANY
                    self.is_member[other] = True
                    self.members.push_back(other)
        return enabled

    cdef inline bint is_minded(self, int pid) noexcept nogil:
        cdef const uint64_t* future = &self.deeds[self.footprint_of[pid]]
        cdef uint64_t common = 0
        cdef size_t word
        for word in range(self.words):
            common |= future[word] & self.minded[word]
        return common != 0

    cdef inline int find_minded(self, int pid) except -1 nogil:
        cdef const PromelaNode* node = self.machine.node_of(pid)
        cdef const uint64_t* deeds
        cdef size_t word, row, option = 0
        cdef int number, case
        self.minded.fill(self.words, 0)
        self.machine.options.clear()
        if self.steps.enabled.has(pid):
            self.machine.list_options(pid, True, self.model.ready())
        for number in range(node.first, node.end):
            case = NONE
            while option < self.machine.options.size() and self.machine.options[option].transition == number:
                case, option = IF_ENABLED, option + 1
            if case == NONE:
                case = IF_WRONG_MESSAGE if self.faces_a_message(pid, number) else IF_BLOCKED
            row = 1 + CASES_OF_A_TRANSITION * (number - node.first) + case
            deeds = &self.deeds[self.footprint_of[pid] + self.words * row]
            for word in range(self.words):
                self.minded[word] |= deeds[word]
        return spend(self.steps.meter, (node.end - node.first) * (8 + self.words) // 8)

    cdef inline bint faces_a_message(self, int pid, int number) except -1 nogil:
        cdef const PromelaTransition* transition = &self.machine.program.transitions[number]
        if transition.action != RECEIVE and transition.action != PEEK:
            return False
        cdef int named = self.machine.named_by(transition, pid, self.machine.stack.data())
        cdef const Channel* channel = self.machine.channel(named)
        return channel != NULL and self.machine.length_of(channel) > 0

    cdef inline int find_footprints(self) except -1 nogil:
        cdef Process process
        cdef int pid, at, number, layout
        self.model.ready()
        layout = self.layout_of_channels()
        self.footprint_of.clear()
        for pid in range(self.machine.process_count):
            process = self.machine.processes[pid]
            self.key.fill(1, self.machine.cells[process.frame])
            self.key.push_back(pid << 8 | (self.machine.process_count if self.minds_count[process.proctype] else 0))
            self.key.push_back(layout)
            for at in range(self.first_key_cell[process.proctype], self.first_key_cell[process.proctype + 1]):
                self.key.push_back(self.machine.cells[process.frame + self.key_cells[at]])
            number = self.keys.intern(self.key.data(), self.key.size())
            if <size_t>number == self.footprints.size():
                with gil:
                    self.learn(pid)
            self.footprint_of.push_back(self.footprints[number])
            self.steps.meter.work += 2 + self.key.size() // 2
        return 0

    cdef inline int layout_of_channels(self) except -1 nogil:
        """A number for which processes have channels of their own."""
        cdef const Proctype* proctype
        cdef int pid
        self.key.clear()
        for pid in range(self.machine.process_count):
            proctype = &self.machine.program.proctypes[self.machine.processes[pid].proctype]
            if proctype.end_buffer > proctype.first_buffer:
                self.key.push_back(pid + 1)
                self.key.push_back(self.machine.processes[pid].proctype + 1)
        return self.layouts.intern(self.key.data(), self.key.size())

    cdef int learn(self, int pid) except -1:
        cdef const PromelaNode* node = self.machine.node_of(pid)
        cdef int64_t work = WORK_OF_A_FOOTPRINT + <int64_t>(node.end - node.first) * (WORK_OF_A_FOOTPRINT // 2)
        cdef bytes data = self.source.footprint(self.model.state, pid, self.words * sizeof(uint64_t))
        cdef size_t count = self.words * (1 + CASES_OF_A_TRANSITION * (node.end - node.first))
        cdef const char* start = data
        require(<size_t>len(data) == count * sizeof(uint64_t), "footprint")
        self.footprints.push_back(self.deeds.size())
        self.deeds.resize(self.deeds.size() + count)
        memcpy(&self.deeds[self.footprints.back()], start, len(data))
        self.work_in_python += work + 4 * self.machine.top
        return spend(self.steps.meter, work + 4 * self.machine.top)
