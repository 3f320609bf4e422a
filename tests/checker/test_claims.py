"""Each question makes its own claims, and a word has to be a word of its pair."""

import json

import pytest

from imc2_plugin import Lasso, Query, check_complement, load, parse, verify
from imc2_plugin.checker.counterexamples import FalseCounterexampleError, confirm, is_counterexample
from tests.support import EVERYTHING, hoa


def certificate(question, *lines):
    return "\n".join(map(json.dumps, [["imc2-certificate", 2, question], *lines, ["end"]]))


@pytest.mark.parametrize("other", ["G !p", "FG !p | G p"])
def test_a_complement_of_a_formula_has_neither_a_word_less_nor_one_more(other, tmp_path):
    proof = tmp_path / "proof"
    assert check_complement("ltl:GF p", "ltl:FG !p", certificate=proof).proved
    assert verify(proof, "ltl:GF p", "ltl:FG !p").proved
    assert verify(proof, "ltl:GF p", f"ltl:{other}").verdict == "unknown"
    assert check_complement("ltl:GF p", f"ltl:{other}", certificate=proof).refuted
    assert verify(proof, "ltl:GF p", f"ltl:{other}").refuted
    assert "the word rule fails" in verify(proof, "ltl:GF p", "ltl:FG !p").reason


def test_only_a_deterministic_automaton_has_a_dual(write):
    guessing = parse(hoa("State: 0 [t] 0 [0] 1 State: 1 {0} [0] 1"))
    assert (
        "the dual rule fails" in verify(write("c", certificate("complement", ["dual", "a"])), guessing, guessing).reason
    )


def test_a_word_of_comparisons_that_no_number_satisfies_is_none():
    query = Query(parse(hoa("State: 0 {0} [t] 0")), load("ltl:G(x < 1 -> !(x > 2))"))
    with pytest.raises(FalseCounterexampleError, match="impossible"):
        confirm(query.a, query.b, Lasso([], [query.b.propositions]))


def test_a_letter_of_a_ba_file_is_one_name():
    everything, only_a = parse(EVERYTHING), parse("s\na,s->s\ns\n")
    assert is_counterexample(everything, only_a, Lasso([], ["b"]))
    assert not is_counterexample(everything, only_a, Lasso([], ["a"]))
    with pytest.raises(FalseCounterexampleError, match="not those of A"):
        confirm(everything, only_a, Lasso([], [["a", "b"]]))
