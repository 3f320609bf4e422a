import random
import re

import pytest

from imc2_plugin import load
from imc2_plugin.report.explanation import explanation
from tests.logic.formulas import random_ltl
from tests.support import EXAMPLES, random_word


def test_a_report_speaks_of_the_formula(imc2):
    out = imc2("check", EXAMPLES / "arbiter.hoa", "ltl:G(request -> F grant)")[1]
    assert "B rejects  `request` holds at step 1, and `grant` never holds from then on\n" in out


@pytest.mark.parametrize(
    ("formula", "word", "why"),
    [
        ("G !(a & b)", "a & !b; cycle{a & b}", "`a` holds at step 2, and `b` holds at step 2"),
        (
            "F a & G(a -> X[2] b)",
            "cycle{a & !b}",
            "the part `G(a -> X[2] b)` fails: `a` holds at step 1, and `b` does not hold at step 3",
        ),
        ("GF a -> GF b", "a & b; cycle{a & !b}", "`a` holds again and again, and `b` never holds from step 2 on"),
        ("FG a", "cycle{a; !a}", "`a` fails again and again"),
        ("a U b", "a & !b; cycle{!a & !b}", "`b` never holds from step 1 to step 2, and `a` does not hold at step 2"),
        ("a U b", "cycle{a & !b}", "`b` never holds"),
        ("a W b", "cycle{a & !b}", "`a` always holds"),
        ("a R b", "!a & b; cycle{!a & !b}", "`a` does not hold at step 1, and `b` does not hold at step 2"),
        ("F[1:3] a", "a; cycle{!a}", "`a` never holds from step 2 to step 4"),
    ],
)
def test_the_part_and_the_step_are_named(imc2, formula, word, why):
    assert imc2("accepts", f"ltl:{formula}", word)[1].endswith(f"why   {why}\n")


def test_each_formula_has_an_explanation_with_true_statements():
    checked = 0
    for seed in range(500):
        rng = random.Random(seed)
        word = random_word(rng)
        why = explanation(load(f"ltl:{random_ltl(rng, 8)}"), word)[1]
        for name, verb, step in re.findall(r"`([pqr])` (holds|does not hold) at step (\d+)", why):
            assert (name in word.letter(int(step) - 1)) == (verb == "holds"), why
            checked += 1
        for name, when, first in re.findall(r"`([pqr])` (always|never) holds(?: from step (\d+) on|$|,)", why):
            start = int(first or 1) - 1
            assert {name in word.letter(step) for step in range(start, start + 7)} == {when == "always"}, why
    assert checked > 300
