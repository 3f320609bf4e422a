"""Questions about formulas, none of which may be translated whole."""

import random

import pytest

from imc2_plugin import (
    accepts,
    check_complement,
    check_equivalence,
    check_inclusion,
    check_universality,
    load,
    parse,
    to_hoa,
    verify,
)
from tests.logic.formulas import random_ltl
from tests.logic.test_translation import pairs
from tests.support import EXAMPLES, hoa, random_model

RESPONSE = "ltl:G(request -> F grant)"


@pytest.fixture
def no_translation(monkeypatch):
    monkeypatch.delattr("imc2_plugin.logic.specification.Specification.build")


def each(template, count, operator="&"):
    return "(" + f" {operator} ".join(template.replace("#", str(n)) for n in range(count)) + ")"


@pytest.mark.parametrize(
    ("check", "sides", "verdict"),
    [
        (check_inclusion, [pairs(40), pairs(39)], "included"),
        (check_inclusion, [pairs(39), pairs(40)], "not-included"),
        (check_inclusion, [pairs(13), each("(GF r# -> GF(g# | x))", 13)], "included"),
        (check_inclusion, [each("G(r# -> F g#)", 30), "G(r7 -> F(g7 | x))"], "included"),
        (check_inclusion, ["G(a -> X[40] b)", "G(a -> X[40](b | c))"], "included"),
        (check_inclusion, ["G" + each("(a# | b#)", 40), "G a0"], "not-included"),
        (check_equivalence, [each("GF p#", 30), "G" + each("F p#", 30)], "equivalent"),
        (check_universality, [f"{each('G p#', 30)} -> {each('F p#', 30, '|')}"], "universal"),
        (check_universality, ["G(a -> X[40] b)"], "not-universal"),
        (check_complement, ["G(a -> X[40] b)", "F(a & X[40] !b)"], "complement"),
        (check_complement, ["G(a -> X[40] b)", "F(a & X[39] !b)"], "not-complement"),
    ],
)
def test_large_formulas_are_decided_and_certified(no_translation, tmp_path, check, sides, verdict):
    sides = [f"ltl:{side}" for side in sides]
    assert check(*sides, certificate=tmp_path / "proof").verdict == verdict
    assert verify(tmp_path / "proof", *sides).verdict == verdict


def test_a_long_delay_against_a_model(no_translation):
    granting = parse(hoa("State: 0 [1] 0 [0 & 1] 1 State: 1 [1] 0", "ab", "0 t"))
    assert check_inclusion(granting, "ltl:G(a -> X[40] b)", prover="builtin").proved
    word = check_inclusion(granting, "ltl:G(a -> X[40] a)").counterexample
    assert accepts(granting, word)


def test_without_a_prover_the_samples_are_drawn_and_nothing_is_proved():
    for a in (EXAMPLES / "response.hoa", "ltl:G grant"):
        result = check_inclusion(a, RESPONSE)
        assert (result.verdict, result.samples, result.guarantee.max_visits) == ("no-counterexample", 3911, 11)
    assert check_inclusion("ltl:G a & F !a", RESPONSE).decided_by == "emptiness"


def test_a_formula_that_is_too_large_to_sample_gets_no_guarantee():
    result = check_inclusion(f"ltl:{pairs(40)}", f"ltl:{pairs(39)}")
    assert (result.verdict, result.guarantee, result.samples) == ("no-counterexample", None, 0)


def test_the_samples_are_judged_as_by_the_automaton():
    refuted = 0
    for seed in range(120):
        rng = random.Random(seed)
        model, formula = parse(random_model(rng).text), load(f"ltl:{random_ltl(rng, 7)}")
        ours, theirs = (
            check_inclusion(model, b, strategy="paper", samples=40, max_visits=4, threads=2)
            for b in (formula, parse(to_hoa(formula)))
        )
        assert (ours.verdict, ours.samples) == (theirs.verdict, theirs.samples)
        refuted += ours.refuted
    assert 20 < refuted < 100


def test_a_formula_and_an_automaton_are_complements(tmp_path):
    sides = EXAMPLES / "response.hoa", "ltl:F(request & G !grant)"
    for order in (sides, sides[::-1]):
        assert check_complement(*order, certificate=tmp_path / "proof").proved
        assert verify(tmp_path / "proof", *order).proved
    assert check_complement(sides[0], "ltl:G !grant & request").counterexample.accepted_by == "neither"
    assert check_complement(sides[0], "ltl:F request").counterexample.accepted_by == "both"


def test_the_product_obeys_the_limits():
    a, b = f"ltl:{each('F p#', 24)} & G{each('F(p# & X q#)', 3)}", "ltl:" + each("F(p# | x)", 24)
    assert check_inclusion(a + " & G(x -> X[30] y) & GF x", "ltl:GF(y | z)", prover="builtin", timeout=0.2).reason
    assert check_inclusion(a, b, prover="builtin", timeout=1e-9).reason == "the time limit was reached"
    assert (
        "max_memory" in check_inclusion("ltl:X[9000] a", "ltl:X[9000](a | b)", prover="builtin", max_memory=40).reason
    )


def test_a_false_word_of_the_kernel_never_becomes_a_verdict(monkeypatch):
    monkeypatch.setattr("imc2_plugin.engines.automata.shrink.shrink", lambda pair, word: ((), (0,)))
    with pytest.raises(RuntimeError, match="B accepts it"):
        check_inclusion("ltl:F(a | !a)", "ltl:G !a")
