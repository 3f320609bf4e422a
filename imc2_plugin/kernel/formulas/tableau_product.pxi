"""Looks for a word that an automaton and a tableau both accept. Its arcs are searched for a cycle as they grow."""

# From symbolic_cycles.pxi: SymbolicCycles
# From tableau.pxi: Tableau, TableauMove

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport reverse

from imc2_plugin.kernel.core.containers cimport vector
from imc2_plugin.kernel.core.native cimport (
    Arc, Branch, Condition, Edge, Graph, INSIDE, IntMap, Meter, NodeQueue, Stepper, afford, bytes_of, checked_number,
    colours_of, entry, has_bit, listed, overlap, pair_key, require, set_bit, spend,
)

cdef enum:
    FIRST_CHECK = 32  # arcs
    CHECK_GROWTH = 4


cdef struct PairNode:
    int state
    int formulas  # a state of the tableau
    int parent
    int step  # from the parent


# A term of a label of A, with a move of the tableau on its letters. The tag of an arc is the index of its step.
cdef struct Step:
    int term  # or -1, if the guard of the move has the whole label
    int guard


@cython.final
cdef class TableauProduct:
    cdef Stepper stepper
    cdef Graph a
    cdef Tableau tableau
    cdef SymbolicCycles cycles
    cdef Meter meter
    cdef vector[int] atom_of  # for each proposition of A, or -1
    cdef vector[int] plain_of  # for each label: itself as a plain formula, or -1 if it is a sum of cubes
    cdef vector[int] guard_of  # for each term of a label, once known
    cdef vector[PairNode] nodes
    cdef vector[Step] steps
    cdef vector[Arc] arcs
    cdef IntMap numbers, step_numbers, mark_numbers
    cdef NodeQueue queue
    cdef size_t checked, next_check  # in arcs
    cdef vector[int] literals, word
    cdef int loop_start
    cdef readonly bint finished, proved

    def __cinit__(self, Stepper a not None, Tableau tableau not None, int root, label_formulas,
                  Condition joint not None):
        """`label_formulas` has a plain formula for each label that is a diagram."""
        cdef int state, label, formula, bit, index
        require(not a.letters.explicit and a.meter is tableau.meter and 0 <= root < tableau.table.size, "formula")
        self.stepper, self.a, self.tableau, self.meter = a, a.graph, tableau, a.meter
        self.cycles = SymbolicCycles(joint, a.meter)
        self.cycles.prepare(self.a.condition, tableau)
        self.numbers, self.step_numbers, self.mark_numbers = IntMap(), IntMap(), IntMap()
        self.queue, self.next_check = NodeQueue(), FIRST_CHECK
        self.literals.fill(a.letters.propositions, -1)
        for index in range(<int>tableau.table.bit_of.size()):
            require(tableau.table.bit_of[index] < a.letters.propositions, "alphabet")
            self.literals[tableau.table.bit_of[index]] = 2 + 2 * index
        for bit in a.bit_of:
            self.atom_of.push_back(self.literals[bit])
        self.guard_of.fill(self.a.labels.terms.size(), -1)
        self.plain_of.fill(self.a.labels.count, -1)
        for label, formula in label_formulas.items():
            require(0 <= label < self.a.labels.count, "label")
            tableau.table.require_plain(formula)
            self.plain_of[label] = formula
        formula = tableau.start(root)
        for state in self.a.initial:
            self.node(PairNode(state, formula, -1, -1), 0)

    @property
    def memory(self):
        return (
            self.tableau.memory() + self.cycles.memory() + self.steps.capacity() * sizeof(Step)
            + self.nodes.capacity() * (sizeof(PairNode) + 12 * sizeof(int))
            + (self.arcs.capacity() + 3 * self.arcs.size()) * sizeof(Arc)  # the search copies them
            + bytes_of(self.numbers) + bytes_of(self.step_numbers) + bytes_of(self.mark_numbers)
        )

    @property
    def counterexample(self):
        """(stem, loop), or None."""
        if self.word.empty():
            return None
        return (
            self.stepper.letters.written_word(self.word.data(), self.loop_start),
            self.stepper.letters.written_word(&self.word[self.loop_start], self.word.size() - self.loop_start),
        )

    @property
    def size(self):
        return self.nodes.size()

    def describe(self, size_t node):
        """Its state of A, and its formulas."""
        cdef vector[int] formulas
        require(node < self.nodes.size(), "node")
        self.tableau.states.read(self.nodes[node].formulas, formulas)
        return self.nodes[node].state, listed(formulas)

    def run(self, int64_t work):
        """Go on for about this much work, or until finished."""
        cdef int64_t limit = self.meter.work + work
        with nogil:
            while not self.finished and self.meter.work < limit:
                if self.arcs.size() >= self.next_check or (not self.queue.waiting and self.arcs.size() > self.checked):
                    self.check_cycles()
                elif self.queue.waiting:
                    self.expand(self.queue.pop())
                else:
                    self.finished = self.proved = True

    cdef int expand(self, int node) except -1 nogil:
        cdef PairNode source = self.nodes[node]
        cdef int index, term, expansion, move
        cdef Edge edge
        for index in range(self.a.first[source.state], self.a.first[source.state + 1]):
            edge = self.a.edges[index]
            for term in range(self.a.labels.first_term[edge.label], self.a.labels.first_term[edge.label + 1]):
                expansion = self.tableau.expansion(source.formulas, self.guard(edge.label, term))
                for move in range(self.tableau.first_move[expansion], self.tableau.first_move[expansion + 1]):
                    self.follow(node, edge, term, move)
                spend(self.meter, 4)
            afford(self.meter, self.arcs.size() * sizeof(Arc) + self.nodes.size() * sizeof(PairNode))
        return spend(self.meter, 4)

    cdef int guard(self, int label, int term) except -1 nogil:
        """The letters of a term, as far as the formula can tell them apart."""
        cdef int node = self.a.labels.terms[term] if self.plain_of[label] < 0 else 1
        cdef Branch branch
        if self.guard_of[term] < 0:
            self.literals.fill(self.plain_of[label] >= 0, self.plain_of[label])
            while node > 1:
                branch = self.a.labels.branches[node]
                if self.atom_of[branch.variable] >= 0:
                    self.literals.push_back(self.atom_of[branch.variable] + (branch.high == 0))
                node = branch.high or branch.low
            self.guard_of[term] = self.tableau.guards.intern(self.literals)
        return self.guard_of[term]

    cdef int follow(self, int node, Edge edge, int term, int move_number) except -1 nogil:
        cdef TableauMove move = self.tableau.moves[move_number]
        cdef int* step = entry(self.step_numbers, pair_key(term, move.guard))
        cdef int* marks
        if step[0] < 0:
            step[0] = checked_number(self.steps.size())
            self.steps.push_back(Step(term if self.plain_of[edge.label] < 0 else -1, move.guard))
        cdef int target = self.node(PairNode(edge.target, move.target, node, step[0]), move.weight)
        if edge.flags & INSIDE:
            marks = entry(self.mark_numbers, pair_key(edge.marks, move_number))
            if marks[0] < 0:
                marks[0] = self.cycles.marks_of(edge.marks, move)
            checked_number(self.arcs.size())
            self.arcs.push_back(Arc(node, target, marks[0], step[0]))
        return spend(self.meter, 24)

    cdef int node(self, PairNode pair, int weight) except -1 nogil:
        cdef int* number = entry(self.numbers, pair_key(pair.formulas, pair.state))
        if number[0] < 0:
            number[0] = checked_number(self.nodes.size())
            self.nodes.push_back(pair)
            self.queue.push(weight)
        return number[0]

    cdef int check_cycles(self) except -1 nogil:
        cdef vector[Arc] cycle
        self.checked, self.next_check = self.arcs.size(), max(CHECK_GROWTH * self.arcs.size(), <size_t>FIRST_CHECK)
        if self.cycles.search(self.arcs, cycle):
            self.spell(cycle)
            self.finished = True
        return 0

    cdef int spell(self, vector[Arc]& cycle) except -1 nogil:
        """Fill `word`. It goes round the cycle until its letters have shown each colour that they can and should."""
        cdef vector[int] word
        cdef vector[uint64_t] wanted
        cdef int node = cycle[0].source, colour
        cdef size_t i
        while self.nodes[node].parent >= 0:
            self.tableau.load(self.steps[self.nodes[node].step].guard)
            word.push_back(self.letter(self.nodes[node].step))
            node = self.nodes[node].parent
        reverse(word.begin(), word.end())
        self.loop_start = word.size()
        wanted.resize(self.cycles.condition.words)
        for i in range(cycle.size()):
            for colour in range(self.cycles.first_condition, self.cycles.condition.colours):
                if has_bit(colours_of(self.cycles.condition, cycle[i].marks), colour):
                    if has_bit(self.cycles.condition.in_inf.data(), colour):
                        set_bit(wanted.data(), colour)
        while <int>word.size() == self.loop_start or overlap(wanted.data(), wanted.data(), wanted.size()):
            for i in range(cycle.size()):
                self.cycles.aim(cycle[i].marks, self.steps[cycle[i].tag].guard, wanted)
                word.push_back(self.letter(cycle[i].tag))
        self.word.swap(word)
        return 0

    cdef int letter(self, int step) except -1 nogil:
        """One of a step's letters that satisfies the goals which the tableau has loaded."""
        cdef int node = 1 if self.steps[step].term < 0 else self.a.labels.terms[self.steps[step].term]
        cdef Branch branch
        self.stepper.letters.draft.fill(self.stepper.letters.words, 0)
        while node > 1:
            branch = self.a.labels.branches[node]
            if branch.high:
                set_bit(self.stepper.letters.draft.data(), self.stepper.bit_of[branch.variable])
            node = branch.high or branch.low
        self.tableau.solver.solve(self.tableau.literals, self.tableau.goals)
        self.tableau.solver.write(self.stepper.letters.draft.data())
        return self.stepper.letters.intern_draft()
