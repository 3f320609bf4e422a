"""The steps of a Promela model for the sweep. A question is about one transition, or about all of a process's node.

The machine notes each cell that it reads or writes. All else that a step depends on is in the key of its question:
which processes there are, the node of the one that moves, whether it is time for a timeout, and the ACCEPT_CELL.
"""

# From agenda.pxi: NONE
# From expander.pxi: Expander, HOLDS, MOST_STEPS_OF_AN_ANSWER
# From promela_code.pxi: ACCEPT_CELL, HALT_CELL, MOST_PROCESSES, OTHERWISE, PROCESS_COUNT_CELL, PromelaNode,
#     PromelaTransition
# From promela_evaluation.pxi: FAULT, NOBODY
# From promela_machine.pxi: PromelaMachine
# From promela_memory.pxi: Process
# From promela_steps.pxi: PromelaSteps
# From state_store.pxi: WordTable
# From step_memo.pxi: StepMemo

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport IntMap, Meter, entry, spend

cdef enum:
    ABOUT_ATOMS = MOST_PROCESSES  # in place of a pid
    MOST_LAYOUTS = 1 << 20
    MOST_BYTES_OF_A_WALK = 1 << 22


@cython.final
cdef class PromelaExpander(Expander):
    cdef PromelaSteps source  # whose machine it takes over, and which notes what a user should hear of
    cdef PromelaMachine machine
    cdef vector[int] questions  # how many each node has
    cdef WordTable layouts
    cdef vector[uint32_t] proctypes
    cdef int layout
    cdef bint is_timeout
    cdef vector[int] ways

    def __cinit__(self, PromelaSteps source not None):
        cdef size_t node
        self.set_up(source.atoms, source.meter)
        self.source, self.machine, self.layouts = source, source.machine, WordTable(source.meter)
        self.machine.is_noting = True
        self.machine.make_room(self.machine.cells.size())
        self.questions.resize(self.machine.program.nodes.size())
        for node in range(1, self.questions.size()):
            self.questions[node] = self.count_questions(&self.machine.program.nodes[node])
        self.make_room(0)
        self.number_layout()

    cdef int count_questions(self, const PromelaNode* node) except -1:
        """Transitions that know nothing of each other are asked one by one, as each reads less than all do."""
        cdef const PromelaTransition* transition
        cdef IntMap d_steps
        if node.end - node.first == 1 or self.machine.program.proctypes[node.proctype].provided != NONE:
            return 1
        d_steps = IntMap()
        for number in range(node.first, node.end):
            transition = &self.machine.program.transitions[number]
            if transition.action == OTHERWISE or transition.escape:
                return 1
            if transition.d_step and entry(d_steps, transition.d_step)[0] != NONE:
                return 1
            entry(d_steps, transition.d_step)[0] = True
        return node.end - node.first

    cdef int make_room(self, int parts) except -1 nogil:
        if self.machine.cells.size() < <size_t>parts:
            self.machine.make_room(parts)
        self.values = self.machine.cells.data()
        return 0

    cdef int look_around(self) except -1 nogil:
        if not self.has_same_layout():
            self.machine.find_processes()
            self.number_layout()
        self.is_timeout = False
        if not self.values[HALT_CELL]:
            self.ask_processes()
            self.is_timeout = self.steps.empty()
        if self.is_timeout and self.machine.program.has_timeout:
            self.ask_processes()
        return self.ask_atoms(self.key(ABOUT_ATOMS, self.steps.empty()), ABOUT_ATOMS)

    cdef inline bint has_same_layout(self) noexcept nogil:
        cdef const Process* process
        cdef int pid
        if self.values[PROCESS_COUNT_CELL] != self.machine.process_count:
            return False
        for pid in range(self.machine.process_count):
            process = &self.machine.processes[pid]
            if self.machine.program.nodes[self.values[process.frame]].proctype != process.proctype:
                return False
        return True

    cdef int number_layout(self) except -1 nogil:
        cdef int pid
        if self.layouts.count == MOST_LAYOUTS or self.layouts.memory() > self.most_bytes + MOST_BYTES_OF_A_WALK:
            with gil:
                self.layouts, self.memo, self.answers_kept = WordTable(self.meter), StepMemo(), HOLDS + 1
        self.proctypes.clear()
        for pid in range(self.machine.process_count):
            self.proctypes.push_back(self.machine.processes[pid].proctype + 1)
        self.layout = self.layouts.intern(self.proctypes.data(), self.proctypes.size())
        return 0

    cdef inline uint64_t key(self, int pid, uint32_t node) noexcept nogil:
        cdef uint64_t situation = self.layout << 2 | self.is_timeout << 1 | self.values[ACCEPT_CELL]
        return (situation << 8 | pid) << 32 | node

    cdef inline int ask_processes(self) except -1 nogil:
        cdef int pid, node
        for pid in range(self.machine.process_count):
            node = self.values[self.machine.processes[pid].frame]
            self.ask(self.key(pid, node), pid, self.questions[node])
        return 0

    cdef int work_out(self, int pid, int index) except -1 nogil:
        if self.source.walk.memory() > MOST_BYTES_OF_A_WALK:
            with gil:
                self.source.forget_steps()
        self.machine.options.clear()
        self.machine.is_timeout, self.machine.movable = self.is_timeout, not self.steps.empty()
        self.machine.start_noting(NONE if pid == ABOUT_ATOMS else self.machine.processes[pid].frame)
        cdef int answer = self.truth_of(index) if pid == ABOUT_ATOMS else self.add_steps_of(pid, index)
        self.values = self.machine.cells.data()  # a new process may have moved them
        self.parts_read, self.count_read = self.machine.noted.data(), self.machine.count_noted
        return answer

    cdef inline int truth_of(self, int atom) except -1 nogil:
        cdef int truth = self.machine.truth(self.source.truths[atom], NOBODY, self.machine.stack.data())
        self.source.has_lacked_value |= truth == FAULT
        spend(self.meter, 1)
        return truth > 0

    cdef inline int add_steps_of(self, int pid, int index) except -1 nogil:
        cdef int node = self.values[self.machine.processes[pid].frame]
        cdef size_t i
        if self.questions[node] == 1:
            self.machine.list_options(pid, True, self.machine.stack.data())
        else:
            self.machine.add_ways(pid, self.machine.program.nodes[node].first + index, False, self.machine.stack.data())
        self.ways.clear()
        for i in range(self.machine.options.size()):
            self.machine.is_timeout = self.is_timeout
            if not self.source.walk.list_steps(self.machine.options[i], self.ways, MOST_STEPS_OF_AN_ANSWER):
                self.is_partial = True
                return 0
        for i in range(self.ways.size()):
            self.machine.is_timeout = self.is_timeout
            self.source.walk.take(self.ways[i])
            self.source.note_halt()
            self.machine.roll_back(0, &self.changes)
            spend(self.meter, 8 + self.changes.size())
            self.add_step(0)
        return self.ways.size()
