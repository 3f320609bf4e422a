"""Takes a Promela model through one step, which may be a whole atomic sequence. The twin of `systems.promela.stepping`.

A step is numbered by its choices. Two ways through a sequence count as meeting, or as a loop, only if their cells are
equal: a fingerprint alone never decides.
"""

# From agenda.pxi: NONE
# From promela_code.pxi: ACCEPT_CELL, HALT_CELL, HAS_FAILED, HOLDS_ATOMIC, HOLDS_D_STEP, HOLDS_NOTHING, IS_SPINNING,
#     MOST_PROCESSES, PromelaTransition
# From promela_evaluation.pxi: bit_of
# From promela_machine.pxi: Option, PromelaMachine, is_same_option
# From promela_memory.pxi: Write
# From state_store.pxi: WordTable

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libcpp.algorithm cimport reverse

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport (
    IntMap, Meter, afford, bytes_of, checked_number, entry, random_below, scramble, spend,
)

cdef enum:
    ENDED = 0  # in place of a number of options to choose from
    STATEMENTS_UNWATCHED = 32  # most sequences end before it is worth looking for a loop
    FORKS_UNWATCHED = 8
    BYTES_OF_A_PASSAGE = 160  # with its slot, and with room for both to grow


cdef struct Pick:
    int earlier  # the step that it goes on from, or NONE
    Option option


cdef struct Passage:
    uint64_t key
    size_t journal
    int pid


cdef struct Fork:
    int step  # that leads to it
    size_t first_option, next_option, end_option
    size_t journal, passages
    bint is_timeout


