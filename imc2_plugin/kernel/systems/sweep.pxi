"""Visits the product of a system and a monitor breadth first, on any number of threads and with the same result.

A round has two phases. First each shard expands some of its states, and posts their successors. Then each shard takes
in its parcels, in the order of their senders. Nothing is locked, and many lookups wait for the memory at the same time.

It stores no arcs. To show that some arcs make no loop, it counts those that lead to each state, and then takes away
the states to which none leads, with their arcs, until nothing is left (Kahn, 1962).
"""

# From agenda.pxi: NONE
# From cycle_search.pxi: EXHAUSTED, FOUND, GAVE_UP
# From expander.pxi: Expander, STEP_ATOMS, STEP_FLIPS, STEP_HEADER
# From monitor.pxi: Expansion
# From packing.pxi: MONITOR_MASK, MOST_PACKED_WORDS, Packing, hash_of_packed
# From shard.pxi: LOOK_AHEAD, SHARD_BITS, SHARD_COUNT, Shard, hash_in_shard, shard_of
# From steps.pxi: Steps
# From sweep_rules.pxi: SweepRules

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport Meter, require, spend

cdef enum Stage:
    DISCOVERING
    COUNTING_ARCS
    REMOVING_ARCS

cdef enum:
    WORK_OF_A_SHARD = 60_000  # in one round. The parcels of a round should fit into the cache
    WORK_OF_A_STATE = 6
    WORK_OF_A_PARCEL = 2  # and one for each word
    MOST_SWEPT_STATES = 1 << 30


@cython.final
cdef class SweepWorker:
    """What one thread needs."""

    cdef Expander expander
    cdef vector[int] rules  # for each step of the state in hand

    def __cinit__(self, Expander expander not None, Sweep sweep not None, size_t most_bytes):
        require(expander.packing is None, "expander")
        self.expander, expander.packing, expander.most_bytes = expander, sweep.packing, min(most_bytes, <size_t>1 << 30)


