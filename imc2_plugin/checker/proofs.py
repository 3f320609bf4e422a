"""Checks a proof that L(A) ⊆ L(B). docs/certificates.md states the rules, and says why they are sound."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

from imc2_plugin.automata.acceptance import Atom, Colour, Condition, join, negated, shifted
from imc2_plugin.automata.alphabets import alike
from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.formula import fold, truth
from imc2_plugin.automata.lasso import Letter
from imc2_plugin.checker.certificate import Node, Proof, Slot, State
from imc2_plugin.checker.cycles import Arc, accepting_component, components
from imc2_plugin.checker.label_logic import LabelLogic
from imc2_plugin.checker.runs import Runs
from imc2_plugin.checker.transitions import Transitions
from imc2_plugin.clock import checkpoint
from imc2_plugin.errors import quoted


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
    """In the cycle rule, the marks of A come first, then those of B, then `followed`, then two for each slot."""

    def __init__(self, proof: Proof, a: Automaton, b: Automaton, logic: LabelLogic) -> None:
        self._proof, self._a, self._b, self._logic = proof, a, b, logic
        self._transitions = Transitions(b, set(proof.letters))
        in_a, in_b = _Names(a), _Names(b)
        self._state_of = [in_a.state(node.state, node.line) for node in proof.nodes]
        self._sets = [frozenset([in_b.state(q, x.line) for q in x.states]) for x in proof.macrostates]
        self._run_states = [(in_b.state(run.state, run.line), run.goal, run.progress) for run in proof.runs]
        self._followed = a.num_sets + b.num_sets
        names = dict.fromkeys(name for macrostate in proof.macrostates for name in macrostate.slots)
        self._alive = {name: self._followed + 1 + 2 * index for index, name in enumerate(names)}  # + 1 is `reset`
        self._steps: dict[tuple[int, int, int], _Step] = {}
        self._joined_marks: dict[tuple[int, frozenset[int]], frozenset[int]] = {}

    def apply_rules(self) -> None:
        self._form_rule()
        self._goal_rule()
        self._start_rule()
        arcs: list[Arc] = []
        for number, node in enumerate(self._proof.nodes):
            checkpoint()
            arcs += self._arcs_of(number, node)
        self._cycle_rule(arcs)

    def _form_rule(self) -> None:
        for macrostate, states in zip(self._proof.macrostates, self._sets, strict=True):
            for name, slot in macrostate.slots.items():
                if not (slot.good <= slot.runs and states.issuperset([self._run_states[x][0] for x in slot.runs])):
                    cause = f"the slot {quoted(name)} has a run outside the states, or a good one outside its runs"
                    raise InvalidProofError("form", macrostate.line, cause)
        for run in self._proof.runs:
            if run.progress >= max(1, len(self._proof.goals[run.goal].visit)):
                raise InvalidProofError("form", run.line, "the progress is beyond the colours of the goal")
        if any(mark >= self._a.num_sets for marks in self._proof.marks for mark in marks):
            raise InvalidProofError("form", self._proof.line, f"a mark is not an acceptance set of {self._a.name}")

    def _goal_rule(self) -> None:
        for goal in self._proof.goals:
            granted = {Atom(True, colour) for colour in goal.avoid} | {Atom(False, colour) for colour in goal.visit}
            if not fold(self._b.acceptance, granted.__contains__, truth):
                raise InvalidProofError("goal", goal.line, f"it does not ensure the condition of {self._b.name}")

    def _start_rule(self) -> None:
        initial = frozenset(self._b.initial)
        nodes = zip(self._proof.nodes, self._state_of, strict=True)
        started = {state for node, state in nodes if self._sets[node.macrostate] <= initial}
        for state in self._a.initial:
            if state not in started and state in self._useful:
                cause = f"no node has the initial state {quoted(self._a.state_name(state))} with initial states only"
                raise InvalidProofError("start", self._proof.line, cause)

    def _arcs_of(self, number: int, node: Node) -> list[Arc]:
        """Apply the step rule and the cover rule to a node."""
        proof, arcs = self._proof, []
        offered: dict[tuple[int, frozenset[int]], list[tuple[Letter, frozenset[int]]]] = {}
        for letter, marks, target in node.arcs:
            key = node.macrostate, letter, proof.nodes[target].macrostate
            step = self._steps.get(key) or self._steps.setdefault(key, self._step_rule(*key, node.line))
            offered.setdefault((self._state_of[target], proof.marks[marks]), []).append(
                (proof.letters[letter], step.labels)
            )
            if (marks, step.marks) not in self._joined_marks:
                self._joined_marks[marks, step.marks] = proof.marks[marks] | step.marks
            arcs.append((number, target, self._joined_marks[marks, step.marks]))
        letters = {(*edge, letter) for edge, options in offered.items() for letter, _ in options}
        for label, state, marks_of_a in self._logic.edges(self._a, self._state_of[number]):
            if (state, marks_of_a, self._logic.only_letter(label)) in letters:
                continue
            options = [labels for _, labels in offered.get((state, marks_of_a), ())]
            if not (options and self._a.letters is None and self._logic.is_covered(label, options)):
                self._require_useless(state, node)
        return list(dict.fromkeys(arcs))

    def _require_useless(self, state: int, node: Node) -> None:
        if state in self._useful:
            cause = f"the arcs miss a letter of an edge of {self._a.name} to {quoted(self._a.state_name(state))}"
            raise InvalidProofError("cover", node.line, cause)

    def _step_rule(self, source: int, letter_number: int, target: int, line: int) -> _Step:
        letter, following = self._proof.letters[letter_number], self._sets[target]
        moves = [x for q in self._sets[source] for x in self._transitions[q].get(letter, ()) if x[0] in following]
        if missing := following.difference([state for state, _, _ in moves]):
            cause = f"{self._b.name} cannot reach {quoted(self._b.state_name(min(missing)))} on letter {letter_number}"
            raise InvalidProofError("step", line, cause)
        before, after = self._proof.macrostates[source].slots, self._proof.macrostates[target].slots
        marks = []
        for name in before.keys() & after.keys():
            marks += self._slot_marks(self._alive[name], before[name], letter, after[name])
        if len(self._sets[source]) == len(following) == 1 and not before and not after:
            marks += [self._followed, *(self._a.num_sets + mark for mark in moves[0][1])]
        return _Step(frozenset([label for _, _, label in moves]), frozenset(marks))

    def _slot_marks(self, alive: int, before: Slot, letter: Letter, after: Slot) -> list[int]:
        """Both marks if the slot is reset, the first if it is kept, and none if it is broken."""
        reached, good = self._runs.successors(before.runs, letter)
        good |= self._runs.successors(before.good, letter)[0]
        if after.runs and after.runs <= good and not after.good:
            return [alive, alive + 1]
        return [alive] if after.runs and after.runs <= reached and after.good <= good else []

    def _cycle_rule(self, arcs: list[Arc]) -> None:
        def fails(alive: int, otherwise: Condition) -> Condition:
            return join("|", [Atom(False, Colour(alive, complemented=True)), otherwise])

        run_fails = fails(self._followed, negated(shifted(self._b.acceptance, self._a.num_sets)))
        slots_fail = [fails(alive, Atom(True, Colour(alive + 1))) for alive in self._alive.values()]
        if bad := accepting_component(arcs, join("&", [self._a.acceptance, run_fails, *slots_fail])):
            cause = f"on a cycle through this node {self._a.name} accepts, and nothing shows that {self._b.name} does"
            raise InvalidProofError("cycle", self._proof.nodes[bad[0][0]].line, cause)

    @cached_property
    def _runs(self) -> Runs:
        return Runs(self._run_states, self._proof.goals, self._b, self._transitions, self._logic)

    @cached_property
    def _useful(self) -> set[int]:
        """The states of A that accept some word."""
        states = range(self._a.num_states)
        arcs = [(state, target, marks) for state in states for _, target, marks in self._logic.edges(self._a, state)]
        predecessors: dict[int, list[int]] = {}
        for source, target, _ in arcs:
            predecessors.setdefault(target, []).append(source)
        pending = [part[0][0] for part in components(arcs) if accepting_component(part, self._a.acceptance)]
        useful = set()
        while pending:
            if (state := pending.pop()) not in useful:
                useful.add(state)
                pending += predecessors.get(state, ())
        return useful


class _Names:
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
        return {self._automaton.state_name(state): state for state in range(self._count)}