@cython.final
cdef class PromelaWalk:
    cdef PromelaMachine machine
    cdef Meter meter
    cdef vector[Pick] picks  # the last of each step
    cdef IntMap step_numbers
    cdef size_t start  # of the step in hand, in the journal
    cdef int halt, statements
    cdef vector[Passage] passages  # states on the way, at which a loop could close
    cdef IntMap passage_numbers
    cdef vector[Fork] forks
    cdef WordTable forks_seen
    cdef vector[Write] originals  # the cells that any way has written, with their values before the step
    cdef size_t scanned  # for those, in the journal
    cdef vector[int64_t] is_original, is_compared  # for each cell, the last round in which it was
    cdef int64_t round, round_of_originals
    cdef vector[uint32_t] words
    cdef vector[int] script

    def __cinit__(self, PromelaMachine machine not None):
        self.machine, self.meter = machine, machine.meter
        self.step_numbers, self.passage_numbers, self.forks_seen = IntMap(), IntMap(), WordTable(machine.meter)

    cdef inline size_t memory(self) noexcept nogil:
        return self.picks.size() * (sizeof(Pick) + 32) + self.machine.journal.size() * sizeof(Write)

    cdef inline int numbered(self, int earlier, Option option) except -1 nogil:
        cdef uint64_t key = scramble(<uint64_t>(earlier + 1) << 32 ^ <uint64_t>(option.reception + 1) << 8 ^ option.pid)
        cdef int* step
        key += <uint64_t>option.transition << 10 | (option.receiver + 1) << 1 | option.fails
        while True:
            step = entry(self.step_numbers, key)
            if step[0] < 0:
                step[0] = checked_number(self.picks.size())
                self.picks.push_back(Pick(earlier, option))
            if self.picks[step[0]].earlier == earlier and is_same_option(&self.picks[step[0]].option, &option):
                return step[0]
            key = scramble(key)

    cdef inline const Option* first_option(self, int step) noexcept nogil:
        while self.picks[step].earlier != NONE:
            step = self.picks[step].earlier
        return &self.picks[step].option

    cdef inline bint is_straight(self, const Option* option) noexcept nogil:
        cdef int last = option.transition if option.receiver == NONE else option.reception
        return option.fails or self.machine.program.transitions[last].is_straight

    cdef inline int set_out(self) except -1 nogil:
        self.start, self.halt, self.statements = self.machine.journal.size(), 0, 0
        self.passages.clear()
        return self.note_accept_label(False) if self.machine.cells[ACCEPT_CELL] else 0

    cdef inline int note_accept_label(self, bint is_passed) except -1 nogil:
        self.machine.written |= bit_of(ACCEPT_CELL)
        return self.machine.write(ACCEPT_CELL, is_passed)

    cdef int follow(self, Option option) except -1 nogil:
        """Goes on until the step has ENDED or has a choice. Returns the number of options, which it has listed."""
        cdef const PromelaTransition* transition
        cdef size_t first = self.machine.options.size()
        cdef int pid, count
        cdef bint is_choice
        while True:
            if not self.machine.execute(option):
                return self.end(first, HAS_FAILED)
            pid = option.pid if option.receiver == NONE else option.receiver
            transition = &self.machine.program.transitions[option.transition if pid == option.pid else option.reception]
            if transition.hold == HOLDS_NOTHING:
                return ENDED
            if transition.passes_accept_label:
                self.note_accept_label(True)
            self.machine.is_timeout &= transition.hold == HOLDS_D_STEP
            count = self.machine.list_options(pid, transition.hold == HOLDS_ATOMIC, self.machine.stack.data())
            if count == 0:
                return self.end(first, HAS_FAILED if transition.hold == HOLDS_D_STEP else 0)
            option = self.machine.options.back()
            is_choice = count > 1 or option.receiver != NONE
            self.statements = min(self.statements + 1, STATEMENTS_UNWATCHED)
            if is_choice or (self.statements == STATEMENTS_UNWATCHED and transition.target <= transition.source):
                if self.has_been_here(pid):
                    return self.end(first, IS_SPINNING)
            if is_choice:
                return count
            self.machine.options.pop_back()
            spend(self.meter, 2)

    cdef inline int end(self, size_t first_option, int halt) except -1 nogil:
        self.machine.options.resize(first_option)
        self.halt = halt
        return ENDED

    cdef bint has_been_here(self, int pid) except -1 nogil:
        cdef uint64_t key = scramble(self.machine.fingerprint + pid)
        if self.passages.empty():
            self.passage_numbers.clear()
        cdef int* number = entry(self.passage_numbers, key)
        cdef const Passage* earlier = &self.passages[number[0]] if 0 <= number[0] < <int>self.passages.size() else NULL
        if earlier != NULL and earlier.key == key and earlier.pid == pid and self.is_as_it_was(earlier.journal):
            return True
        number[0] = checked_number(self.passages.size())
        self.passages.push_back(Passage(key, self.machine.journal.size(), pid))
        afford(self.meter, <double>self.passage_numbers.count * BYTES_OF_A_PASSAGE + 3 * self.memory())
        return spend(self.meter, 8)

    cdef bint is_as_it_was(self, size_t journal) except -1 nogil:
        cdef Write write
        cdef size_t at
        self.round += 1
        self.is_compared.resize(self.machine.cells.size())
        spend(self.meter, self.machine.journal.size() - journal)
        for at in range(journal, self.machine.journal.size()):
            write = self.machine.journal[at]
            if self.is_compared[write.cell] != self.round and self.machine.cells[write.cell] != write.before:
                return False
            self.is_compared[write.cell] = self.round
        return True

    cdef bint take(self, int step) except -1 nogil:
        """False if its later choices do not fit. Its first option has to be one of this state."""
        cdef size_t at, first = self.machine.options.size()
        cdef bint fits = True
        self.set_out()
        self.script.clear()
        while self.picks[step].earlier != NONE:
            self.script.push_back(step)
            step = self.picks[step].earlier
        while fits and self.follow(self.picks[step].option) != ENDED:
            fits = not self.script.empty()
            if fits:
                step = self.script.back()
                self.script.pop_back()
                fits = self.is_listed(&self.picks[step].option, first)
            self.machine.options.resize(first)
        if self.halt:
            self.machine.roll_back(self.start)
            self.machine.write(HALT_CELL, self.halt)
            self.machine.written = ~0ULL
        elif self.machine.program.has_symmetry and self.machine.sort_frames():
            self.machine.written = ~0ULL
        return fits and self.script.empty()

    cdef inline bint is_listed(self, const Option* option, size_t first) noexcept nogil:
        cdef size_t at
        for at in range(first, self.machine.options.size()):
            if is_same_option(&self.machine.options[at], option):
                return True
        return False

    cdef int draw(self, Option option, uint64_t* generator) except -1 nogil:
        """A random step that begins with the option."""
        cdef size_t first = self.machine.options.size()
        cdef int count, step = self.numbered(NONE, option)
        if self.is_straight(&option):
            return step
        self.set_out()
        count = self.follow(option)
        while count != ENDED:
            option = self.machine.options[first + random_below(generator, count)]
            self.machine.options.resize(first)
            step, count = self.numbered(step, option), self.follow(option)
        self.machine.roll_back(self.start)
        return step

    cdef bint list_steps(self, Option option, vector[int]& steps, int64_t patience) except -1 nogil:
        """Those that begin with the option. False if it has stopped after so many choices."""
        cdef size_t first, bottom = self.machine.options.size()
        cdef int64_t forks = 0
        cdef int count, step = self.numbered(NONE, option)
        if self.is_straight(&option):
            steps.push_back(step)
            return True
        self.set_out()
        self.forks.clear()
        while step != NONE and patience >= 0:
            first, patience = self.machine.options.size(), patience - 1
            count = self.follow(self.picks[step].option)
            forks += count > 1
            if count == ENDED:
                steps.push_back(step)
            elif count == 1 or forks < FORKS_UNWATCHED or self.is_new_fork(step, forks == FORKS_UNWATCHED):
                self.forks.push_back(Fork(
                    step, first, first, first + count, self.machine.journal.size(), self.passages.size(),
                    self.machine.is_timeout,
                ))
            step = self.next_way()
        self.machine.options.resize(bottom)
        self.machine.roll_back(self.start)
        return step == NONE

    cdef inline int next_way(self) except -2 nogil:
        """Goes back to the last fork that has an option left, and gives the step with that. NONE if there is none."""
        while not self.forks.empty() and self.forks.back().next_option == self.forks.back().end_option:
            self.forks.pop_back()
        if self.forks.empty():
            return NONE
        cdef Fork* fork = &self.forks.back()
        self.machine.roll_back(fork.journal)
        self.machine.options.resize(fork.end_option)
        self.machine.is_timeout = fork.is_timeout
        self.passages.resize(fork.passages)
        self.scanned = min(self.scanned, fork.journal)
        fork.next_option += 1
        return self.numbered(fork.step, self.machine.options[fork.next_option - 1])

    cdef bint is_new_fork(self, int step, bint is_first) except -1 nogil:
        """By who has the choice, who has moved, and the cells that differ from those before the step."""
        cdef size_t at, known
        cdef Write original
        if is_first:
            self.round += 1
            self.round_of_originals, self.scanned = self.round, self.start
            self.originals.clear()
            self.forks_seen.clear()
        self.note_originals()
        self.words.fill(1 + MOST_PROCESSES // 32 + 1, 0)
        self.words[0] = self.machine.options.back().pid
        while step != NONE and self.machine.program.has_rendezvous:
            if self.picks[step].option.receiver != NONE:
                self.words[1 + self.picks[step].option.receiver // 32] |= 1U << self.picks[step].option.receiver % 32
            step = self.picks[step].earlier
            self.meter.work += 1
        for at in range(self.originals.size()):
            original = self.originals[at]
            if self.machine.cells[original.cell] != original.before:
                self.words.push_back(original.cell + 1)
                self.words.push_back(self.machine.cells[original.cell])
        spend(self.meter, 16 + self.originals.size())
        afford(self.meter, 3 * self.forks_seen.memory())
        known = self.forks_seen.count
        return <size_t>self.forks_seen.intern(self.words.data(), self.words.size()) == known

    cdef inline int note_originals(self) except -1 nogil:
        cdef Write write
        self.is_original.resize(self.machine.cells.size())
        while self.scanned < self.machine.journal.size():
            write = self.machine.journal[self.scanned]
            self.scanned += 1
            if self.is_original[write.cell] != self.round_of_originals:
                self.is_original[write.cell] = self.round_of_originals
                self.originals.push_back(write)
        return 0
