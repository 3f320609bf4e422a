"""A formula that is taken to ignore stuttering does so."""

import random
from collections import Counter

import pytest

from imc2_plugin import load
from imc2_plugin.logic.stuttering import ignores_stuttering


def random_formula(rng, depth):
    if depth == 0:
        return rng.choice("pq")
    if rng.random() < 0.75:
        return f"{rng.choice('XFGFG!')}({random_formula(rng, depth - 1)})"
    return f"({random_formula(rng, depth - 1)} {rng.choice('&|U')} {random_formula(rng, depth // 2)})"


def test_spot_agrees(spot):
    rng, tally = random.Random(0), Counter()
    for _ in range(600):
        text = random_formula(rng, rng.randint(1, 5))
        if ignores_stuttering(load(f"ltl:{text}")):
            assert spot.is_stutter_invariant(spot.formula(text)), text
            tally["X" in text] += 1
    assert min(tally[True], tally[False]) > 30


@pytest.mark.parametrize("text", ["G Y p", "F[0:2] p", "GF(p & X q)", "X GF O p", "G[1:] p"])
def test_these_may_count_steps(text):
    assert not ignores_stuttering(load(f"ltl:{text}"))
