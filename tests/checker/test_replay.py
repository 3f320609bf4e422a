"""The quick search of a replay agrees with the general one."""

import random

from imc2_plugin import Lasso, parse
from imc2_plugin.checker.replay import Replay
from tests.naive_prover import LABELS, LETTERS, PROPOSITIONS
from tests.support import Model


def test_generalised_buchi_conditions():
    rng, accepted = random.Random(0), 0
    for _ in range(1500):
        sets, condition = rng.choice([(1, "t"), (1, "Inf(0)"), (3, "Inf(0)&Inf(2)"), (3, "Inf(0)&Inf(1)&Inf(2)")])
        states = rng.randint(1, 8)
        rows = [
            [(x, rng.randrange(states), [n for n in range(sets) if rng.random() < 0.2]) for x in rng.sample(LABELS, 4)]
            for _ in range(states)
        ]
        word = Lasso(rng.choices(LETTERS, k=rng.randrange(3)), rng.choices(LETTERS, k=rng.randint(1, 3)))
        replay = Replay(parse(Model(PROPOSITIONS, [0], rows, sets, condition).text), word)
        assert replay.accepted == (replay.accepting_subgraph is not None)
        accepted += replay.accepted
    assert 400 < accepted < 1100
