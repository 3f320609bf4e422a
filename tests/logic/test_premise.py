"""A formula as A, against an automaton."""

import pytest

from imc2_plugin import accepts, check_equivalence, check_inclusion, load, parse, to_hoa, verify
from imc2_plugin.engines.automata.premise import Translator
from tests.support import EXAMPLES

RESPONSE = EXAMPLES / "response.hoa"


@pytest.mark.parametrize("window", ["F[0:16] g", "G[0:16] g", "F[0:16] (g | h)", "F[0:16] !g"])
def test_only_the_strongest_obligation_of_a_window_is_kept(window):
    formula = load(f"ltl:G(r -> {window})")
    translator = Translator(formula.translation())
    translator.run(10**7)
    assert translator.finished
    assert translator.automaton().num_states == formula.num_states == 17


@pytest.mark.parametrize("operator", ["F", "G"])
def test_a_window_keeps_its_words(operator):
    formula = load(f"ltl:G(r -> {operator}[1:4] g) & G(p -> {operator}[0:3] (q xor X g))")
    assert formula.whole.num_states < formula.unpruned.num_states
    assert check_equivalence(formula.whole, formula.unpruned, prover="builtin").proved


def test_a_long_window_is_decided_between_two_formulas(tmp_path):
    tight, loose = "ltl:G(r -> F[0:60] g)", "ltl:G(r -> F[0:61] g)"
    assert check_inclusion(tight, loose, certificate=tmp_path / "proof").proved
    assert verify(tmp_path / "proof", tight, loose).proved
    assert check_inclusion(loose, tight, prover="builtin").refuted


def test_propositions_that_b_lacks_cost_no_states(tmp_path):
    others = " & ".join(f"G(r{n} -> F g{n})" for n in range(40))
    formula = f"ltl:G(request -> F grant) & {others}"
    assert check_inclusion(formula, RESPONSE, certificate=tmp_path / "proof").proved
    assert verify(tmp_path / "proof", formula, RESPONSE).proved
    assert load(formula).translation(beside=load(RESPONSE)).automaton().num_states == 2
    assert not verify(tmp_path / "proof", f"ltl:G(request -> F r0) & {others}", RESPONSE).proved


@pytest.mark.parametrize("prover", [None, "builtin"])
def test_a_counterexample_is_found_before_the_automaton_is_whole(prover):
    formula = "ltl:G(request -> X[40] late) & G(late -> !grant)"  # it has 2^40 states
    result = check_inclusion(formula, RESPONSE, prover=prover, max_memory=100)
    assert result.refuted
    assert accepts(formula, result.counterexample)


def test_a_word_has_the_propositions_that_only_the_formula_names():
    result = check_inclusion("ltl:G(request -> key) & G(key -> X !key)", RESPONSE)
    assert any({"request", "key"} <= letter for letter in result.counterexample.stem + result.counterexample.loop)


def test_an_automaton_beyond_the_budget_gives_no_verdict():
    formula = "ltl:G(request -> X[40] grant)"
    result = check_inclusion(formula, RESPONSE, prover="builtin", max_memory=20)
    assert (result.verdict, "max_memory" in result.reason) == ("unknown", True)


def test_a_check_with_no_prover_keeps_its_guarantee():
    formula = "ltl:G(request -> F[0:3] grant) & GF other"
    assert check_inclusion(formula, RESPONSE).guarantee is not None
    assert check_inclusion(formula, parse(to_hoa(formula)), strategy="paper").guarantee is not None
