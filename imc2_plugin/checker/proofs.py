"""Checks a proof that L(A) ⊆ L(B). docs/certificates.md states the rules, and says why they are sound."""

from __future__ import annotations

import sys
from functools import cached_property
from typing import NamedTuple, TypeAlias

from imc2_plugin.automata.acceptance import Atom, Colour, Condition, join, negated, shifted
from imc2_plugin.automata.alphabets import alike
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.formula import fold, truth
from imc2_plugin.automata.lasso import Letter
from imc2_plugin.checker.certificate import Goal, Node, Proof, Slot, State
from imc2_plugin.checker.cycles import Arc, accepting_scc, avoiding, some_node_of
from imc2_plugin.checker.label_logic import LabelLogic
from imc2_plugin.checker.obligations import Obligations
from imc2_plugin.checker.runs import Runs
from imc2_plugin.checker.transitions import Transitions
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import quoted
from imc2_plugin.support.graphs import sccs
from imc2_plugin.support.memory import Allowance
from imc2_plugin.support.progress import announce

# For an edge of A without its label: the letter of each arc, and the labels of B that the arc may rely on.
_Offers: TypeAlias = dict[Arc, list[tuple[Letter, frozenset[int]]]]

_ANYWHERE = -1  # in place of a state of A, for a node that says that B accepts every word
_ANY_EDGE: Arc = (_ANYWHERE, _ANYWHERE, frozenset())


class InvalidProofError(Exception):
    """A rule fails at a line of the certificate."""

    def __init__(self, rule: str, line: int, cause: str) -> None:
        super().__init__(f"the {rule} rule fails at line {line}: {cause}")


class _Step(NamedTuple):
    """What an arc does on the side of B."""

    labels: frozenset[int]  # of the edges of B that it may rely on
    marks: frozenset[int]  # for the cycle rule


def check_proof(proof: Proof, a: Automaton, b: Automaton) -> None:
    a, b = alike(a, b)
    with LabelLogic(a, b) as logic:
        _Check(proof, a, b, logic).apply_rules()


