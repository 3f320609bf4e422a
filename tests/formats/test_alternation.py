"""Weak alternating automata, as Spot reads them for us, against the acceptance game on a lasso."""

import random

import pytest

from imc2_plugin import Lasso, accepts, parse
from tests.support import hoa

LABELS = {"0": {True}, "!0": {False}, "t": {True, False}, "f": set()}


class WeakAutomaton:
    """Edges never lead to a lower level, and the states of a level are all accepting or all rejecting."""

    def __init__(self, rng):
        self.level = sorted(rng.randrange(4) for _ in range(rng.randint(2, 5)))
        self.is_accepting = [rng.random() < 0.6 for _ in range(4)]
        self.is_buchi = rng.random() < 0.5
        self.starts = [self._conjunction(rng, 0) for _ in range(rng.randint(1, 4))]
        self.edges = [
            [(rng.choice(list(LABELS)), self._conjunction(rng, level)) for _ in range(rng.randrange(4))]
            for level in self.level
        ]

    def _conjunction(self, rng, lowest):
        allowed = [state for state, level in enumerate(self.level) if level >= lowest]
        return sorted({rng.choice(allowed) for _ in range(rng.randint(1, 2))})

    @property
    def text(self):
        def spelled(states):
            return "&".join(map(str, states))

        blocks = [
            f"State: {state} {'{0}' * (self.is_accepting[level] == self.is_buchi)} "
            + " ".join(f"[{label}] {spelled(targets)}" for label, targets in self.edges[state])
            for state, level in enumerate(self.level)
        ]
        text = hoa("\n".join(blocks), "p", "1 Inf(0)" if self.is_buchi else "1 Fin(0)")
        return text.replace("Start: 0\n", "".join(f"Start: {spelled(start)}\n" for start in self.starts))

    def accepts(self, letters, loop_start):
        following = [*range(1, len(letters)), loop_start]
        wins = {}
        for level in sorted(set(self.level), reverse=True):
            positions = [(q, i) for q, own in enumerate(self.level) if own == level for i in range(len(letters))]
            wins |= dict.fromkeys(positions, self.is_accepting[level])
            for state, i in positions * len(positions):
                wins[state, i] = any(
                    letters[i] in LABELS[label] and all(wins[target, following[i]] for target in targets)
                    for label, targets in self.edges[state]
                )
        return any(all(wins[state, 0] for state in start) for start in self.starts)


def agrees(seed):
    rng = random.Random(seed)
    model = WeakAutomaton(rng)
    automaton = parse(model.text)
    for _ in range(10):
        letters = [rng.random() < 0.5 for _ in range(rng.randint(1, 5))]
        cut = rng.randrange(len(letters))
        stem, loop = ([{"p"} if true else () for true in part] for part in (letters[:cut], letters[cut:]))
        if accepts(automaton, Lasso(stem, loop)) != model.accepts(letters, cut):
            return False
    return True


@pytest.mark.usefixtures("spot")
def test_the_language_is_kept():
    assert [seed for seed in range(120) if not agrees(seed)] == []


@pytest.mark.usefixtures("spot")
def test_an_initial_state_with_an_edge_that_no_letter_takes():
    body = "State: 0 [t] 0&1 State: 1 {0} [t] 1 State: 2 {0} [f] 2 [!0] 1"
    automaton = parse(hoa(body, "p").replace("Start: 0", "Start: 2 Start: 0"))
    assert [accepts(automaton, word) for word in ("cycle{!p}", "cycle{p}")] == [True, False]


@pytest.mark.usefixtures("spot")
def test_every_initial_state_counts_though_one_has_no_edge():
    body = "State: 0 {0} [0] 0 State: 1 State: 2 {0} [!0] 2 State: 3 [t] 0&2"
    automaton = parse(hoa(body, "p").replace("Start: 0", "Start: 0 /* Start: 3 */ Start: 1 Start: 2 Start: 3"))
    assert [accepts(automaton, word) for word in ("cycle{p}", "cycle{!p}", "p; cycle{!p}")] == [True, True, False]