@cython.final
cdef class Sweep:
    cdef Packing packing
    cdef readonly SweepRules rules
    cdef list owned_shards
    cdef void* shards[SHARD_COUNT]  # as the objects cannot be looked up without the GIL
    cdef int words
    cdef Stage stage
    cdef bint stutters, has_state_letters, always_goes_on
    cdef size_t most_bytes, suspects
    cdef readonly size_t size, pending, bytes
    cdef readonly int64_t work
    cdef readonly bint is_full
    cdef readonly bint has_loop  # of suspect moves
    cdef int64_t violation  # the id of a state after which one is certain, or NONE

    def __cinit__(self, Steps steps not None, source, size_t most_bytes):
        cdef uint64_t first = 0, hash = hash_of_packed(&first, 1)
        require(not steps.idles, "slice")
        self.stutters, self.has_state_letters = steps.stutters, steps.has_state_letters
        self.always_goes_on, self.most_bytes, self.violation = steps.always_goes_on, most_bytes, NONE
        self.packing, self.rules, self.words = Packing(), SweepRules(source), 1
        self.owned_shards = [Shard() for _ in range(SHARD_COUNT)]
        for index, shard in enumerate(self.owned_shards):
            self.shards[index] = <void*>shard
        (<Shard>self.shards[shard_of(hash)]).add(&first, hash_in_shard(hash), shard_of(hash))
        self.size = self.pending = 1

    @property
    def outcome(self):
        if self.violation != NONE:
            return FOUND
        return GAVE_UP if self.pending or self.is_full or self.has_loop else EXHAUSTED

    def run_alone(self, SweepWorker worker not None, int64_t work, size_t most_pending):
        """Whole rounds, until it has ended, the work is used up, or so many states wait that threads would help."""
        cdef int64_t limit = self.work + work
        cdef int index
        with nogil:
            while self.goes_on() and self.work < limit and self.pending <= most_pending:
                for index in range(SHARD_COUNT):
                    self.send(index, worker)
                for index in range(SHARD_COUNT):
                    self.receive(index, worker.expander.meter)
                self.settle(worker)

    def send_from(self, SweepWorker worker not None, int first, int stride):
        """The first phase of a round, for these shards."""
        cdef int index = first
        require(first >= 0 and stride > 0 and self.goes_on(), "phase")
        with nogil:
            while index < SHARD_COUNT:
                self.send(index, worker)
                index += stride

    def receive_in(self, SweepWorker worker not None, int first, int stride):
        """The second phase."""
        cdef int index = first
        require(first >= 0 and stride > 0, "phase")
        with nogil:
            while index < SHARD_COUNT:
                self.receive(index, worker.expander.meter)
                index += stride

    def end_round(self, SweepWorker worker not None):
        with nogil:
            self.settle(worker)

    def look_for_loops(self, suspect_moves):
        """Once it has seen all states. It goes on, and is EXHAUSTED again only if these moves make no loop."""
        cdef Shard shard
        require(self.stage == DISCOVERING and self.outcome == EXHAUSTED, "stage")
        self.rules.suspect(suspect_moves)
        self.stage, self.pending = COUNTING_ARCS, self.size
        for shard in self.owned_shards:
            shard.notes.fill(shard.count, 0)
            shard.done = 0

    cdef inline bint goes_on(self) noexcept nogil:
        return self.pending and self.violation == NONE and not self.is_full

    cdef inline size_t queue_length(self, Shard shard) noexcept nogil:
        return shard.unblocked.size() if self.stage == REMOVING_ARCS else shard.count

    cdef int send(self, int index, SweepWorker worker) except -1 nogil:
        return self.send_of(<Shard>self.shards[index], index, worker)

    cdef inline int send_of(self, Shard shard, int index, SweepWorker worker) except -1 nogil:
        cdef int64_t work = 0, before
        cdef size_t number
        cdef const uint64_t* state
        while shard.done < self.queue_length(shard) and work < WORK_OF_A_SHARD:
            number = shard.unblocked[shard.done] if self.stage == REMOVING_ARCS else shard.done
            state, before = shard.state(number), work
            work += 1
            if self.stage == DISCOVERING or self.is_suspect(state):
                shard.is_waiting = not self.look_at(state, worker)
                shard.is_at_violation = not shard.is_waiting and self.is_certain(worker)
                if shard.is_waiting or shard.is_at_violation or worker.expander.is_partial:
                    break
                work += WORK_OF_A_STATE + worker.expander.work
                work += self.post(shard, state, number << SHARD_BITS | index, worker) * (WORK_OF_A_PARCEL + self.words)
            shard.done += 1
            spend(worker.expander.meter, work - before)
        shard.work += work
        shard.is_partial |= worker.expander.is_partial
        return 0

    cdef inline bint is_suspect(self, const uint64_t* state) noexcept nogil:
        return self.rules.is_suspect_state[state[0] & MONITOR_MASK]

    cdef inline bint look_at(self, const uint64_t* state, SweepWorker worker) except -1 nogil:
        """Finds its steps and the rule for each. False if something is new, and has to wait for the round's end."""
        cdef int rule = NONE, monitor_state = state[0] & MONITOR_MASK
        cdef size_t i
        cdef uint64_t valuation
        if not worker.expander.expand(state, self.words):
            return False
        if self.stutters and worker.expander.steps.empty():
            worker.expander.add_stutter()
        worker.rules.resize(worker.expander.steps.size())
        for i in range(worker.expander.steps.size()):
            if rule == NONE or not self.has_state_letters:
                valuation = worker.expander.valuation | worker.expander.answers[worker.expander.steps[i] + STEP_ATOMS]
                rule = self.rules.find(monitor_state, valuation)
            if rule == NONE:
                return False
            worker.rules[i] = rule
        return True

    cdef inline bint is_certain(self, SweepWorker worker) noexcept nogil:
        if not self.has_state_letters:  # then the states on the way would not tell which steps were taken
            return False
        return self.always_goes_on and not worker.rules.empty() and self.rules.rules[worker.rules[0]].is_certain

    cdef inline int64_t post(self, Shard shard, const uint64_t* state, uint32_t id, SweepWorker worker) except -1 nogil:
        """Returns the number of parcels."""
        cdef uint64_t successor[MOST_PACKED_WORDS]
        cdef const uint64_t* step
        cdef vector[uint64_t]* outbox
        cdef uint64_t hash, header
        cdef Expansion rule
        cdef int64_t parcels = 0
        cdef size_t i, flip
        cdef int word, move, words = self.words
        for i in range(worker.rules.size()):
            step, rule = &worker.expander.answers[worker.expander.steps[i]], self.rules.rules[worker.rules[i]]
            for word in range(words):
                successor[word] = state[word]
            for flip in range(step[STEP_FLIPS]):
                successor[step[STEP_HEADER + 2 * flip]] ^= step[STEP_HEADER + 2 * flip + 1]
            for move in range(rule.first, rule.first + rule.count):
                if self.stage == DISCOVERING or self.rules.is_suspect_move[move]:
                    successor[0] = successor[0] & ~<uint64_t>MONITOR_MASK | self.rules.targets[move]
                    hash = hash_of_packed(successor, words)
                    outbox = &shard.outboxes[shard_of(hash)]
                    header = <uint64_t>hash_in_shard(hash) << 32 | id
                    outbox.push_back(header)
                    for word in range(words):
                        outbox.push_back(successor[word])
                    parcels += 1
        return parcels

    cdef int receive(self, int index, Meter meter) except -1 nogil:
        cdef int sender
        cdef vector[uint64_t]* parcels
        for sender in range(SHARD_COUNT):
            parcels = &(<Shard>self.shards[sender]).outboxes[index]
            if not parcels.empty():
                self.unpack(<Shard>self.shards[index], parcels.data(), parcels.size() // (1 + self.words), meter)
                parcels.clear()
        return 0

    cdef inline int unpack(self, Shard shard, const uint64_t* parcels, size_t count, Meter meter) except -1 nogil:
        cdef const uint64_t* parcel
        cdef size_t i, stride = 1 + self.words
        cdef uint32_t number
        if self.stage == DISCOVERING:
            shard.make_room(count, meter)
        for i in range(min(count, <size_t>LOOK_AHEAD)):
            shard.expect(parcels[i * stride] >> 32)
        for i in range(count):
            parcel = parcels + i * stride
            if i + LOOK_AHEAD < count:
                shard.expect(parcel[LOOK_AHEAD * stride] >> 32)
            if i + LOOK_AHEAD // 2 < count:
                shard.expect_state(parcel[LOOK_AHEAD // 2 * stride] >> 32)
            if self.stage == DISCOVERING:
                shard.add(parcel + 1, parcel[0] >> 32, <uint32_t>parcel[0])
                continue
            number = shard.number_of(parcel + 1, parcel[0] >> 32)
            shard.notes[number] += 1 if self.stage == COUNTING_ARCS else -1
            if shard.notes[number] == 0:
                shard.unblocked.push_back(number)
        return 0

    cdef int settle(self, SweepWorker worker) except -1 nogil:
        """Ends a round, on one thread."""
        cdef size_t memory = self.rules.memory()
        cdef int index
        self.size = self.pending = self.work = 0
        for index in range(SHARD_COUNT):
            memory += self.settle_shard(<Shard>self.shards[index], index, worker)
        if self.packing.words() > self.words:
            memory = memory * self.packing.words() // self.words
        self.bytes = memory
        self.is_full |= memory > self.most_bytes or self.size > MOST_SWEPT_STATES
        self.is_full |= self.packing.is_full or self.rules.is_full
        if self.packing.words() > self.words and not self.is_full:
            self.words = self.packing.words()
            for index in range(SHARD_COUNT):
                spend(worker.expander.meter, (<Shard>self.shards[index]).states.size())
                (<Shard>self.shards[index]).lay_out(self.words)
        if self.pending == 0 and self.stage == COUNTING_ARCS:
            self.stage = REMOVING_ARCS
            for index in range(SHARD_COUNT):
                self.unblock(<Shard>self.shards[index], worker.expander.meter)
        self.has_loop = self.pending == 0 and self.stage == REMOVING_ARCS and self.count_removed() < self.suspects
        return 0

    cdef inline int64_t settle_shard(self, Shard shard, int index, SweepWorker worker) except -1 nogil:
        """Returns its bytes."""
        if shard.is_at_violation and self.violation == NONE:
            self.violation = shard.done << SHARD_BITS | index
        if shard.is_waiting:
            self.packing.is_open = self.rules.is_open = True
            self.look_at(shard.state(shard.done), worker)
            self.packing.is_open = self.rules.is_open = shard.is_waiting = False
        self.is_full |= shard.is_partial
        self.size += shard.count
        self.pending += self.queue_length(shard) - shard.done
        shard.work += 2
        self.work += shard.work
        return shard.memory()

    cdef inline int unblock(self, Shard shard, Meter meter) except -1 nogil:
        cdef size_t number
        for number in range(shard.count):
            if self.is_suspect(shard.state(number)):
                self.suspects += 1
                if shard.notes[number] == 0:
                    shard.unblocked.push_back(number)
        shard.done = 0
        self.pending += shard.unblocked.size()
        return spend(meter, shard.count)

    cdef inline size_t count_removed(self) noexcept nogil:
        cdef int index
        cdef size_t count = 0
        for index in range(SHARD_COUNT):
            count += (<Shard>self.shards[index]).unblocked.size()
        return count

    cdef int list_way(self, vector[const uint64_t*]& states) except -1:
        """From the violation back to the first state, which is its own parent."""
        cdef uint32_t id = self.violation
        cdef Shard shard
        require(self.violation != NONE and self.stage == DISCOVERING, "violation")
        while True:
            shard = self.owned_shards[shard_of(id)]
            states.push_back(shard.state(id >> SHARD_BITS))
            if shard.notes[id >> SHARD_BITS] == id:
                return 0
            id = shard.notes[id >> SHARD_BITS]