class _Check:
    """The cycle rule numbers its marks so: A's, then B's, one for each case, and one for a followed arc.

    Then come two for each slot: that the arc does not break it, which is `_alive`, and that the arc resets it.
    """

    def __init__(self, proof: Proof, a: Automaton, b: Automaton, logic: LabelLogic) -> None:
        self._proof, self._a, self._b, self._logic = proof, a, b, logic
        letters = {proof.letters[letter] for node in proof.nodes for letter, _, _ in watched(node.arcs)}
        self._transitions = Transitions(b, letters)
        in_a, in_b = StateNames(a), StateNames(b)
        self._state_of = [
            _ANYWHERE if node.state is None else in_a.state(node.state, node.line) for node in watched(proof.nodes)
        ]
        self._sets = [
            frozenset([in_b.state(state, line) for state in watched(states)]) for states, _, line in proof.macrostates
        ]
        self._run_states = [(in_b.state(run.state, run.line), run.goal, run.progress) for run in watched(proof.runs)]
        self._first_case = a.num_sets + b.num_sets
        self._followed = self._first_case + len(proof.cases)
        names = dict.fromkeys(name for macrostate in proof.macrostates for name in watched(macrostate.slots))
        self._alive = {name: self._followed + 1 + 2 * index for index, name in enumerate(names)}
        self._reset_of = {alive: alive + 1 for alive in self._alive.values()}
        self._steps: dict[tuple[int, int, int], _Step] = {}
        self._distinct_steps: dict[_Step, _Step] = {}
        self._joined_marks: dict[tuple[int, frozenset[int], frozenset[int]], frozenset[int]] = {}
        self._room = Allowance("checking the proof")
        self._obligations = Obligations(a, logic)

    def apply_rules(self) -> None:
        self._form_rule()
        self._goal_rule()
        self._start_rule()
        arcs: dict[int | None, list[Arc]] = {}
        anywhere: list[Arc] = []
        for number, node in enumerate(self._proof.nodes):
            announce("checking the proof", number / len(self._proof.nodes))
            if node.state is None:
                anywhere += self._arcs_of(number, node)
            else:
                arcs.setdefault(node.case, []).extend(self._arcs_of(number, node))
        announce("checking the cycles")
        self._forbid_cycles(anywhere, [])
        for case, arcs_of_case in arcs.items():
            if case is None and self._proof.cases:  # each SCC is asked only about the cases that it branches into
                for scc in sccs(arcs_of_case):
                    self._cycle_rule(scc, case)
            else:
                self._cycle_rule(arcs_of_case, case)

    def _form_rule(self) -> None:
        for macrostate, states in zip(self._proof.macrostates, self._sets, strict=True):
            for name, slot in watched(macrostate.slots.items()):
                states_of_runs = {state for state, _, _ in map(self._run_states.__getitem__, slot.runs)}
                if not (slot.good <= slot.runs and states_of_runs <= states):
                    cause = f"the slot {quoted(name)} has a run outside the states, or a good one outside its runs"
                    raise InvalidProofError("form", macrostate.line, cause)
        for run in watched(self._proof.runs):
            if run.progress >= max(1, len(self._proof.goals[run.goal].visit)):
                raise InvalidProofError("form", run.line, "the progress is beyond the colours of the goal")
        in_cases = [atom.colour.number for case in watched(self._proof.cases) for atom in _atoms(case)]
        if any(mark >= self._a.num_sets for marks in watched([*self._proof.marks, in_cases]) for mark in marks):
            raise InvalidProofError("form", self._proof.line, f"a mark is not an acceptance set of {self._a.name}")

    def _goal_rule(self) -> None:
        for goal in watched(self._proof.goals):
            if not fold(self._b.acceptance, set(_atoms(goal)).__contains__, truth):
                raise InvalidProofError("goal", goal.line, f"it does not ensure the condition of {self._b.name}")

    def _start_rule(self) -> None:
        initial = frozenset(self._b.initial)
        is_initial = [states <= initial for states in watched(self._sets)]
        nodes = watched(zip(self._proof.nodes, self._state_of, strict=True))
        started = {state for node, state in nodes if node.case is None and is_initial[node.macrostate]}
        for state in self._a.initial:
            if started.isdisjoint([state, _ANYWHERE]) and state in self._obligations.useful:
                cause = f"no node has the initial state {quoted(self._a.state_name(state))} with initial states only"
                raise InvalidProofError("start", self._proof.line, cause)

    def _branch_rule(self, number: int, node: Node) -> frozenset[int]:
        """Returns the marks of the cases that a node branches into."""
        marks = []
        for target in watched(node.branches):
            branch = self._proof.nodes[target]
            is_same_place = self._state_of[target] == self._state_of[number]
            if (
                branch.case is None
                or not is_same_place
                or not self._sets[branch.macrostate] <= self._sets[node.macrostate]
            ):
                cause = "a branch needs a case, the same state of A, and no other states of B"
                raise InvalidProofError("branch", node.line, cause)
            marks.append(self._first_case + branch.case)
        if any(self._proof.nodes[target].case != node.case for _, _, target in node.arcs):
            raise InvalidProofError("branch", node.line, "an arc leads into another case")
        if node.state is None and any(self._state_of[target] != _ANYWHERE for _, _, target in node.arcs):
            raise InvalidProofError("branch", node.line, "an arc leads from a node with no state to one that has one")
        return frozenset(marks)

    def _arcs_of(self, number: int, node: Node) -> list[Arc]:
        """Apply to a node the rules that speak of one node."""
        proof, arcs, branches = self._proof, [], self._branch_rule(number, node)
        offered: _Offers = {}
        for letter, marks, target in watched(node.arcs):
            key = node.macrostate, letter, proof.nodes[target].macrostate
            step = self._steps.get(key) or self._steps.setdefault(key, self._step_rule(*key, node.line))
            state = self._state_of[target]
            edge = _ANY_EDGE if state == _ANYWHERE else (self._state_of[number], state, proof.marks[marks])
            offered.setdefault(edge, []).append((proof.letters[letter], step.labels))
            if (joined := self._joined_marks.get((marks, step.marks, branches))) is None:
                joined = self._joined_marks[marks, step.marks, branches] = proof.marks[marks] | step.marks | branches
                self._room.take(sys.getsizeof(joined))
            arcs.append((number, target, joined))
        self._cover_rule(self._state_of[number], node, offered)
        return list(dict.fromkeys(arcs))

    def _cover_rule(self, state: int, node: Node, offered: _Offers) -> None:
        case = None if node.case is None else self._proof.cases[node.case]
        letters = {(edge, letter) for edge, options in offered.items() for letter, _ in options}
        edges = self._obligations.one_for_each_label if state == _ANYWHERE else self._logic.edges(self._a, state)
        for label, target, marks in watched(edges):
            edge, letter = (state, target, marks), self._logic.only_letter(label)
            if (edge, letter) in letters or (_ANY_EDGE, letter) in letters:
                continue
            options = [labels for _, labels in offered.get(edge, []) + offered.get(_ANY_EDGE, [])]
            is_covered = options and self._a.letters is None and self._logic.is_covered(label, options)
            if not is_covered and self._obligations.includes(edge, case):
                cause = f"the arcs miss a letter of an edge of {self._a.name} to {quoted(self._a.state_name(target))}"
                raise InvalidProofError("cover", node.line, cause)

    def _step_rule(self, source: int, letter_number: int, target: int, line: int) -> _Step:
        letter, following = self._proof.letters[letter_number], self._sets[target]
        edges = [
            (state, marks, label)
            for origin in watched(self._sets[source])
            for state, marks, label in self._transitions[origin].get(letter, ())
            if state in following
        ]
        if missing := following.difference([state for state, _, _ in edges]):
            cause = f"{self._b.name} cannot reach {quoted(self._b.state_name(min(missing)))} on letter {letter_number}"
            raise InvalidProofError("step", line, cause)
        before, after = self._proof.macrostates[source].slots, self._proof.macrostates[target].slots
        marks = []
        for name in watched(before.keys() & after.keys()):
            marks += self._slot_marks(self._alive[name], before[name], letter, after[name])
        is_followed = len(self._sets[source]) == len(following) == 1 and not before and not after
        if is_followed:
            _, marks_of_b, _ = edges[0]
            marks += [self._followed, *(self._a.num_sets + mark for mark in marks_of_b)]
        step = _Step(frozenset([label for _, _, label in edges]), frozenset(marks))
        if step not in self._distinct_steps:
            self._room.take(sum(map(sys.getsizeof, step)))
        return self._distinct_steps.setdefault(step, step)

    def _slot_marks(self, alive: int, before: Slot, letter: Letter, after: Slot) -> list[int]:
        """Both marks if the slot is reset, the first if it is kept, and none if it is broken."""
        reached, newly_good = self._runs.successors(before.runs, letter)
        still_good, _ = self._runs.successors(before.good, letter)
        good = newly_good | still_good
        if not after.runs:
            return []
        if after.runs <= good and not after.good:
            return [alive, self._reset_of[alive]]
        return [alive] if after.runs <= reached and after.good <= good else []

    def _cycle_rule(self, arcs: list[Arc], case: int | None) -> None:
        """Look for a cycle that A accepts and that is not harmless."""
        if case is not None:
            self._forbid_cycles(arcs, [*_atoms(self._proof.cases[case])])
            return
        conditions = [self._a.acceptance]
        marks = frozenset[int]().union(*{marks for _, _, marks in watched(arcs)}) if self._proof.cases else ()
        for branch in watched(sorted(mark for mark in marks if self._first_case <= mark < self._followed)):
            # A cycle that passes the branch and fits its case is that case's business.
            fits = join("&", _atoms(self._proof.cases[branch - self._first_case]))
            conditions.append(join("|", [Atom(finite=True, colour=Colour(branch)), negated(fits)]))
        self._forbid_cycles(arcs, conditions)

    def _forbid_cycles(self, arcs: list[Arc], conditions: list[Condition]) -> None:
        if bad := accepting_scc(arcs, join("&", [self._is_no_run_of_b, *conditions]), self._without_resets):
            cause = f"on a cycle through this node {self._a.name} accepts, and nothing shows that {self._b.name} does"
            raise InvalidProofError("cycle", self._proof.nodes[some_node_of(bad)].line, cause)

    def _without_resets(self, scc: list[Arc]) -> list[Arc]:
        """If no arc of an SCC breaks a slot, each cycle through one of its resets is harmless."""
        everywhere = frozenset.intersection(*{marks for _, _, marks in watched(scc)})
        resets = [Colour(self._reset_of[mark]) for mark in everywhere if mark in self._reset_of]
        return avoiding(scc, resets)

    @cached_property
    def _is_no_run_of_b(self) -> Condition:
        """That some arc of a cycle is not followed, or that B rejects its marks."""
        rejected = negated(shifted(self._b.acceptance, self._a.num_sets))
        return join("|", [Atom(finite=False, colour=Colour(self._followed, complemented=True)), rejected])

    @cached_property
    def _runs(self) -> Runs:
        return Runs(self._run_states, self._proof.goals, self._b, self._transitions, self._logic)


def _atoms(goal: Goal) -> list[Atom]:
    avoided = [Atom(finite=True, colour=colour) for colour in goal.avoid]
    return avoided + [Atom(finite=False, colour=colour) for colour in goal.visit]


class StateNames:
    def __init__(self, automaton: Automaton) -> None:
        self._automaton = automaton
        self._count = automaton.num_states

    def state(self, state: State, line: int) -> int:
        number = state if isinstance(state, int) else self._numbers.get(state, self._count)
        if number >= self._count:
            raise InvalidProofError("form", line, f"{self._automaton.name} has no state {quoted(str(state))}")
        return number

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {self._automaton.state_name(state): state for state in watched(range(self._count))}
