"""A bad prefix is bad whatever follows it."""

import itertools
import random

from imc2_plugin import Lasso, accepts, load
from imc2_plugin.checker.systems.prefixes import is_bad_prefix
from tests.logic.formulas import BINARY, UNARY, random_ltl

LETTERS = [frozenset(true) for true in ("", "p", "q", "pq")]
ENDINGS = [([first], loop) for first in LETTERS for loop in itertools.product(LETTERS, repeat=2)]


def test_no_ending_mends_a_bad_prefix():
    rng, bad = random.Random(0), 0
    for _ in range(300):
        text = random_ltl(rng, 5, "pq", [*UNARY, "Y", "O", "H"], [*BINARY, "S"])
        formula, prefix = load(f"ltl:G({text})"), rng.choices(LETTERS, k=rng.randint(1, 4))
        if is_bad_prefix(formula, prefix):
            bad += 1
            assert not any(accepts(formula, Lasso(prefix + stem, loop)) for stem, loop in ENDINGS), (text, prefix)
    assert bad > 50


def test_a_prefix_is_bad_once_the_past_shows_it():
    nothing, request, grant, _ = LETTERS
    formula = load("ltl:G(q -> O p)")
    assert is_bad_prefix(formula, [nothing, grant])
    assert not is_bad_prefix(formula, [request, nothing, grant])
    assert is_bad_prefix(load("ltl:G(q -> H !p)"), [request, nothing, grant])
    assert not is_bad_prefix(load("ltl:G(q -> H !p)"), [nothing, grant, request])
