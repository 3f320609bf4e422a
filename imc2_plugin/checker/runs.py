"""The runs of B that a proof follows. Each is a state with a goal, and with its progress through the goal's colours."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from imc2_plugin.automata.automaton import Automaton
from imc2_plugin.automata.lasso import Letter
from imc2_plugin.checker.certificate import Goal
from imc2_plugin.checker.label_logic import LabelLogic
from imc2_plugin.checker.transitions import Transitions
from imc2_plugin.support.clock import checkpoint, watched
from imc2_plugin.support.graphs import sccs
from imc2_plugin.support.memory import Allowance

_STEPS_BYTES, _STEP_BYTES = 300, 16


class _Step(NamedTuple):
    run: int
    finishes_a_round: bool


class Runs:
    """A Büchi automaton whose states are the runs that the proof names: (state of B, goal, progress)."""

    def __init__(
        self,
        runs: Sequence[tuple[int, int, int]],
        goals: Sequence[Goal],
        b: Automaton,
        transitions: Transitions,
        logic: LabelLogic,
    ) -> None:
        self._runs, self._goals, self._transitions = runs, goals, transitions
        self._number = {run: index for index, run in enumerate(runs)}
        self._steps: dict[tuple[int, Letter], tuple[list[int], list[int]]] = {}
        self._room = Allowance("following the runs of the proof")
        self._room.take(_STEPS_BYTES * sum(b.edges.degree(state) for state, _, _ in watched(runs)))
        unfinished = [
            (run, step.run, marks)
            for run, (state, _, _) in watched(enumerate(runs))
            for _, target, marks in watched(logic.edges(b, state))
            if (step := self._step(run, target, marks)) and not step.finishes_a_round
        ]
        # A run that takes other steps than these again and again must finish rounds again and again.
        self._idle = {(source, target) for scc in sccs(unfinished) for source, target, _ in scc}

    def successors(self, runs: Iterable[int], letter: Letter) -> tuple[set[int], set[int]]:
        """The runs that some runs lead to, and those that they lead to by an accepting edge."""
        reached: set[int] = set()
        accepting: set[int] = set()
        for run in runs:
            targets, accepting_targets = self._steps.get((run, letter)) or self._new_steps(run, letter)
            reached.update(targets)
            accepting.update(accepting_targets)
        return reached, accepting

    def _new_steps(self, run: int, letter: Letter) -> tuple[list[int], list[int]]:
        checkpoint()
        state, _, _ = self._runs[run]
        edges = self._transitions[state].get(letter, ())
        steps = [step for target, marks, _ in edges if (step := self._step(run, target, marks))]
        self._steps[run, letter] = (
            [target for target, _ in steps],
            [target for target, finishes in steps if finishes or (run, target) not in self._idle],
        )
        self._room.take(_STEPS_BYTES + _STEP_BYTES * len(steps))
        return self._steps[run, letter]

    def _step(self, run: int, target: int, marks: frozenset[int]) -> _Step | None:
        """Where an edge of B takes a run. None if that is no run of the proof."""
        _, goal, progress = self._runs[run]
        avoid, visit, _ = self._goals[goal]
        if any(colour.is_on(marks) for colour in avoid):
            return None
        while progress < len(visit) and visit[progress].is_on(marks):
            progress += 1
        finishes = progress == len(visit)
        following = self._number.get((target, goal, 0 if finishes else progress))
        return None if following is None else _Step(following, finishes)
